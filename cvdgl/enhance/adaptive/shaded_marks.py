"""Marks that are not flat, such as shaded game pieces or the lines of a compressed chart.

Shading and blending with a grey background change a colour's lightness and saturation, but hardly
its hue. So on a plain background, a narrow peak among the hues is a class.
"""

import numpy as np

from cvdgl.color.pixels import Floats
from cvdgl.enhance.adaptive.marks import Marks
from cvdgl.enhance.histogram import Palette


class Peaks:
    """What makes a peak of hue a class. Hues are in degrees, and spreads in encoded RGB."""

    PLAIN_SHARE = 0.3
    """The share of the area that one colour needs to be a plain background."""
    LEAST_SPREAD = 0.2
    """A duller colour has no clear hue."""
    WIDTH, SURROUNDINGS = 7, 20
    """Half of each."""
    SHARPNESS = (0.85, 0.95)
    """The shares of its surroundings that a peak holds at certainty 0 and 1."""
    LEAST_SHARE, LEAST_CLASSED = 1e-3, 0.95
    """The share of the area that a peak needs, and of the coloured area that all peaks need."""
    SAME_VIVIDNESS = 0.75
    """A flat mark with this share of a peak's spread already stands for it."""


def with_shaded_marks(marks: Marks, palette: Palette) -> Marks:
    """The marks, followed by one for each peak of hue that none of them stands for yet."""
    spreads = np.ptp(palette.rgb, axis=1)
    if palette.shares.max(initial=0) < Peaks.PLAIN_SHARE:
        return marks
    rgb, shares, spreads = (
        x[spreads > Peaks.LEAST_SPREAD] for x in (palette.rgb, palette.shares, spreads)
    )
    gaps = _hue_gaps(rgb, rgb)
    peaks = (gaps < Peaks.WIDTH) @ shares
    sharpness = peaks / ((gaps < Peaks.SURROUNDINGS) @ shares)
    found, certainties = [], []
    is_open = (sharpness > Peaks.SHARPNESS[0]) & (peaks > Peaks.LEAST_SHARE)
    # In a colour scale or a photo, many colours belong to no peak.
    if shares @ (gaps[is_open] < Peaks.WIDTH).any(axis=0) < Peaks.LEAST_CLASSED * shares.sum():
        return marks
    while is_open.any():
        top = (peaks * is_open).argmax()
        is_open &= gaps[top] > Peaks.SURROUNDINGS
        # Its most vivid shades stand for it.
        color = np.average(rgb, axis=0, weights=(gaps[top] < Peaks.WIDTH) * shares * spreads**4)
        is_vivid = np.ptp(marks.rgb, axis=1) > Peaks.SAME_VIVIDNESS * np.ptp(color)
        if not (_hue_gaps(color[None], marks.rgb[is_vivid]) < Peaks.WIDTH).any():
            found.append(color)
            certainties.append(np.interp(sharpness[top], Peaks.SHARPNESS, (0, 1)))
    rgb = np.vstack([marks.rgb, *found])
    return Marks(rgb, np.append(marks.certainty, certainties), marks.contacts)


def _hue_gaps(first: Floats, second: Floats) -> Floats:
    """The angles in degrees, around the RGB cube's grey axis, between the colours of two lists."""
    primaries = np.exp(2j * np.pi * np.arange(3) / 3)
    turns = np.outer(first @ primaries, np.conj(second @ primaries))
    return np.asarray(np.abs(np.angle(turns, deg=True)), np.float64)
