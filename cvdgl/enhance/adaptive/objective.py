"""What makes one table better than another, for one palette and one observer.

Tables come in stacks, of shape (tables, nodes, 3). Costs are in units of the RMS contrast
error of the untouched picture.
"""

from functools import cache

import numpy as np

from cvdgl.color import lattice
from cvdgl.color.maps import IDENTITY
from cvdgl.color.pixels import Singles
from cvdgl.enhance.adaptive.palette import Palette
from cvdgl.enhance.adaptive.sight import Sight, distances
from cvdgl.vision.observer import Observer

SIDE = 6
UNCHANGED: Singles = lattice.nodes(SIDE).astype(np.float32)

# Distances are CIE76.
_DISTINCT, _CLEARLY_DISTINCT, _CONFUSED = 16, 20, 10
_ROOM_SHARE, _LEAST_ROOM, _MOST_ROOM = 0.5, 12.5, 24  # how far apart distinct colours must stay
_MAIN_SHARE = 6e-4  # a colour with this much of the area counts in full, as a legend's must
_SHADING_REACH = 25
_ERROR_FLOOR = 0.05
_MOST_DARKENING = 0.47  # of the way to black
_SHADOW, _SHADOW_SHARE = 26, 0.85  # below this lightness, colours keep this much of theirs
_MOST_LIGHTENING = 0.6  # of the way to white
_EXAGGERATION = 0.7  # of the lost contrast, added to what is asked for

_CONFUSION_COST = 0.065
_HARM_FACTOR = 2  # a new confusion is worse than one that is left
_SHIFT_COST = 0.016
_LIGHTNESS_COST = 0.008
_SHADING_COST = 0.3
_BYSTANDER_COST = 0.2
_STRETCH_COST = 0.006
_BEND_COST = 0.004
_CHANGE_COST = 0.004

_TOLERATED_LOSS = 0.25  # of a pair's contrast, for a dichromat
_LEAST_NOTABLE_LOSS = 0.004
_FEWEST_CONFUSED = 0.003

_IS_FREE = np.ptp(UNCHANGED, axis=1, keepdims=True) > 0  # greys stay


class Objective:
    def __init__(
        self, palette: Palette, observer: Observer, exaggerate: bool, anchor: Singles | None = None
    ) -> None:
        """Straying from the table `anchor` has a cost too."""
        self._sight = Sight(observer.colormap())
        self._rgb, self._shares, meetings = (
            each.astype(np.float32) for each in (palette.rgb, palette.shares, palette.meetings)
        )
        self._weights = lattice.interpolation_matrix(palette.rgb, SIDE).astype(np.float32)
        self._before = self._sight(self._rgb)[0]
        normal, seen = distances(Sight(IDENTITY)(self._rgb)[0]), distances(self._before)
        presence = np.minimum(self._shares / _MAIN_SHARE, 1)
        self.is_needed = _needs_help(normal, seen, meetings, presence, observer.severity)

        self._wanted = normal + _EXAGGERATION * exaggerate * np.maximum(normal - seen, 0)
        self._meetings = meetings / ((meetings * (normal - seen) ** 2).sum() + _ERROR_FLOOR)
        # The colours of a chart's classes weigh more than the blends at their edges.
        standing = presence * np.maximum(self._shares / _MAIN_SHARE, 1) ** 0.2
        distinctness = ((normal - _DISTINCT) / (_CLEARLY_DISTINCT - _DISTINCT)).clip(0, 1)
        rivals = np.outer(standing, standing) * distinctness
        self._rivals = _CONFUSION_COST * rivals / max(rivals.sum(), 1)
        self._room = (_ROOM_SHARE * seen).clip(_LEAST_ROOM, _MOST_ROOM)
        self._rivals *= _LEAST_ROOM / self._room
        self._rivals[seen >= _CONFUSED] *= _HARM_FACTOR
        self._presence = presence / max(presence.sum(), 1)
        lightness = self._before[:, 0]
        self._darkest = np.maximum(
            lightness * (1 - _MOST_DARKENING), np.minimum(lightness * _SHADOW_SHARE, _SHADOW)
        )
        self._lightest = lightness + (101 - lightness) * _MOST_LIGHTENING
        self._shading = _SHADING_COST * _shading_form(lightness, normal, meetings)

        self._pulls = [(self._before, _SHIFT_COST * self._shares)]
        if anchor is not None:
            held = self._sight(self._rgb + self._weights @ (anchor - UNCHANGED))[0]
            self._pulls.append((held, _CHANGE_COST * self._presence))

    def costs(self, tables: Singles) -> Singles:
        changes = tables - UNCHANGED
        moves = self._weights @ changes
        seen = self._sight(self._rgb + moves)[0]
        apart = distances(seen)
        errors = apart - self._wanted
        crowding = self._rivals * (np.minimum(apart, self._room) - self._room) ** 2
        colors = _LIGHTNESS_COST * self._excess(seen) ** 2 + _BYSTANDER_COST * (moves**2).sum(-1)
        lifts = seen[..., 0] - self._before[:, 0]
        costs: Singles = (
            _root_of_total(self._meetings * errors, errors)
            + crowding.sum(axis=(1, 2))
            + colors @ self._presence
            + (lifts * (lifts @ self._shading)).sum(axis=1)
            + sum(_length(seen - home) @ weights for home, weights in self._pulls)
            + (changes * (_roughness() @ changes)).sum(axis=(1, 2))
        )
        return costs

    def gradients(self, tables: Singles) -> Singles:
        changes = tables - UNCHANGED
        moves = self._weights @ changes
        seen, pull_back = self._sight(self._rgb + moves)
        apart = distances(seen)
        # Each pair is a spring along the line between its two colours.
        errors = apart - self._wanted
        springs = self._meetings * errors
        springs *= 0.5 / _root_of_total(springs, errors)[:, None, None]
        crowding = np.minimum(apart, self._room, out=errors)  # in place, to stay in the cache
        crowding -= self._room
        springs += np.multiply(crowding, self._rivals, out=crowding)
        springs /= apart
        by_seen = 4 * ((springs @ np.ones_like(seen[..., :1])) * seen - springs @ seen)
        by_seen[..., 0] += 2 * _LIGHTNESS_COST * self._presence * self._excess(seen)
        by_seen[..., 0] += 2 * (seen[..., 0] - self._before[:, 0]) @ self._shading
        for home, weights in self._pulls:
            by_seen += (weights / _length(seen - home))[..., None] * (seen - home)
        by_move = pull_back(by_seen) + 2 * _BYSTANDER_COST * self._presence[:, None] * moves
        gradients: Singles = (self._weights.T @ by_move + 2 * _roughness() @ changes) * _IS_FREE
        return gradients

    def _excess(self, seen: Singles) -> Singles:
        excess: Singles = seen[..., 0] - seen[..., 0].clip(self._darkest, self._lightest)
        return excess


