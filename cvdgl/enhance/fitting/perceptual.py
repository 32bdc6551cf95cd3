"""Smooth stand-ins for CIEDE2000 and for WCAG's contrast ratio, with their derivatives."""

import numpy as np

from cvdgl.color.pixels import Singles
from cvdgl.enhance.fitting.differentiable import Differentiated

_LIGHTNESS_WEIGHT, _CHROMA_WEIGHT = 0.015, 0.045  # those of CIEDE2000's S_L and S_C
_FLARE = 0.05  # WCAG 2 adds this to both luminances
_BLACK_SLOPE = 27 / 24389  # luminance for each unit of L*, below L* = 8


def compressed(lab: Singles) -> Differentiated:
    """Converts Lab to "compressed Lab", in which plain distances are near those of CIEDE2000.

    It shrinks high chroma and both ends of lightness, by the integrals of 1 / S_C and 1 / S_L.
    """
    from_middle = lab[..., :1] - 50
    stretch = _LIGHTNESS_WEIGHT * np.abs(from_middle)
    color = lab[..., 1:]
    chroma = _CHROMA_WEIGHT * np.sqrt((color * color).sum(axis=-1, keepdims=True) + 0.01)
    across, along = np.log1p(chroma) / chroma, 1 / (1 + chroma)

    def pull_back(gradient: Singles) -> Singles:
        hue = color * (_CHROMA_WEIGHT / chroma)
        outwards = (gradient[..., 1:] * hue).sum(axis=-1, keepdims=True)
        by_color = across * gradient[..., 1:] + (along - across) * outwards * hue
        by_lightness = gradient[..., :1] / (1 + stretch)
        return np.concatenate([by_lightness, by_color], axis=-1)

    lightness = np.copysign(np.log1p(stretch) / _LIGHTNESS_WEIGHT, from_middle)
    return np.concatenate([lightness, across * color], axis=-1), pull_back


def log_luminance(lightness: Singles) -> tuple[Singles, Singles]:
    """The log of luminance plus flare for each L*, and its slope.

    The difference between two such logs is the log of their contrast ratio.
    """
    root = (np.maximum(lightness, 8) + 16) / 116
    luminance = root * root * root + np.minimum(lightness - 8, 0) * _BLACK_SLOPE + _FLARE
    return np.log(luminance), np.asarray(3 / 116 * root * root / luminance)
