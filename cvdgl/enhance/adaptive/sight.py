"""What an observer sees of encoded colours, in Lab, with the derivative. Single precision."""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from cvdgl.color import srgb
from cvdgl.color.maps import ColorMap, MatrixMap, SplitMap

Singles: TypeAlias = NDArray[np.float32]

_TO_XYZ = srgb.TO_RELATIVE_XYZ.astype(np.float32)
_TO_LAB = np.array([[0, 116, 0], [500, -500, 0], [0, 200, -200]], np.float32)
_BLACK = np.array([16, 0, 0], np.float32)
_LAB_KNEE = (6 / 29) ** 3


class Sight:
    def __init__(self, simulation: ColorMap) -> None:
        self._normal: Singles | None = None
        if isinstance(simulation, SplitMap):
            self._normal = simulation.normal.astype(np.float32)
            matrices = simulation.positive, simulation.negative
        else:
            assert isinstance(simulation, MatrixMap)
            matrices = simulation.matrix, simulation.matrix
        self._positive, self._negative = (each.astype(np.float32) for each in matrices)

    def __call__(self, rgb: Singles) -> tuple[Singles, Callable[[Singles], Singles]]:
        """The Lab colours, and what turns a gradient by them into one by `rgb`."""
        base = (rgb + 0.055) / 1.055
        power, is_curved = base**1.4, rgb > 0.04045
        light = np.where(is_curved, power * base, rgb / 12.92)
        side = None if self._normal is None else (light @ self._normal >= 0)[..., None]
        seen = _by_side(light, side, self._positive.T, self._negative.T)
        clipped = seen.clip(0, 1)
        xyz = clipped @ _TO_XYZ.T
        root = np.cbrt(np.maximum(xyz, _LAB_KNEE))
        root_slope = 1 / (3 * root * root)
        compressed = root + np.minimum(xyz - _LAB_KNEE, 0) * root_slope

        def pull_back(gradient: Singles) -> Singles:
            by_seen = ((gradient @ _TO_LAB) * root_slope) @ _TO_XYZ * (seen == clipped)
            by_light = _by_side(by_seen, side, self._positive, self._negative)
            return by_light * np.where(is_curved, power * (2.4 / 1.055), np.float32(1 / 12.92))

        return compressed @ _TO_LAB.T - _BLACK, pull_back


def distances(colors: Singles) -> Singles:
    """Between every two of them. Never quite 0, so that one can divide by it."""
    squares = (colors * colors).sum(axis=-1)
    result: Singles = colors @ (-2 * colors).swapaxes(-1, -2)
    result += squares[..., None]
    result += squares[..., None, :]
    np.sqrt(np.maximum(result, 0.01, out=result), out=result)
    return result


def _by_side(
    values: Singles, side: NDArray[np.bool_] | None, positive: Singles, negative: Singles
) -> Singles:
    return (
        values @ positive if side is None else np.where(side, values @ positive, values @ negative)
    )
