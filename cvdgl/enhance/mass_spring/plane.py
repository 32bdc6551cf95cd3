"""The plane in Lab that a dichromat sees, and the tracks along it on which colours slide."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from cvdgl.color import lab
from cvdgl.color.pixels import Floats
from cvdgl.enhance.machado2010 import dichromat_plane
from cvdgl.vision.deficiency import Deficiency

# A colour goes the severity to this power of its way to the plane. More leaves an anomalous
# trichromat more of what they still see, and leaves vivid colours less room to slide.
_FLATTENING_POWER = 4
_STRIDES = 2.0 ** np.arange(7, -5, -1)  # in Lab units, of the search for the gamut's edge
_GAMUT_TOLERANCE = 1e-6  # in linear light


class Tracks(NamedTuple):
    """Each colour's home in Lab, and the least and greatest shift from there that sRGB has."""

    homes: Floats
    least: Floats
    greatest: Floats


@dataclass(frozen=True)
class Plane:
    """It holds the L* axis. A colour's position is its signed chroma along the plane, and its
    offset is how far it lies off the plane, which is what a dichromat loses of it."""

    deficiency: Deficiency
    severity: float

    @property
    def along(self) -> Floats:
        """A unit vector in Lab."""
        return np.array([0, *dichromat_plane(self.deficiency)])

    def offsets(self, colors: Floats) -> Floats:
        _, a, b = self.along
        return np.asarray(colors @ (0, b, -a))

    def tracks(self, colors: Floats) -> Tracks:
        """A dichromat's are on the plane, and those of milder observers run beside it."""
        greys = colors * (1, 0, 0)
        positions = (colors @ self.along).clip(*self._room(greys))
        projected = greys + positions[:, None] * self.along
        homes = colors + self.severity**_FLATTENING_POWER * (projected - colors)
        return Tracks(homes, *self._room(homes))

    def _room(self, colors: Floats) -> tuple[Floats, Floats]:
        along, senses = self.along, np.array([[-1], [1]])
        reach = np.zeros((2, len(colors)))
        for stride in _STRIDES:
            tried = reach + senses * stride
            rgb = lab.to_linear(colors + tried[..., None] * along)
            reach = np.where(np.abs(rgb - 0.5).max(axis=2) <= 0.5 + _GAMUT_TOLERANCE, tried, reach)
        return reach[0], reach[1]
