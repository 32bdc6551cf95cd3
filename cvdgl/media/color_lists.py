"""Lists of colours, as the library takes them: changed together, and given back in their form."""

import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from PIL import ImageColor

from cvdgl.color.pixels import Pixels
from cvdgl.errors import InputError

_LEAST_MOSAIC_SIDE = 256


def changed_colors(colors: Pixels, change: Callable[[Pixels], Pixels]) -> Pixels:
    """For N x 3 or N x 4. They are shuffled into a mosaic, in which each meets every other."""
    side = max(_LEAST_MOSAIC_SIDE, math.isqrt(len(colors)) + 1)
    places = np.random.RandomState(0).permutation(side * side)
    mosaic = np.empty((side * side, colors.shape[1]), colors.dtype)
    mosaic[places] = colors[np.arange(side * side) % len(colors)]
    return change(mosaic.reshape(side, side, -1)).reshape(side * side, -1)[places[: len(colors)]]


def parse_texts(texts: Sequence[str]) -> Pixels:
    """RGBA, from hex values, CSS names and rgb()."""
    colors = []
    for text in texts:
        try:
            colors.append(ImageColor.getcolor(text.strip(), "RGBA"))
        except ValueError:
            raise InputError(
                f"{text!r} is not a colour: write it like '#1f77b4' or 'teal'"
            ) from None
    return np.array(colors).clip(0, 255).astype(np.uint8)


def hex_texts(rgba: Pixels) -> list[str]:
    return [f"#{bytes(color[: 3 if color[3] == 255 else 4]).hex()}" for color in rgba]


def parse_numbers(nested: Sequence[Any]) -> Pixels:
    """Integers run from 0 to 255, and floats from 0 to 1."""
    try:
        array = np.array(nested)
    except ValueError:
        raise InputError("the colours in a list must all have the same form and length") from None
    if array.dtype.kind not in "iuf":
        raise InputError("a list must hold only colours as text, or only colours as numbers")
    if array.dtype.kind == "f":
        return array
    if array.min() < 0 or array.max() > 255:
        raise InputError(
            f"integers must lie in 0..255, but these run to {array.min()}..{array.max()}"
        )
    if array.max() == 1:
        raise InputError("these integers are all 0 or 1: write 1.0 or 255 for full intensity")
    return array.astype(np.uint8)
