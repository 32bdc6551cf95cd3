"""What makes one table better than another, for one palette and one observer.

Tables come in stacks, of shape (tables, nodes, 3). Costs are in units of the squared contrast
error of the untouched picture.
"""

from functools import cache

import numpy as np

from cvdgl.color import lattice
from cvdgl.color.maps import IDENTITY
from cvdgl.enhance.adaptive.palette import Palette
from cvdgl.enhance.adaptive.sight import Sight, Singles, distances
from cvdgl.vision.observer import Observer

SIDE = 5
UNCHANGED: Singles = lattice.nodes(SIDE).astype(np.float32)

# Distances are CIE76.
_DISTINCT, _CLEARLY_DISTINCT, _CONFUSED, _APART = 16, 20, 10, 12.5
_MAIN_SHARE = 6e-4  # a colour with this much of the area counts in full, as a legend's must
_ERROR_FLOOR = 0.05
_MOST_DARKENING = 0.4  # of the way to black
_MOST_LIGHTENING = 0.65  # of the way to white
_EXAGGERATION = 0.7  # of the lost contrast, added to what is asked for

_CONFUSION_COST = 0.16
_SHIFT_COST = 0.015
_LIGHTNESS_COST = 0.02
_BYSTANDER_COST = 0.3
_STRETCH_COST = 0.005
_BEND_COST = 0.006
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
        self._presence = presence / max(presence.sum(), 1)
        lightness = self._before[:, 0]
        self._darkest = lightness * (1 - _MOST_DARKENING)
        self._lightest = lightness + (101 - lightness) * _MOST_LIGHTENING

        self._pulls = [(self._before, _SHIFT_COST * self._shares)]
        if anchor is not None:
            held = self._sight(self._rgb + self._weights @ (anchor - UNCHANGED))[0]
            self._pulls.append((held, _CHANGE_COST * self._presence))

    def costs(self, tables: Singles) -> Singles:
        changes = tables - UNCHANGED
        moves = self._weights @ changes
        seen = self._sight(self._rgb + moves)[0]
        apart = distances(seen)
        pairs = self._meetings * (apart - self._wanted) ** 2
        pairs += self._rivals * np.minimum(apart - _APART, 0) ** 2
        colors = _LIGHTNESS_COST * self._excess(seen) ** 2 + _BYSTANDER_COST * (moves**2).sum(-1)
        costs: Singles = (
            pairs.sum(axis=(1, 2))
            + colors @ self._presence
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
        springs = self._meetings * (apart - self._wanted)
        springs += self._rivals * np.minimum(apart - _APART, 0)
        springs /= apart
        by_seen = 4 * (springs.sum(axis=-1, keepdims=True) * seen - springs @ seen)
        by_seen[..., 0] += 2 * _LIGHTNESS_COST * self._presence * self._excess(seen)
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
