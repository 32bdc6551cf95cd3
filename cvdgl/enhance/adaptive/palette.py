"""From a sample of a picture's pixels to its main colours, and how often they meet."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from cvdgl.color import lab, lattice, srgb
from cvdgl.color.pixels import Floats

_BINS = 1 << 15  # five bits a channel
_MOST_COLORS = 160
_FINEST_CELL = 6.0  # in Lab
_LEAST_SHARE = 9e-5
_PIXELS_FOR_CHECKING = 1024
_GROUND_SHARE = 0.5  # of a colour's near neighbours
_SIGNATURE_SIDE = 7
_GREY_WEIGHT = 0.004  # so a speck is not all of a grey page, and a dark page is not a light one
_CELL_NUMBER = np.array([10_000, 100, 1])


@dataclass(frozen=True, eq=False)
class Palette:
    rgb: Floats
    """Encoded, from 0 to 1."""
    shares: Floats
    """Of the picture's area."""
    meetings: Floats
    """How often two colours form a pair of pixels. Symmetric, and sums to at most 1."""
    grounds: NDArray[np.intp]
    """Rows of two indices: a colour of small marks, and the one that mostly surrounds it."""
    pixel_pairs: Floats
    """Some opaque pixels, then a neighbour of each at each scale: shape (4, n, 3), not grouped."""


class Census:
    """The sample, counted into bins. That is cheap enough for every frame."""

    def __init__(self, sample: NDArray[np.uint8]) -> None:
        """`sample` is as `Picture.sample` gives it."""
        self._first_pixels = sample[:, :_PIXELS_FOR_CHECKING]
        self._opacity = sample[..., 3] / 255
        red, green, blue = (sample[..., channel] for channel in range(3))
        numbers = (red >> 3).astype(np.uint16) << 10 | (green >> 3).astype(np.uint16) << 5
        self._bins = (numbers | blue >> 3).astype(np.intp)
        areas = self._count(self._opacity)
        self._used = np.flatnonzero(areas > 0)
        self._areas = areas[self._used]
        sums = [self._count(self._opacity * each)[self._used] for each in (red, green, blue)]
        self._rgb = np.column_stack(sums) / (255 * self._areas[:, None])

    @cached_property
    def signature(self) -> Floats:
        """Where the picture's colourfulness lies. It changes little when the picture does."""
        indices, weights = lattice.corners(self._rgb, _SIGNATURE_SIDE)
        amounts = weights * self._areas * (np.ptp(self._rgb, axis=1) + _GREY_WEIGHT)
        spread = np.bincount(indices.ravel(), amounts.ravel(), _SIGNATURE_SIDE**3)
        signature: Floats = spread / max(spread.sum(), 1e-9)
        return signature

    def palette(self) -> Palette:
        groups, kept = self._grouped()
        count, areas = int(kept.sum()), np.bincount(groups, self._areas)
        sums = [np.bincount(groups, self._areas * channel) for channel in self._rgb.T]
        numbers = np.full(_BINS, count)  # one past the last stands for every rare colour
        numbers[self._used] = np.where(kept, kept.cumsum() - 1, count)[groups]
        colors = numbers[self._bins]
        pairs, weights = colors[0] * (count + 1) + colors[1:], self._opacity[0] * self._opacity[1:]
        meetings = np.bincount(pairs.ravel(), weights.ravel(), (count + 1) ** 2)
        meetings = meetings.reshape(count + 1, -1)[:count, :count] / max(2 * weights.sum(), 1e-9)
        nearest = np.bincount(pairs[0], weights[0], (count + 1) ** 2).reshape(count + 1, -1)
        nearest = nearest + nearest.T
        is_on = (nearest > _GROUND_SHARE * nearest.sum(axis=1, keepdims=True))[:count, :count]
        np.fill_diagonal(is_on, False)
        return Palette(
            np.column_stack(sums)[kept] / areas[kept, None],
            areas[kept] / max(areas.sum(), 1e-9),
            meetings + meetings.T,
            np.argwhere(is_on),
            self._first_pixels[:, self._first_pixels[..., 3].min(axis=0) > 127, :3] / 255,
        )

    def _count(self, weights: Floats) -> Floats:
        return np.asarray(np.bincount(self._bins.ravel(), weights.ravel(), _BINS), np.float64)

    def _grouped(self) -> tuple[NDArray[np.intp], NDArray[np.bool_]]:
        """Each bin's cell of Lab, and which cells count. Cells grow until few enough do."""
        colors, cell = lab.from_linear(srgb.decode(self._rgb)), _FINEST_CELL
        while True:
            _, groups = np.unique(np.rint(colors / cell) @ _CELL_NUMBER, return_inverse=True)
            kept = np.bincount(groups, self._areas) >= _LEAST_SHARE * self._areas.sum()
            if kept.sum() <= _MOST_COLORS:
                return groups, kept
            cell *= max(1.08, (kept.sum() / _MOST_COLORS) ** 0.4)
