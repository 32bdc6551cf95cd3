"""Scaling part of a picture to the pixels that show it."""

import math
from typing import NamedTuple

import moderngl

from cvdgl.color.pixels import Size
from cvdgl.gpu.shaders import Passes, Uniform
from cvdgl.gpu.surface import Surface

# The mipmaps' box filter aliases, so the cubic is always left this much of the shrinking to do.
_LEAST_CUBIC_SHRINK = 2
_CUBIC_REACH = 2


class Region(NamedTuple):
    """Part of a picture, in shares of its width and height."""

    left: float
    top: float
    right: float
    bottom: float


class Resampler:
    """Averages in linear light, as the eye does when fine detail blurs."""

    def __init__(self, passes: Passes) -> None:
        self._passes = passes
        self._light = Surface(passes.ctx)
        self._scaled_across = Surface(passes.ctx)
        self._result = Surface(passes.ctx)

    def load(self, source: moderngl.Texture) -> None:
        self._passes.run("linearize", self._light.allocate(source.size, "f2"), {"u_source": source})
        self._light.texture.build_mipmaps()

    def draw(self, region: Region, size: Size) -> moderngl.Texture:
        """8-bit sRGB, valid until the next call."""
        light = self._light.texture
        shrink = max(
            (region.right - region.left) * light.width / size[0],
            (region.bottom - region.top) * light.height / size[1],
        )
        level = int(math.log2(max(1, min(shrink / _LEAST_CUBIC_SHRINK, max(light.size)))))
        width, height = (max(1, extent >> level) for extent in light.size)

        top, bottom = region.top * height, region.bottom * height
        margin = _CUBIC_REACH * (bottom - top) / size[1] + 1
        first_row = max(0, math.floor(top - margin))
        rows = min(height, math.ceil(bottom + margin)) - first_row
        across = _span(region.left * width, region.right * width, width, size[0])
        down = _span(top - first_row, bottom - first_row, rows, size[1])
        self._passes.run(
            "resample",
            self._scaled_across.allocate((size[0], rows), "f2"),
            {"u_source": light, "u_level": level, "u_offset": first_row, **across},
        )
        self._passes.run(
            "resample",
            self._result.allocate(size, "f1"),
            {"u_source": self._scaled_across.texture, "u_level": 0, "u_offset": 0, **down},
            defines=("DOWN",),
        )
        return self._result.texture

    def release(self) -> None:
        for surface in (self._light, self._scaled_across, self._result):
            surface.release()


def _span(start: float, end: float, texels: int, pixels: int) -> dict[str, Uniform]:
    return {"u_start": start, "u_step": (end - start) / pixels, "u_count": texels}
