"""A differentiable simulation from encoded RGB to Lab, and distances, in single precision."""

from collections.abc import Callable
from functools import partial
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from cvdgl.color import lattice, srgb
from cvdgl.color.pixels import Singles
from cvdgl.color.transforms import ColorTransform, FormulaTransform, MatrixTransform, SplitTransform

_TO_XYZ = srgb.TO_RELATIVE_XYZ.astype(np.float32)
_TO_LAB = np.array([[0, 116, 0], [500, -500, 0], [0, 200, -200]], np.float32)
_BLACK = np.array([16, 0, 0], np.float32)
_LAB_KNEE = (6 / 29) ** 3
_PROBE = 1e-3  # in linear light: the step of finite differences
_LEAST_SQUARED_DISTANCE = 0.01  # in Lab, so that one can divide by any distance
_LENGTH_ROUNDING = 0.25  # in squared Lab units, added under the root of `lengths`

Differentiated: TypeAlias = tuple[Singles, Callable[[Singles], Singles]]
"""A result and its pull-back, which turns a gradient at the result into one at the input."""


class DifferentiableSimulation:
    """A simulation as a function from encoded RGB to Lab, which also returns its pull-back."""

    def __init__(self, simulation: ColorTransform) -> None:
        self._simulate = (
            partial(_by_table, simulation)
            if isinstance(simulation, FormulaTransform)
            else _ByMatrices(simulation)
        )

    def __call__(self, rgb: Singles) -> Differentiated:
        base = (rgb + 0.055) / 1.055
        power, is_curved = base**1.4, rgb > 0.04045
        seen, by_light = self._simulate(np.where(is_curved, power * base, rgb / 12.92))
        clipped = seen.clip(0, 1)
        xyz = clipped @ _TO_XYZ.T
        root = np.cbrt(np.maximum(xyz, _LAB_KNEE))
        root_slope = 1 / (3 * root * root)
        compressed = root + np.minimum(xyz - _LAB_KNEE, 0) * root_slope

        def pull_back(gradient: Singles) -> Singles:
            by_seen = ((gradient @ _TO_LAB) * root_slope) @ _TO_XYZ * (seen == clipped)
            slope = np.where(is_curved, power * (2.4 / 1.055), np.float32(1 / 12.92))
            return by_light(by_seen) * slope

        return compressed @ _TO_LAB.T - _BLACK, pull_back


class _ByMatrices:
    """A differentiable simulation of linear RGB that is one matrix, or two split by a plane."""

    def __init__(self, simulation: ColorTransform) -> None:
        self._normal: Singles | None = None
        if isinstance(simulation, SplitTransform):
            self._normal = simulation.normal.astype(np.float32)
            matrices = simulation.positive, simulation.negative
        else:
            assert isinstance(simulation, MatrixTransform)
            matrices = simulation.matrix, simulation.matrix
        self._positive, self._negative = (each.astype(np.float32) for each in matrices)

    def __call__(self, light: Singles) -> Differentiated:
        side = None if self._normal is None else (light @ self._normal >= 0)[..., None]
        return (
            _by_side(light, side, self._positive.T, self._negative.T),
            lambda gradient: _by_side(gradient, side, self._positive, self._negative),
        )


def _by_table(simulation: FormulaTransform, light: Singles) -> Differentiated:
    """A formula's simulation of linear RGB, looked up in its table.

    The derivative is by finite differences, taken towards the middle of the gamut.
    """
    steps = np.where(light > 0.5, -_PROBE, _PROBE)
    probes = np.array([light, *(light + steps * axis for axis in np.eye(3))], np.float64)
    full = (probes + lattice.looked_up(simulation.changes, srgb.encode(probes))).clip(0, 1)
    seen = probes + simulation.amount * (full - probes)

    def pull_back(gradient: Singles) -> Singles:
        rises = np.einsum("i...k,...k->...i", seen[1:] - seen[0], gradient)
        return np.asarray(rises / steps, np.float32)

    return seen[0].astype(np.float32), pull_back


def distances(colors: Singles) -> Singles:
    """The distance between every two colours. It is never quite 0, so one can divide by it."""
    squares = (colors * colors).sum(axis=-1, keepdims=True)
    ones = np.ones_like(squares)
    # One product gives |a|^2 - 2 a.b + |b|^2, with no further pass over the pairs.
    left = np.concatenate([colors, squares, ones], axis=-1)
    result: Singles = left @ np.concatenate([-2 * colors, ones, squares], axis=-1).swapaxes(-1, -2)
    # An array, because NumPy is slower with a lone number.
    floor = np.full(result.shape[-2:], _LEAST_SQUARED_DISTANCE, np.float32)
    np.sqrt(np.maximum(result, floor, out=result), out=result)
    return result


def pair_gradient(colors: Singles, apart: Singles, by_distance: Singles) -> Singles:
    """The gradient with respect to the colours, from a symmetric one for their `distances`.

    `apart` holds those distances. `by_distance` is overwritten.
    """
    by_distance /= apart
    gradient: Singles = (by_distance @ np.ones_like(colors[:, :1])) * colors - by_distance @ colors
    return 2 * gradient


def lengths(vectors: Singles) -> Singles:
    """The lengths along the last axis, rounded off near 0, where a length has no derivative."""
    result: Singles = np.sqrt(np.einsum("...k,...k->...", vectors, vectors) + _LENGTH_ROUNDING)
    return result


def ramp(values: Singles, start: float, end: float) -> Singles:
    """0 at `start` and 1 at `end`, and no more or less beyond them."""
    return ((values - start) / (end - start)).clip(0, 1)


def _by_side(
    values: Singles, side: NDArray[np.bool_] | None, positive: Singles, negative: Singles
) -> Singles:
    return (
        values @ positive if side is None else np.where(side, values @ positive, values @ negative)
    )
