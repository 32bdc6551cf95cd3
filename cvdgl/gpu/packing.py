"""Moving 8-bit RGB to and from RGBA textures. Drivers are several times slower at this."""

from collections.abc import Iterator

import moderngl
import numpy as np
from numpy.typing import NDArray

from cvdgl.color.pixels import Pixels

_BAND_PIXELS = 1 << 18  # stays in the cache between the two copies


def write_rgb(texture: moderngl.Texture, rgb: Pixels) -> None:
    """`rgb` is contiguous. The texture's fourth channel is left meaningless."""
    for narrow, wide, box in _bands(rgb):
        _copy_pixels(narrow, wide)
        texture.write(wide, box)


def read_rgb(framebuffer: moderngl.Framebuffer) -> Pixels:
    rgb: Pixels = np.empty((framebuffer.height, framebuffer.width, 3), np.uint8)
    for narrow, wide, box in _bands(rgb):
        framebuffer.read_into(wide, box, components=4)
        _copy_pixels(wide, narrow)
    return rgb


def _bands(rgb: Pixels) -> Iterator[tuple[Pixels, Pixels, tuple[int, int, int, int]]]:
    """Runs of rows, each with room for it as RGBA, and its place in the texture."""
    height, width, _ = rgb.shape
    wide = np.empty((max(1, _BAND_PIXELS // width), width, 4), np.uint8)
    for top in range(0, height, len(wide)):
        narrow = rgb[top : top + len(wide)]
        yield narrow, wide[: len(narrow)], (0, top, width, len(narrow))


def _copy_pixels(source: Pixels, target: Pixels) -> None:
    # Into RGB, each word spills a byte into the next pixel, which the next word then overwrites.
    _words(target)[:] = _words(source)
    target[-1, -1, :3] = source[-1, -1, :3]


def _words(pixels: Pixels) -> NDArray[np.uint32]:
    """The four bytes that start at each pixel but the last."""
    height, width, channels = pixels.shape
    return np.ndarray((height * width - 1,), np.uint32, pixels.data, strides=(channels,))
