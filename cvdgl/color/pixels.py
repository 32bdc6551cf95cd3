"""Stored pixel values and the 0..1 floats that the maths uses."""

import math
from collections.abc import Iterator
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import DTypeLike, NDArray

Floats: TypeAlias = NDArray[np.float64]
Singles: TypeAlias = NDArray[np.float32]
Pixels: TypeAlias = NDArray[Any]
"""Encoded sRGB, height x width x (3, or 4 with straight alpha); uint8, uint16 or float 0..1."""
Size: TypeAlias = tuple[int, int]
"""Width and height."""

_BAND_PIXELS = 1 << 16  # float64 temporaries of this size stay in the cache


def size_of(pixels: Pixels) -> Size:
    return pixels.shape[1], pixels.shape[0]


def to_unit(pixels: Pixels) -> Floats:
    values = pixels.astype(np.float64)
    return values if pixels.dtype.kind == "f" else values / np.iinfo(pixels.dtype).max


def from_unit(values: Floats, dtype: DTypeLike = np.uint8) -> Pixels:
    dtype = np.dtype(dtype)
    return (values if dtype.kind == "f" else np.rint(values * np.iinfo(dtype).max)).astype(dtype)


def to_numbers(pixels: Pixels) -> NDArray[np.int32]:
    """8-bit colours as 0xRRGGBB."""
    return (pixels[..., 0].astype(np.int32) << 8 | pixels[..., 1]) << 8 | pixels[..., 2]


def from_numbers(numbers: NDArray[np.int32]) -> Pixels:
    return (numbers[..., None] >> np.array([16, 8, 0], np.int32)).astype(np.uint8)


def opacity(pixels: Pixels) -> Floats:
    return to_unit(pixels[..., 3]) if pixels.shape[-1] == 4 else np.ones(pixels.shape[:-1])


def spread_stride(count: int, most: int, width: int) -> int:
    """For taking at most `most` of `count` pixels in reading order, with no column left out."""
    stride = max(1, math.ceil(count / most))
    while math.gcd(stride, width) > 1:
        stride += 1
    return stride


def bands(pixels: Pixels, area: int = _BAND_PIXELS) -> Iterator[slice]:
    """Runs of rows, for working through a picture in bounded memory."""
    width, height = size_of(pixels)
    rows = max(1, area // width)
    return (slice(top, top + rows) for top in range(0, height, rows))
