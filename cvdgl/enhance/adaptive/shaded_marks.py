"""Marks that are not flat, such as shaded game pieces or the lines of a compressed chart.

Shading and blending with a grey background change a colour's lightness and saturation, but hardly
its hue. So on a plain background, a narrow peak among the hues is a class.
"""

import numpy as np

from cvdgl.color.pixels import Floats
from cvdgl.enhance.adaptive.marks import Marks
from cvdgl.enhance.adaptive.palette import Palette

_PLAIN_SHARE = 0.3  # of the area, that one colour must have to be a plain background
_LEAST_SPREAD = 0.2  # between the encoded channels, for a colour to have a clear hue
_PEAK, _SURROUNDINGS = 7, 20  # degrees of hue, either way
_LEAST_PEAK_SHARE = 1e-3  # of the area
_VAGUE, _SHARP = 0.85, 0.95  # shares of its surroundings that a peak holds
_LEAST_CLASSED = 0.95  # of the coloured area, that must lie in sharp peaks
_SAME_VIVIDNESS = 0.75  # a flat mark with this much of a peak's spread already stands for it


def with_shaded_marks(marks: Marks, palette: Palette) -> Marks:
    spreads = np.ptp(palette.rgb, axis=1)
    if palette.shares.max(initial=0) < _PLAIN_SHARE:
        return marks
    rgb, shares, spreads = (
        x[spreads > _LEAST_SPREAD] for x in (palette.rgb, palette.shares, spreads)
    )
    gaps = _hue_gaps(rgb, rgb)
    peaks = (gaps < _PEAK) @ shares
    sharpness = peaks / ((gaps < _SURROUNDINGS) @ shares)
    found, certainties = [], []
    is_open = (sharpness > _VAGUE) & (peaks > _LEAST_PEAK_SHARE)
    # In a colour scale or a photo, many colours belong to no peak.
    if shares @ (gaps[is_open] < _PEAK).any(axis=0) < _LEAST_CLASSED * shares.sum():
        return marks
    while is_open.any():
        top = (peaks * is_open).argmax()
        is_open &= gaps[top] > _SURROUNDINGS
        color = np.average(rgb, axis=0, weights=(gaps[top] < _PEAK) * shares * spreads**4)
        is_vivid = np.ptp(marks.rgb, axis=1) > _SAME_VIVIDNESS * np.ptp(color)
        if not (_hue_gaps(color[None], marks.rgb[is_vivid]) < _PEAK).any():
            found.append(color)
            certainties.append(np.interp(sharpness[top], (_VAGUE, _SHARP), (0, 1)))
    rgb = np.vstack([marks.rgb, *found])
    return Marks(rgb, np.append(marks.certainty, certainties), marks.contacts)


def _hue_gaps(first: Floats, second: Floats) -> Floats:
    """In degrees around the grey axis of the encoded cube, between each of two lists."""
    primaries = np.exp(2j * np.pi * np.arange(3) / 3)
    turns = np.outer(first @ primaries, np.conj(second @ primaries))
    return np.asarray(np.abs(np.angle(turns, deg=True)), np.float64)
