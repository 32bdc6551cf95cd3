"""The mass-spring system: a particle for each main colour, sliding on the dichromat's plane."""

import numpy as np

from cvdgl.color import lab
from cvdgl.color.pixels import Floats
from cvdgl.color.transforms import ColorTransform
from cvdgl.enhance.histogram import Palette
from cvdgl.enhance.mass_spring.plane import Plane

# A particle weighs its area to this power. Raising it favours large areas: at 1 a legend has no
# say, and at 0 a stray pixel has as much as any.
_AREA_POWER = 0.5
# In Lab units: a colour this far off the plane is tied to its home as firmly as to all the others
# together. Raising it keeps the picture more natural, and restores less.
_HELD_OFFSET = 3.0
# The solver's limit. Raising it lets a slow system settle, and lengthens the worst case.
_MOST_STEPS = 100
# In Lab units a step: the solver stops when no particle moves as far. Raising it stops it sooner.
_AT_REST = 0.02


class Springs:
    """A system of particles, with a spring between each two as long as their normal distance.

    Lightness stays, so a particle has one coordinate: its shift from its home. A spring's present
    length is the distance that the observer sees.
    """

    def __init__(self, palette: Palette, plane: Plane, simulation: ColorTransform) -> None:
        self.colors = lab.from_pixels(palette.rgb)
        self.offsets = plane.offsets(self.colors)
        self.weights = palette.shares**_AREA_POWER / (palette.shares**_AREA_POWER).sum()
        homes, self._least, self._greatest = plane.tracks(self.colors)
        seen = lab.from_linear(simulation.apply(lab.to_linear(homes).clip(0, 1)).clip(0, 1))
        self._positions = seen @ plane.along
        self.lost_offsets = np.sign(self.offsets) * np.sqrt(
            np.maximum(self.offsets**2 - plane.offsets(seen) ** 2, 0)
        )
        """The shifts that would give each particle its distance from grey back."""
        self._rest_lengths = np.sqrt(_squared_distances(self.colors))
        self._squared_gaps = _squared_distances(seen - np.outer(self._positions, plane.along))
        self._ties = _HELD_OFFSET**2 / (self.offsets**2 + 1e-6)

    def relaxed(self, shifts: Floats) -> Floats:
        """The resting state that the particles fall into from these shifts.

        Each step is one of stress majorization, and so needs no time step or damping.
        """
        shifts = shifts.clip(self._least, self._greatest)
        for _ in range(_MOST_STEPS):
            spans, lengths = self._spans(shifts)
            forces = ((self._rest_lengths / lengths - 1) * spans) @ self.weights
            moved = ((shifts + forces) / (1 + self._ties)).clip(self._least, self._greatest)
            step, shifts = np.abs(moved - shifts).max(), moved
            if step < _AT_REST:
                break
        return shifts

    def energy(self, shifts: Floats) -> float:
        """The energy of the springs and the ties at these shifts, in squared Lab units."""
        shifts = shifts.clip(self._least, self._greatest)
        strain = (self._spans(shifts)[1] - self._rest_lengths) ** 2
        return float(self.weights @ (strain @ self.weights / 2 + self._ties * shifts**2))

    def _spans(self, shifts: Floats) -> tuple[Floats, Floats]:
        """Each spring's extent along the plane, and its length."""
        positions = self._positions + shifts
        spans = positions[:, None] - positions
        return spans, np.sqrt(spans**2 + self._squared_gaps + 1e-9)


def _squared_distances(colors: Floats) -> Floats:
    return np.asarray(sum((axis[:, None] - axis) ** 2 for axis in colors.T))
