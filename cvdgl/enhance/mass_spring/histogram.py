"""A picture's colours: quantized for the springs, and summed up for comparing frames."""

from typing import NamedTuple

import numpy as np

from cvdgl.color import lab, lattice
from cvdgl.color.pixels import Floats, Pixels

_BIN = 8  # in 8-bit levels of each channel
_BINS = (256 // _BIN,) * 3
_CELL = 10.0  # in Lab units; cells grow until few enough are filled
_CELL_GROWTH = 1.15  # a factor; less comes nearer the most clusters, in more tries
_MOST_CLUSTERS = 128  # the springs cost its square
_SIGNATURE_SIDE = 6  # in nodes; more tells like scenes apart, and notices more noise


class Clusters(NamedTuple):
    """The mean Lab colour of each filled cell, and its share of the opaque area."""

    colors: Floats
    areas: Floats


class Histogram:
    """Counts RGBA pixels by their opacity."""

    def __init__(self, sample: Pixels) -> None:
        self._pixels = sample.reshape(-1, 4)
        red, green, blue = (self._pixels[:, axis] // _BIN for axis in range(3))
        self._bins = (red.astype(np.intp) * _BINS[1] + green) * _BINS[2] + blue
        counts = np.bincount(self._bins, self._pixels[:, 3])
        self._filled = np.flatnonzero(counts > 0)
        self._counts = counts[self._filled]

    def signature(self) -> Floats:
        """How much colour lies near each node of a coarse RGB lattice. Greys count for nothing."""
        places = np.array(np.unravel_index(self._filled, _BINS), np.float64)
        rgb: Floats = np.asarray((places + 0.5) * (_BIN / 256))
        nodes, shares = lattice.corners(rgb.T, _SIGNATURE_SIDE)
        amounts = np.ptp(rgb, axis=0) * self._counts / max(self._counts.sum(), 1)
        totals = np.bincount(nodes.ravel(), (shares * amounts).ravel(), _SIGNATURE_SIDE**3)
        return totals.astype(np.float64)

    def clusters(self) -> Clusters:
        """Uniform quantization in Lab."""
        opacity = self._pixels[:, 3] / 255
        sums = [np.bincount(self._bins, opacity * self._pixels[:, axis]) for axis in range(3)]
        colors = lab.from_pixels(np.column_stack(sums)[self._filled] / self._counts[:, None])
        side = _CELL
        while True:
            codes = np.rint(colors / side) @ (1e4, 1e2, 1)
            filled, cells = np.unique(codes, return_inverse=True)
            if len(filled) <= _MOST_CLUSTERS:
                break
            side *= _CELL_GROWTH
        counts = np.bincount(cells, self._counts)
        means = [np.bincount(cells, self._counts * axis) / counts for axis in colors.T]
        return Clusters(np.column_stack(means), counts / counts.sum())
