"""Simulates with a model of your own: here CIELAB, for a dichromat who has no a* channel."""

import numpy as np
from numpy.typing import NDArray
from PIL import Image

import cvdgl

WHITE = np.array([0.95047, 1, 1.08883])


def dichromat(xyz: NDArray[np.float64]) -> NDArray[np.float64]:
    x, y, z = np.cbrt(xyz / WHITE).T
    return np.column_stack([y, 0 * (x - y), y - z])


def normal_inverse(percepts: NDArray[np.float64]) -> NDArray[np.float64]:
    lightness, a, b = percepts.T
    return np.asarray(np.column_stack([lightness + a, lightness, lightness - b]) ** 3 * WHITE)


hues = Image.linear_gradient("L").rotate(90)
rainbow = Image.merge("HSV", [hues, *[Image.new("L", hues.size, 220)] * 2]).convert("RGB")
cvdgl.corresponding_pair(rainbow, dichromat, normal_inverse).save("rainbow-without-a.png")
