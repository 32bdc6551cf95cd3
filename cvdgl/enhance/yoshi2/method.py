"""The method itself: the directions, the sign, and the climb up the pyramid."""

import math
from contextlib import closing
from dataclasses import dataclass, field, replace

import numpy as np

from cvdgl.color import srgb
from cvdgl.color.maps import ColorMap, map_pixels
from cvdgl.color.pixels import (
    Floats,
    Pixels,
    Singles,
    Size,
    bands,
    from_unit,
    opacity,
    size_of,
    spread_stride,
    to_unit,
)
from cvdgl.enhance.method import Fit, Method
from cvdgl.enhance.picture import ArrayPicture
from cvdgl.enhance.yoshi2 import poisson
from cvdgl.enhance.yoshi2.attachment import neutral_weights
from cvdgl.enhance.yoshi2.grids import LARGEST_SIDE, Directions, F, Grids, Level

_ATTACHMENT_STRENGTH = 1.0  # the paper's l, which it does not give
# Where nothing is attached, this alone settles the shift's mean: at zero. Over the side squared.
_LEAST_STIFFNESS = 0.02
_COARSEST_SIDE = 16
_STEPS_FOR_A_START, _MOST_STEPS = 2, 60
_MOST_SAMPLES = 1 << 16
_LEAST_LOSS = 1e-4
_LARGEST_AREA = 9_000_000  # bounds the memory; more is solved on every nth pixel


@dataclass(frozen=True, eq=False)
class _Signed(Fit):
    sign: int = 1


@dataclass(frozen=True)
class Yoshi2(Method):
    title = "Yoshi-II"
    summary = "Restores each edge by itself. Slow, and a colour may change with its place."

    weights: Singles | None = field(default=None, compare=False)
    """The data attachment of each pixel, in place of that for neutral colours."""

    def recolored(
        self, picture: ArrayPicture, previous: Fit | None, *, at_leisure: bool
    ) -> tuple[Pixels, Fit]:
        """A sequence keeps the sign of its first frame, or its colours would flicker."""
        pixels, amount = picture.pixels, self.gain * self.severity
        rgb = _on_white(pixels)
        # The paper is about dichromats; a lower severity gets a share of their shift.
        sight = replace(self.observer, severity=1.0).colormap()
        if amount == 0 or (directions := _directions(rgb, sight)) is None:
            return pixels.copy(), previous or Fit()
        step = _coarseness(size_of(rgb))
        rgb = rgb[::step, ::step]
        weights = neutral_weights(rgb) if self.weights is None else self.weights[::step, ::step]
        with closing(picture.grids()) as grids:
            sign = previous.sign if isinstance(previous, _Signed) else None
            shift, sign = _shift(grids, rgb, weights, sight, directions, sign)
        shift = shift.repeat(step, axis=0).repeat(step, axis=1)[: len(pixels), : pixels.shape[1]]
        return _shifted(pixels, shift, amount * directions.visible), _Signed(sign=sign)


def _shift(
    grids: Grids[F],
    rgb: Pixels,
    weights: Singles,
    sight: ColorMap,
    directions: Directions,
    sign: int | None,
) -> tuple[Singles, int]:
    size = size_of(rgb)
    stiffness = _ATTACHMENT_STRENGTH * weights + _LEAST_STIFFNESS / max(size) ** 2
    levels = poisson.ladder(grids, Level(size, grids.field(stiffness), (1.0, 1.0)))
    pyramid = [grids.picture(rgb)]
    for _ in range(sum(min(level.size) >= _COARSEST_SIDE for level in levels[1:])):
        pyramid.append(grids.halved(pyramid[-1]))

    def least_change(sign: int) -> float:
        flow = grids.flow(pyramid[-1], sight, directions, sign)
        return float(np.hypot(*map(grids.values, flow)).sum()) * (1 - 1e-4 * sign)  # for a tie

    sign = sign or min((1, -1), key=least_change)
    shift = grids.field(np.zeros(levels[len(pyramid) - 1].size[::-1], np.float32))
    while pyramid:
        flow, depth = grids.flow(pyramid.pop(), sight, directions, sign), len(pyramid)
        steps = _STEPS_FOR_A_START if depth else _MOST_STEPS
        shift = poisson.Solver(grids, levels[depth:]).integrated(flow, shift, steps)
        if depth:
            shift = grids.enlarged(shift, levels[depth - 1].size)
    return grids.values(shift), sign


def _directions(rgb: Pixels, sight: ColorMap) -> Directions | None:
    """None if the observer loses nothing, or the same everywhere."""
    width, height = size_of(rgb)
    stride = spread_stride(width * height, _MOST_SAMPLES, width)
    colors = to_unit(rgb[np.divmod(np.arange(0, width * height, stride), width)])[None]
    losses = (colors - map_pixels(colors, sight))[0]
    if np.ptp(losses, axis=0).max() < _LEAST_LOSS:
        return None
    lost = np.linalg.eigh(np.cov(losses.T)).eigenvectors[:, -1]
    visible = np.cross(lost, srgb.LUMINANCE)
    return Directions(lost, visible / max(float(np.linalg.norm(visible)), 1e-9))


def _on_white(pixels: Pixels) -> Pixels:
    """RGB in 8 or 16 bits. What is transparent is neutral, and so has no say."""
    if pixels.dtype.kind == "u" and (pixels[..., 3:] == np.iinfo(pixels.dtype).max).all():
        return pixels[..., :3]
    rgb = np.empty((*pixels.shape[:2], 3), np.uint16)
    for rows in bands(pixels):
        ink = (1 - to_unit(pixels[rows, :, :3])) * opacity(pixels[rows])[..., None]
        rgb[rows] = from_unit((1 - ink).clip(0, 1), rgb.dtype)
    return rgb


def _coarseness(size: Size) -> int:
    return math.ceil(max(math.sqrt(math.prod(size) / _LARGEST_AREA), max(size) / LARGEST_SIDE))


def _shifted(pixels: Pixels, shift: Singles, direction: Floats) -> Pixels:
    result = pixels.copy()
    for rows in bands(pixels):
        colors = to_unit(pixels[rows, :, :3]) + shift[rows, :, None] * direction
        result[rows, :, :3] = from_unit(colors.clip(0, 1), pixels.dtype)
    return result
