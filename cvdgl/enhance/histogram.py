"""A picture's main colours and how often they meet, found from a sample of its pixels."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import NDArray

from cvdgl.color import lab, lattice, srgb
from cvdgl.color.pixels import Floats

_BINS = 1 << 15  # five bits a channel
_SIGNATURE_SIDE = 6  # nodes along each axis; a finer lattice notices a camera's noise
_CELL_NUMBER = np.array([10_000, 100, 1])  # packs a cell's three indices into one number


class _Grouping:
    """How bins are grouped into main colours: by cubic cells of Lab, which grow until few count."""

    MOST_COLORS = 160
    """A fit's time grows with the square of this."""
    FINEST_CELL = 6.0
    """In Lab units."""
    LEAST_GROWTH = 1.08
    """The factor on the cells' side from one try to the next."""
    LEAST_SHARE = 9e-5
    """Of the area, for a cell to count: about six sampled pixels."""


@dataclass(frozen=True, eq=False)
class Palette:
    """The main colours of a picture, with their areas and how often they lie near each other."""

    rgb: Floats
    """The colours in encoded RGB, from 0 to 1."""
    shares: Floats
    """Each colour's share of the picture's area."""
    old_shares: Floats
    """The part of that share which the colour had in an earlier frame too, at any place."""
    unchanged_shares: Floats
    """The part whose very pixels were the same in that frame."""
    cooccurrence: Floats
    """How often two colours form a pair of pixels. Symmetric, and sums to at most 1."""


class Histogram:
    """A histogram of a picture's sampled pixels, which is cheap enough to make in every frame."""

    def __init__(self, sample: NDArray[np.uint8]) -> None:
        """`sample` is as `Picture.sample` gives it. Each pixel counts by its opacity."""
        self._words = np.array(sample, order="C").view(np.uint32)[..., 0]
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
        """How much colour lies near each node of a coarse lattice. Greys count for nothing.

        Frames are compared by it, since a small change to the picture changes it little.
        """
        indices, weights = lattice.corners(self._rgb, _SIGNATURE_SIDE)
        amounts = weights * self._areas * np.ptp(self._rgb, axis=1) / max(self._areas.sum(), 1)
        totals = np.bincount(indices.ravel(), amounts.ravel(), _SIGNATURE_SIDE**3)
        return np.asarray(totals.clip(0), np.float64)  # a weight may be rounded below 0

    def palette(self, earlier: Self | None = None) -> Palette:
        """Groups the bins into the main colours. With no earlier frame, all pixels are new."""
        groups, kept = self._grouped()
        count, areas = int(kept.sum()), np.bincount(groups, self._areas)
        sums = [np.bincount(groups, self._areas * channel) for channel in self._rgb.T]
        numbers = np.full(_BINS, count)  # one past the last stands for every rare colour
        numbers[self._used] = np.where(kept, kept.cumsum() - 1, count)[groups]
        colors = numbers[self._bins]
        old, unchanged = np.zeros((2, count + 1))
        if earlier is not None:
            old += np.bincount(numbers[earlier._used], earlier._areas, count + 1)
            opacity = self._opacity * (self._words == earlier._words)
            unchanged += np.bincount(colors.ravel(), opacity.ravel(), count + 1)

        pairs, weights = colors[0] * (count + 1) + colors[1:], self._opacity[0] * self._opacity[1:]
        meetings = np.bincount(pairs.ravel(), weights.ravel(), (count + 1) ** 2)
        meetings = meetings.reshape(count + 1, -1)[:count, :count] / max(2 * weights.sum(), 1e-9)
        total = max(areas.sum(), 1e-9)
        return Palette(
            np.column_stack(sums)[kept] / areas[kept, None],
            areas[kept] / total,
            np.minimum(old[:count], areas[kept]) / total,
            unchanged[:count] / total,
            meetings + meetings.T,
        )

    def _count(self, weights: Floats) -> Floats:
        return np.asarray(np.bincount(self._bins.ravel(), weights.ravel(), _BINS), np.float64)

    def _grouped(self) -> tuple[NDArray[np.intp], NDArray[np.bool_]]:
        """Each bin's cell of Lab, and which cells count."""
        colors, cell = lab.from_linear(srgb.decode(self._rgb)), _Grouping.FINEST_CELL
        while True:
            _, groups = np.unique(np.rint(colors / cell) @ _CELL_NUMBER, return_inverse=True)
            kept = np.bincount(groups, self._areas) >= _Grouping.LEAST_SHARE * self._areas.sum()
            if kept.sum() <= _Grouping.MOST_COLORS:
                return groups, kept
            # A picture's colours fill something between a surface and a volume.
            cell *= max(_Grouping.LEAST_GROWTH, (kept.sum() / _Grouping.MOST_COLORS) ** (1 / 2.5))
