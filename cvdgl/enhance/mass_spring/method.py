"""The `mass-spring` method. Its table holds each node's shift along the dichromat's plane."""

from dataclasses import dataclass

import numpy as np

from cvdgl.color.pixels import Floats, Singles
from cvdgl.color.transforms import IDENTITY, ColorTransform
from cvdgl.enhance.following import Change, FollowingMethod, Progress, Search, histogram_of
from cvdgl.enhance.mass_spring.plane import Plane
from cvdgl.enhance.mass_spring.springs import Springs
from cvdgl.enhance.mass_spring.table import NO_SHIFTS, interpolated, shifting, shifts_at
from cvdgl.enhance.picture import Picture

_CLEAR_OFFSET = 5.0  # in Lab units: a frame with no larger offset leaves the sense open
_FRAMES_BETWEEN_FITS = 6  # while a scene drifts, to save time
_ACCEPTED_ENERGY = 0.9  # the share of the old state's energy that a new one must come under
_GLIDE_SPEED = 0.6  # in Lab units a frame, which is too little to flicker


@dataclass
class _Found(Search[int]):
    """A search whose result is known, and is handed over after some frames.

    Its memory is the sense, the way that a positive offset starts to slide: 1, -1, or 0 if open.
    """

    shifts: Singles
    memory: int
    is_urgent: bool
    frames_left: int = 1

    def advance(self) -> Singles | None:
        self.frames_left -= 1
        return None if self.frames_left > 0 else self.shifts


class MassSpring(FollowingMethod[int]):
    """The method that puts colours on the dichromat's plane, as far apart as others see them."""

    title = "Mass-spring"
    summary = "After Kuhn 2008. Keeps lightness, and uses only colours that a dichromat sees."

    def _search(self, picture: Picture, past: Progress[int] | None) -> Search[int] | None:
        if past and past.change is Change.NONE:
            return None
        sense = past.memory if past and past.searcher.deficiency is self.deficiency else 0
        histogram = histogram_of(picture)
        palette = histogram.palette()
        if not palette.rgb.size or not histogram.signature.any():
            return _Found(NO_SHIFTS, sense, is_urgent=True)
        springs = Springs(palette, self._plane, self.observer.simulation())
        fresh, sense = _settled(springs, sense)
        if past is None or past.change >= Change.CUT or not past.target.any():
            return _Found(interpolated(springs, fresh, self._plane), sense, is_urgent=True)
        held = shifts_at(springs.colors, past.target)
        shifts = springs.relaxed(held)
        if _is_clearly_better(springs, fresh, shifts):
            shifts = fresh
        target = interpolated(springs, shifts, self._plane)
        if not _is_clearly_better(springs, shifts_at(springs.colors, target), held):
            target = past.target
        return _Found(target, sense, is_urgent=False, frames_left=_FRAMES_BETWEEN_FITS)

    def _glided(self, shown: Singles, target: Singles) -> Singles:
        way = target - shown
        frames = float(np.abs(way).max()) * self.settings.exaggeration / _GLIDE_SPEED
        return shown + way / frames if frames > 1 else target

    def _transform(self, table: Singles) -> ColorTransform:
        if not table.any():
            return IDENTITY
        # Only the shifts are exaggerated: a colour taken beyond the plane would leave it again.
        return shifting(self.settings.exaggeration * table, self._plane, self.settings.strength)

    @property
    def _plane(self) -> Plane:
        return Plane(self.deficiency, self.severity)


def _settled(springs: Springs, sense: int) -> tuple[Floats, int]:
    """The particles' shifts at rest, and the sense: the one given, or else that of less energy.

    Colours that are projected onto one spot push each other nowhere, so each starts as far to one
    side as it lay off the plane.
    """
    senses = (sense,) if sense else (-1, 1)
    states = [(springs.relaxed(each * springs.lost_offsets), each) for each in senses]
    shifts, best = min(states, key=lambda state: springs.energy(state[0]))
    return shifts, best if np.abs(springs.offsets).max() > _CLEAR_OFFSET else sense


def _is_clearly_better(springs: Springs, shifts: Floats, other: Floats) -> bool:
    return springs.energy(shifts) < _ACCEPTED_ENERGY * springs.energy(other)
