"""The person whose sight is simulated."""

import os
from dataclasses import dataclass
from functools import lru_cache
from typing import Self

from cvdgl.color.maps import IDENTITY, ColorMap
from cvdgl.errors import choose, parse_share
from cvdgl.vision.deficiency import Deficiency, parse_deficiency
from cvdgl.vision.models import MODEL_NAMES, Model, model_for
from cvdgl.vision.spectra import Display, load_display


@dataclass(frozen=True)
class Observer:
    deficiency: Deficiency
    severity: float
    model_name: str
    display: Display

    @classmethod
    def parse(
        cls,
        deficiency: str,
        severity: float = 1.0,
        model: str = "auto",
        display: str | os.PathLike[str] = "crt",
    ) -> Self:
        """From what a user typed or passed; raises InputError."""
        return cls(
            parse_deficiency(deficiency),
            parse_share("severity", severity),
            choose("model", model, MODEL_NAMES),
            load_display(display),
        )

    @property
    def model(self) -> Model:
        return model_for(self.deficiency, self.model_name)

    @property
    def shift_nm(self) -> float | None:
        shift = self.model.shift_nm
        return shift(self.deficiency, self.severity) if shift else None

    @property
    def label(self) -> str:
        """Such as "Deuteranopia" or "Protanomaly 60%"."""
        # However far the S cone's curve moves, the cone is still there.
        shifted_short_cone = self.deficiency is Deficiency.TRITAN and self.shift_nm is not None
        if self.severity == 1 and not shifted_short_cone:
            return self.deficiency.clinical_name(complete=True)
        return f"{self.deficiency.clinical_name(complete=False)} {self.severity:.0%}"

    def colormap(self) -> ColorMap:
        return _colormap(self)


@lru_cache(maxsize=64)
def _colormap(observer: Observer) -> ColorMap:
    if observer.severity == 0:
        return IDENTITY
    return observer.model.colormap(observer.deficiency, observer.severity, observer.display)
