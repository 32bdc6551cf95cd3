"""Gaussian pairing: each sampled pixel is compared with one random neighbour.

After Grundland and Dodgson, as used in Machado's thesis, section 5.1.1. The pairs depend on the
size alone, so every frame of a sequence, every run and both backends use the same ones.
"""

import math
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from cvdgl.color.pixels import Size

GROUPS = 64
"""Pair i is summed into group i % GROUPS. How far the groups disagree shows the sampling error."""

_FEWEST_PAIRS = 120_000
_MOST_PAIRS = 1 << 22
_SEED = 2010


def cell_sizes(size: Size) -> list[int]:
    """Ever denser samplings: one pixel from each square cell of these sides. 1 is every pixel."""
    area = size[0] * size[1]
    finest = math.ceil(math.sqrt(area / _MOST_PAIRS))
    sizes = [max(finest, math.isqrt(area // _FEWEST_PAIRS))]
    while sizes[-1] > finest:
        sizes.append(max(finest, math.ceil(sizes[-1] / 2)))
    return sizes


@lru_cache(maxsize=4)
def gaussian_pairs(size: Size, cell: int) -> NDArray[np.int32]:
    """Rows of (x, y, neighbour's x, neighbour's y), all inside the picture."""
    # RandomState's streams are frozen; Generator's may change with the NumPy version.
    random = np.random.RandomState(_SEED)
    deviation = math.sqrt(2 / math.pi * math.sqrt(2 * min(size)))
    corners = np.meshgrid(*(np.arange(0, extent, cell, dtype=np.int32) for extent in size))
    pairs = np.empty((corners[0].size, 4), np.int32)
    for axis, extent in enumerate(size):
        first = corners[axis].ravel()
        if cell > 1:
            # A regular lattice would miss or overcount a chart's regular lines.
            spread = np.minimum(cell, extent - first)
            first = first + (random.random_sample(len(first)) * spread).astype(np.int32)
        second = first + np.rint(random.normal(0, deviation, len(first))).astype(np.int32)
        pairs[:, axis] = first
        pairs[:, axis + 2] = np.clip(second, 0, extent - 1)
    pairs.flags.writeable = False
    return pairs