def _needs_help(
    normal: Singles, seen: Singles, meetings: Singles, presence: Singles, severity: float
) -> bool:
    notable = np.maximum(normal - seen - _TOLERATED_LOSS * severity * normal - 1, 0)
    rivals = np.outer(presence, presence) * (normal >= _CLEARLY_DISTINCT)
    return bool(
        (meetings * notable**2).sum() > _LEAST_NOTABLE_LOSS**2 * (meetings * normal**2).sum()
        or (rivals * (seen < _CONFUSED)).sum() > _FEWEST_CONFUSED * rivals.sum()
    )


def _shading_form(lightness: Singles, normal: Singles, meetings: Singles) -> Singles:
    """The quadratic form of the mean squared relative change in the lightness steps of shading.

    Shading is what lies between colours that are alike, and differ mostly in lightness. Squared
    contrast errors alone would trade it away for a little more contrast at strong edges.
    """
    steps = np.abs(lightness[:, None] - lightness)
    weights = meetings * (steps / normal).clip(0, 1) ** 2 * (normal < _SHADING_REACH)
    stiffness = weights / (max(weights.sum(), 0.02) * (steps + 2) ** 2)
    form: Singles = 2 * (np.diag(stiffness.sum(axis=1)) - stiffness)
    return form


def _root_of_total(first: Singles, second: Singles) -> Singles:
    """Of their products, for each table. Rounded off near 0, like `_length`."""
    roots: Singles = np.sqrt(np.einsum("tij,tij->t", first, second) + 0.02)
    return roots


def _length(vectors: Singles) -> Singles:
    """Rounded off near 0, where a true length has no derivative."""
    lengths: Singles = np.sqrt((vectors * vectors).sum(axis=-1) + 1)
    return lengths


@cache
def _roughness() -> Singles:
    """The quadratic form of the mean squared first and second derivatives across the lattice."""
    unit = np.eye(SIDE**3).reshape(SIDE, SIDE, SIDE, -1)
    first = [np.diff(unit, axis=axis) * (SIDE - 1) for axis in range(3)]
    second = [np.diff(each, axis=axis) * (SIDE - 1) for each in first for axis in range(3)]
    form = np.zeros((SIDE**3,) * 2, np.float32)
    for cost, derivatives in ((_STRETCH_COST, first), (_BEND_COST, second)):
        rows = np.vstack([each.reshape(-1, SIDE**3) for each in derivatives])
        form += cost * rows.T @ rows / len(rows)
    return form
