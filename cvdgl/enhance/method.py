"""What every recoloring method has in common."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import ClassVar

from cvdgl.color.maps import IDENTITY, ColorMap
from cvdgl.enhance.picture import Picture
from cvdgl.vision.deficiency import Deficiency
from cvdgl.vision.observer import Observer


@dataclass(frozen=True, eq=False)
class Fit:
    """One frame's recoloring. Each method adds what its next frame needs to know."""

    colormap: ColorMap = IDENTITY
    is_moving: bool = False
    """Whether the same frame again would give another map."""


@dataclass(frozen=True)
class Method(ABC):
    title: ClassVar[str]
    summary: ClassVar[str]

    observer: Observer
    exaggerate: bool
    strength: float

    @property
    def deficiency(self) -> Deficiency:
        return self.observer.deficiency

    @property
    def severity(self) -> float:
        return self.observer.severity

    @abstractmethod
    def fit(self, picture: Picture, previous: Fit | None = None) -> Fit:
        """The recoloring for `picture`. In a sequence, `previous` is that of the frame before."""

    def fit_at_leisure(self, picture: Picture, previous: Fit | None) -> Fit:
        """The same, where nobody is waiting for the frame, so no work need be put off."""
        return self.fit(picture, previous)
