"""Scores the harm that a recoloring does on a desktop, as the observer of scoring.py would see it.

It shares no code with cvdgl. Distances are scikit-image's CIEDE2000.
"""

import itertools
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from desktops import Desktop, Face, beside, desktops, faces, in_a_call, window
from skimage.color import deltaE_ciede2000

from scoring import Array, seen, to_lab
from screen_palettes import Theme
from screen_scoring import SEPARATE, Recolor, distances

DIFFERENT, CONFUSED = 25, 10
CLEAR, MERGED = 35, 20
GREY_CHROMA, UNNATURAL, JUMP = 12, 6, 5
_FRAMES_A_TAB = 16


class DesktopScore(NamedTuple):
    """How a method does over many desktops. Each figure is a share, from 0 to 1."""

    parted: float
    """Of the pairs that are 25 apart, and were seen under 10 apart: they end 12 or more apart."""
    merged: float
    """Of desktops: a pair that was seen 35 apart ends under 20 apart."""
    greyed: float
    """Of desktops: a strong red ends with a chroma under 12."""
    discolored: float
    """Of faces, alone and in a call: a tenth of the face ends over 6 from any natural look."""
    restless: float
    """Of changes of tab: a colour of the window beside it moves by over 5."""


class Judge:
    """One observer's verdicts on recolored desktops."""

    def __init__(self, kind: str, severity: float) -> None:
        self._observer = kind, severity

    def views(self, desktop: Desktop, result: Array) -> tuple[Array, Array, Array]:
        """The desktop's colours in Lab: for normal vision, unaided, and recolored."""
        old = np.array(desktop.colors, np.uint8)
        places = [(desktop.pixels == color).all(axis=2).argmax() for color in old]
        new = result.reshape(-1, 3)[places]
        return to_lab(old), seen(old, *self._observer), seen(new, *self._observer)

    def flat_colors(self, desktop: Desktop, result: Array) -> tuple[list[bool], bool, bool]:
        """Whether each confused pair is parted, whether any is merged, and any red greyed."""
        views = self.views(desktop, result)
        meant, was, now = (distances(list(each)) for each in views)
        _, a, b = views[0].T
        is_alarm = (a > 40) & (b > 15) & (a > b)
        return (
            list(now[(meant >= DIFFERENT) & (was < CONFUSED)] >= SEPARATE),
            bool(np.any(now[was >= CLEAR] < MERGED)),
            bool(np.any(np.linalg.norm(views[2][is_alarm, 1:], axis=1) < GREY_CHROMA)),
        )

    def is_discolored(self, face: Face, result: Array) -> bool:
        """A natural look lies between the unaided one and the normal one, or one just as vivid."""
        old, new = face.pixels[face.is_skin][::9], result[face.is_skin][::9]
        normal, unaided, aided = to_lab(old), seen(old, *self._observer), seen(new, *self._observer)
        full, dull = (np.linalg.norm(x[:, 1:], axis=1, keepdims=True) for x in (normal, unaided))
        vivid = np.hstack([normal[:, :1], unaided[:, 1:] * full / dull.clip(1)])
        looks = np.concatenate([np.linspace(unaided, end, 5) for end in (normal, vivid)])
        gaps = deltaE_ciede2000(looks, np.broadcast_to(aided, looks.shape)).min(axis=0)
        return bool(np.mean(gaps > UNNATURAL) >= 0.1)

    def jumps(self, still: Desktop, tabs: Sequence[Desktop], sequence: Recolor) -> Array:
        """How far the still window's colours move, at most, with each change of tab beside it."""
        looks = []
        for tab in tabs:
            frame = beside(still, tab).pixels[::2, ::2].copy()
            *_, result = (sequence(frame) for _ in range(_FRAMES_A_TAB))
            looks.append(self.views(Desktop(frame, still.colors), result)[2])
        return np.asarray(deltaE_ciede2000(np.array(looks[:-1]), np.array(looks[1:])).max(axis=1))


def score_desktops(
    themes: Sequence[Theme], begin: Callable[[], Recolor], kind: str, severity: float
) -> DesktopScore:
    """`begin` gives a recoloring that has seen no picture yet, and takes a sequence of frames."""
    judge, drawn = Judge(kind, severity), list(desktops(themes))
    parted, merged, greyed = zip(
        *(judge.flat_colors(each, begin()(each.pixels)) for each in drawn), strict=True
    )
    portraits = [*faces(), *map(in_a_call, faces() * 2, itertools.cycle(drawn))]
    discolored = [judge.is_discolored(each, begin()(each.pixels)) for each in portraits]
    tabs = [window(theme, is_diff=index % 3 == 2) for index, theme in enumerate(themes)]
    jumps = np.concatenate([judge.jumps(window(each), tabs, begin()) for each in themes[:2]])
    shares = (np.concatenate(parted), merged, greyed, discolored, jumps > JUMP)
    return DesktopScore(*(float(np.mean(each)) for each in shares))
