"""The registry of simulation models."""

from collections.abc import Callable
from dataclasses import dataclass

from cvdgl.color.maps import ColorMap
from cvdgl.vision import achromat, brettel1997, machado2009
from cvdgl.vision.deficiency import Deficiency
from cvdgl.vision.spectra import Display


@dataclass(frozen=True)
class Model:
    title: str
    colormap: Callable[[Deficiency, float, Display], ColorMap]
    shift_nm: Callable[[Deficiency, float], float] | None = None
    """Given by the models that work from spectra, which alone depend on the display."""


MODELS = {
    "machado2009": Model("Machado 2009", machado2009.colormap, machado2009.shift_nm),
    "brettel1997": Model("Brettel 1997", lambda kind, level, _: brettel1997.colormap(kind, level)),
}
MODEL_NAMES = ("auto", *MODELS)

_LUMINANCE = Model("Luminance only", lambda _, level, __: achromat.colormap(level))


def model_for(deficiency: Deficiency, name: str) -> Model:
    if deficiency is Deficiency.ACHROMAT:
        return _LUMINANCE
    if name == "auto":
        # Machado's paper declines to model tritanopia.
        name = "brettel1997" if deficiency is Deficiency.TRITAN else "machado2009"
    return MODELS[name]
