"""Scaling part of a picture to the pixels that show it."""

import math
from typing import NamedTuple

import moderngl

from cvdgl.color.pixels import Size
from cvdgl.gpu.shaders import Passes, Uniform
from cvdgl.gpu.surface import Surface

# Halving aliases a little, so the cubic is always left this much of the shrinking to do.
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
        self._levels: list[Surface] = []
        """The picture in linear light, then halved again and again as far as has been needed."""
        self._scaled_across = Surface(passes.ctx)
        self._result = Surface(passes.ctx)

    def load(self, source: moderngl.Texture) -> None:
        self.release()
        self._add_level("linearize", source, source.size)

    def draw(self, region: Region, size: Size) -> moderngl.Texture:
        """8-bit sRGB, valid until the next call."""
        width, height = self._levels[0].texture.size
        across = (region.right - region.left) * width / size[0]
        down = (region.bottom - region.top) * height / size[1]
        level = int(math.log2(max(1, max(across, down) / _LEAST_CUBIC_SHRINK)))
        source, scale = self._level(level), 0.5**level

        top, bottom = region.top * height * scale, region.bottom * height * scale
        margin = _CUBIC_REACH * down * scale + 1
        first_row = max(0, math.floor(top - margin))
        rows = min(source.height, math.ceil(bottom + margin)) - first_row
        self._passes.run(
            "resample",
            self._scaled_across.allocate((size[0], rows), "f2"),
            _uniforms(source, region.left * width * scale, across * scale, first_row),
        )
        self._passes.run(
            "resample",
            self._result.allocate(size, "f1"),
            _uniforms(self._scaled_across.texture, top - first_row, down * scale, 0),
            defines=("DOWN",),
        )
        return self._result.texture

    def release(self) -> None:
        for surface in (*self._levels, self._scaled_across, self._result):
            surface.release()
        self._levels.clear()

    def _level(self, level: int) -> moderngl.Texture:
        while len(self._levels) <= level:
            last = self._levels[-1].texture
            self._add_level("halve", last, ((last.width + 1) // 2, (last.height + 1) // 2))
        return self._levels[level].texture

    def _add_level(self, shader: str, source: moderngl.Texture, size: Size) -> None:
        self._levels.append(Surface(self._passes.ctx).allocate(size, "f2"))
        self._passes.run(shader, self._levels[-1], {"u_source": source})


def _uniforms(
    source: moderngl.Texture, start: float, step: float, offset: int
) -> dict[str, Uniform]:
    return {"u_source": source, "u_start": start, "u_step": step, "u_offset": offset}
