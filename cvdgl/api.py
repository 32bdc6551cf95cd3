"""The public functions and classes.

An image is sRGB. A NumPy array (height x width x 3 or 4, or grey; uint8, uint16, or float 0..1), a
Pillow image or a list of colours comes back as a new one of the same kind, shape and dtype, with
its alpha untouched. A path or a Matplotlib figure comes back as an array.
A bad name, number or image raises ValueError.
"""

import os
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cvdgl.backend import Recoloring, apply_map, parse_backend
from cvdgl.color.maps import MatrixMap
from cvdgl.enhance.methods import method_for
from cvdgl.media.in_memory import transformed
from cvdgl.vision.observer import Observer


def simulate(
    image: Any,
    deficiency: str = "deutan",
    severity: float = 1.0,
    model: str = "auto",
    backend: str = "auto",
    *,
    display: str | os.PathLike[str] = "crt",
) -> Any:
    """The image as someone with this deficiency sees it.

    deficiency: "protan", "deutan", "tritan" or "achromat".
    severity: from 0 (normal vision) to 1.
    model: "machado2009", "brettel1997", or "auto" (Brettel for tritan, otherwise Machado).
    backend: "gl", "cpu", or "auto" (OpenGL where it is available).
    display: "crt", "lcd", or the path of a CSV file of spectra. Only machado2009 uses it.
    """
    colormap = Observer.parse(deficiency, severity, model, display).colormap()
    backend = parse_backend(backend)
    return transformed(image, lambda pixels: apply_map(pixels, colormap, backend))


def simulation_matrix(
    deficiency: str = "deutan",
    severity: float = 1.0,
    *,
    display: str | os.PathLike[str] = "crt",
) -> NDArray[np.float64]:
    """Machado's 3x3 matrix, which multiplies a column of linear RGB; for achromat, luminance."""
    colormap = Observer.parse(deficiency, severity, "machado2009", display).colormap()
    assert isinstance(colormap, MatrixMap)
    return colormap.matrix.copy()


def recolor(
    image: Any,
    deficiency: str = "deutan",
    severity: float = 1.0,
    method: str | None = None,
    backend: str = "auto",
    *,
    exaggerate: bool = False,
    strength: float = 1.0,
) -> Any:
    """The image recolored so that someone with this deficiency gets lost contrast back.

    method: "adaptive", "machado2010", or None for the one that this release recommends.
    exaggerate: give more contrast than was lost, at the cost of a less natural picture.
    strength: from 0 (no change) to 1.
    The rest is as for `simulate`. For the frames of a sequence, use `Recolorer`.
    """
    return Recolorer(
        deficiency, severity, method, backend, exaggerate=exaggerate, strength=strength
    )(image)


class Recolorer:
    """`recolor` for a sequence: call it once per frame, and colours stay steady between frames."""

    def __init__(
        self,
        deficiency: str = "deutan",
        severity: float = 1.0,
        method: str | None = None,
        backend: str = "auto",
        *,
        exaggerate: bool = False,
        strength: float = 1.0,
    ) -> None:
        chosen = method_for(Observer.parse(deficiency, severity), method, exaggerate, strength)
        self._recoloring = Recoloring(chosen.fit, parse_backend(backend))

    def __call__(self, frame: Any) -> Any:
        return transformed(frame, self._recoloring)

    def reset(self) -> None:
        """Forgets the earlier frames, so that the next one is treated as a still."""
        self._recoloring.previous = None
