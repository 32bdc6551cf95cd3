"""Drawn desktops, with windows of several themes side by side, and faces to show in a call."""

from collections.abc import Iterator, Sequence
from functools import cache
from pathlib import Path
from typing import NamedTuple

import matplotlib
import numpy as np
from numpy.typing import NDArray
from PIL import Image
from skimage import data

from cvdgl.color.pixels import Pixels

import screens
from screen_palettes import Color, Theme

# Factors on linear red, green and blue: as photographed, brown, very dark, ruddy and sallow.
_TONES = ((1, 1, 1), (0.5, 0.38, 0.3), (0.16, 0.12, 0.1), (1, 0.75, 0.8), (0.85, 0.85, 0.65))
_WINDOW = (800, 400)


class Desktop(NamedTuple):
    """A drawn desktop, and its flat colours, each of which stands somewhere exactly."""

    pixels: Pixels
    colors: tuple[Color, ...]


class Face(NamedTuple):
    """A portrait, and which of its pixels are the face."""

    pixels: Pixels
    is_skin: NDArray[np.bool_]


def window(theme: Theme, *, is_diff: bool = False) -> Desktop:
    """A row of buttons in the theme's status colours, or a diff in their tints."""
    scene = (screens.diff if is_diff else screens.buttons)(theme, np.random.default_rng(0))
    pixels = np.full((*_WINDOW[::-1], 3), theme.background, np.uint8)
    pixels[: len(scene.pixels)] = scene.pixels
    return Desktop(pixels, (theme.background, *scene.classes))


def beside(*windows: Desktop) -> Desktop:
    pixels = np.hstack([each.pixels for each in windows])
    return Desktop(pixels, tuple(dict.fromkeys(c for each in windows for c in each.colors)))


def desktops(themes: Sequence[Theme]) -> Iterator[Desktop]:
    """Each theme's buttons beside the next theme's, and beside another's diff."""
    for index, theme in enumerate(themes):
        yield beside(window(theme), window(themes[index - 1]))
        yield beside(window(theme), window(themes[index - 3], is_diff=True))


@cache
def faces() -> list[Face]:
    """The two portraits among other packages' samples, each in five tones."""
    hopper = Image.open(Path(matplotlib.get_data_path()) / "sample_data/grace_hopper.jpg")
    found = []
    for pixels, (x, y), (across, down) in (
        (np.asarray(data.astronaut())[:400], (224, 122), (34, 44)),
        (np.asarray(hopper)[:400], (264, 240), (58, 72)),
    ):
        rows, columns = np.indices(pixels.shape[:2])
        is_skin = np.hypot((columns - x) / across, (rows - y) / down) < 1
        for tone in _TONES:
            toned = np.rint(pixels * np.array(tone) ** (1 / 2.2)).astype(np.uint8)
            found.append(Face(toned, is_skin))
    return found


def in_a_call(face: Face, desktop: Desktop) -> Face:
    """The portrait beside a desktop."""
    margin = ((0, 0), (0, desktop.pixels.shape[1]))
    return Face(np.hstack([face.pixels, desktop.pixels]), np.pad(face.is_skin, margin))
