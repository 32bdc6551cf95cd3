"""The look-up table that is fitted, and its optimiser.

A table is an array of shape (nodes, 3): the new encoded colour of each node of a lattice.
"""

from functools import cache

import numpy as np

from cvdgl.color import lattice
from cvdgl.color.pixels import Floats, Singles
from cvdgl.color.transforms import IDENTITY, ColorTransform, TableTransform

# Nodes along each axis, also of the stored tables of `steady`. Nine part no more colours, and
# follow the skin tones less well between the sampled ones.
SIDE = 7
UNCHANGED: Singles = lattice.nodes(SIDE).astype(np.float32)
"""The identity table, which changes no colour."""
_MEAN_OF_CHANNELS = np.full((3, 1), 1 / 3, np.float32)
_IS_FREE = np.ptp(UNCHANGED, axis=1, keepdims=True) > 0
"""Whether a node may move. The grey ones stay, so that every grey does."""
_ADAM_EPSILON = 1e-4  # added to a gradient's RMS, so that nodes which barely matter move slowly


def table_transform(table: Singles, strength: float) -> ColorTransform:
    """The colour transform that goes this share of the way from no change to the table."""
    if strength == 0 or np.array_equal(table, UNCHANGED):
        return IDENTITY
    nodes = lattice.nodes(SIDE) + strength * (table - UNCHANGED)
    return TableTransform(nodes.clip(0, 1).reshape(SIDE, SIDE, SIDE, 3))


class Interpolation:
    """The look-up of a fixed list of colours in any table, with its pull-back to the nodes."""

    def __init__(self, rgb: Floats) -> None:
        """`rgb` is encoded, in shape (n, 3)."""
        nodes, weights = lattice.corners(rgb, SIDE)
        self._places = nodes[..., None] * 3 + np.arange(3)
        self._weights = weights[..., None].repeat(3, axis=2).astype(np.float32)

    def __call__(self, table: Singles) -> Singles:
        rgb: Singles = (table.take(self._places) * self._weights).sum(axis=0)
        return rgb

    def pull_back(self, by_rgb: Singles) -> Singles:
        """Turns a gradient at the looked-up colours into one at the table's nodes."""
        sums = np.bincount(self._places.ravel(), (self._weights * by_rgb).ravel(), UNCHANGED.size)
        return sums.astype(np.float32).reshape(-1, 3)


@cache
def curvature_form() -> Singles:
    """The quadratic form of a table's mean squared second derivative. It is 0 for the identity."""
    steps = [np.diff(np.eye(SIDE), order, axis=0) * (SIDE - 1) ** order for order in range(3)]
    flat, slope, bend = (each.T @ each / len(each) for each in steps)
    form = np.zeros((SIDE**3,) * 2)
    for weight, factors in ((1 / 9, (bend, flat, flat)), (2 / 9, (slope, slope, flat))):
        for axis in range(3):
            form += weight * np.kron(np.kron(factors[axis], factors[axis - 1]), factors[axis - 2])
    return form.astype(np.float32)


class Adam:
    """Gradient descent on a table by Adam, with one step size for each node. Nodes stay in gamut.

    `momentum` and `memory` are beta 1 and beta 2 of Kingma and Ba (2015).
    """

    def __init__(self, table: Singles, momentum: float, memory: float) -> None:
        self.table = table.copy()
        self.steps = 0
        self._momentum, self._memory = momentum, memory
        self._first_moment = np.zeros_like(table)
        self._second_moment = np.zeros_like(table[..., :1])

    def step(self, gradient: Singles, size: float) -> None:
        """Takes one step, in which no node moves much further than `size`, in encoded units."""
        gradient = gradient * _IS_FREE
        self.steps += 1
        self._first_moment += (1 - self._momentum) * (gradient - self._first_moment)
        squared = (gradient * gradient) @ _MEAN_OF_CHANNELS
        self._second_moment += (1 - self._memory) * (squared - self._second_moment)
        size *= (1 - self._memory**self.steps) ** 0.5 / (1 - self._momentum**self.steps)
        self.table -= self._first_moment * (size / (np.sqrt(self._second_moment) + _ADAM_EPSILON))
        self.table.clip(0, 1, out=self.table)
