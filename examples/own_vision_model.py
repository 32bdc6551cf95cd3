"""Simulates with a model of your own: here CIELAB, for a dichromat who has no a* channel."""

import numpy as np
from numpy.typing import NDArray

import cvdgl

WHITE = np.array([0.95047, 1, 1.08883])


def dichromat(xyz: NDArray[np.float64]) -> NDArray[np.float64]:
    x, y, z = np.cbrt(xyz / WHITE).T
    return np.column_stack([y, 0 * (x - y), y - z])


def normal_inverse(percepts: NDArray[np.float64]) -> NDArray[np.float64]:
    lightness, a, b = percepts.T
    return np.column_stack([lightness + a, lightness, lightness - b]) ** 3 * WHITE


print(cvdgl.corresponding_pair(["red", "green", "blue", "white"], dichromat, normal_inverse))
