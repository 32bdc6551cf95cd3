"""The viewer's GPU work: one picture, and textures of its visible part in each rendition."""

import math
from collections.abc import Sequence

import moderngl
import numpy as np
from PIL import Image

from cvdgl.color.maps import ColorMap, is_identity
from cvdgl.color.pixels import Pixels, Size, size_of
from cvdgl.enhance.following import Follower
from cvdgl.enhance.method import Fit, Method
from cvdgl.enhance.picture import NumpyPicture, Picture, RememberingPicture
from cvdgl.gpu.mapping import draw_mapped
from cvdgl.gpu.measuring import TexturePicture
from cvdgl.gpu.pipeline import Pipeline
from cvdgl.gpu.resampling import Region, Resampler
from cvdgl.gpu.surface import Surface
from cvdgl.media.conversion import to_eight_bits
from cvdgl.media.live.source import Frame
from cvdgl.rendition import Rendition

_CHECKER_LEVELS = (255, 224)


class Stage:
    """The picture is scaled first and mapped after, so a slider costs only the pixels shown."""

    def __init__(self, ctx: moderngl.Context) -> None:
        self._pipeline = Pipeline(ctx)
        self._resampler = Resampler(self._pipeline.passes)
        self._source = Surface(ctx)
        self._between = Surface(ctx)
        self._panes: list[Surface] = []
        self._picture: Picture | None = None
        self._follower: Follower | None = None
        self._recolorings: dict[Method, Fit] = {}
        self._scaled: tuple[tuple[Region, Size], moderngl.Texture] | None = None
        self._drawn: dict[int, tuple[Rendition, moderngl.Texture]] = {}
        self._checker = Surface(ctx)
        light, dark = _CHECKER_LEVELS
        self.checker = self._checker.upload(
            np.array([[light, dark], [dark, light]], np.uint8)[..., None].repeat(3, axis=2)
        )

    def load(self, pixels: Pixels) -> None:
        self._follower = None
        if (shrink := self._shrink_for(pixels)) == 1:
            self._show(self._source.upload(pixels))
        else:
            smaller = np.asarray(Image.fromarray(to_eight_bits(pixels)).reduce(shrink))
            self._show(self._source.upload(smaller), NumpyPicture(pixels))

    def load_frame(self, frame: Frame, *, is_first: bool) -> None:
        """Recoloring then follows on from the frames before."""
        if is_first:
            self._follower = Follower()
        shrink = self._shrink_for(frame.pixels)
        self._show(self._source.upload(frame.pixels[::shrink, ::shrink], frame.channels))

    def go_on_settling(self) -> bool:
        """Gives any recoloring that is still on the move another turn with the same frame."""
        if not any(fit.is_moving for fit in self._recolorings.values()):
            return False
        self._recolorings.clear()
        self._drawn.clear()
        return True

    def colormaps(self, rendition: Rendition) -> list[ColorMap]:
        maps = [self._recoloring(rendition.method)] if rendition.method else []
        return maps + ([rendition.observer.colormap()] if rendition.observer else [])

    def textures(
        self, renditions: Sequence[Rendition], region: Region, size: Size
    ) -> list[moderngl.Texture]:
        """Valid until the next call. Nothing is drawn again unless its inputs have changed."""
        if self._scaled is None or self._scaled[0] != (region, size):
            self._scaled = (region, size), self._resampler.draw(region, size)
            self._drawn.clear()
        while len(self._panes) < len(renditions):
            self._panes.append(Surface(self._pipeline.passes.ctx))
        for index, rendition in enumerate(renditions):
            if index not in self._drawn or self._drawn[index][0] != rendition:
                self._drawn[index] = rendition, self._draw(self._scaled[1], rendition, index)
        return [self._drawn[index][1] for index in range(len(renditions))]

    def full_size(self, pixels: Pixels, rendition: Rendition) -> Pixels:
        """The loaded picture's own pixels in this rendition, as the commands would write them."""
        for colormap in self.colormaps(rendition):
            pixels = self._pipeline.load(pixels).mapped(colormap)
        return pixels

    def release(self) -> None:
        for surface in (self._source, self._between, self._checker, *self._panes):
            surface.release()
        self._resampler.release()
        self._pipeline.release()

    def _shrink_for(self, pixels: Pixels) -> int:
        return math.ceil(max(size_of(pixels)) / self._pipeline.largest_side)

    def _show(self, texture: moderngl.Texture, picture: Picture | None = None) -> None:
        self._picture = RememberingPicture(
            picture or TexturePicture(self._pipeline.measurer, texture)
        )
        self._resampler.load(texture)
        self._scaled = None
        self._recolorings.clear()

    def _recoloring(self, method: Method) -> ColorMap:
        assert self._picture is not None
        if method not in self._recolorings:
            follower, picture = self._follower, self._picture
            fit = follower.fit(method, picture) if follower else method.fit(picture)
            self._recolorings[method] = fit
        return self._recolorings[method].colormap

    def _draw(self, texture: moderngl.Texture, rendition: Rendition, pane: int) -> moderngl.Texture:
        maps = [each for each in self.colormaps(rendition) if not is_identity(each)]
        targets = [self._between, self._panes[pane]][2 - len(maps) :]
        for colormap, target in zip(maps, targets, strict=True):
            texture = draw_mapped(self._pipeline.passes, texture, colormap, target)
        return texture
