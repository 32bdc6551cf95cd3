"""Takes back what the scales together have added beyond the contrast that was lost.

A scale never weakens an edge, and encoded RGB understates how strongly blue differs from yellow.
So the whole result is checked once more: in Lab, over colours paired at random.
"""

import numpy as np

from cvdgl.color import lab
from cvdgl.color.pixels import Floats
from cvdgl.color.transforms import ColorTransform, transform_pixels
from cvdgl.enhance.yoshi2.directions import loss_weights, pairing_order

# The shares of the change that are tried. A higher first one takes back less.
_SHARES = np.linspace(0.2, 1, 9)
# Shares whose error is about this fraction above the least are blended in, so that like frames get
# like shares. Raising it blurs the choice.
_TOLERANCE = 0.03
# Too much contrast counts as this share of as much too little. Raising it leaves faint figures
# faint.
_EXCESS = 0.6


def best_share(colors: Floats, changes: Floats, simulation: ColorTransform) -> float:
    """The share of `changes` that brings the observer's contrasts nearest to the normal ones.

    `colors` is a list, with a change for each.
    """
    order = pairing_order(len(colors))
    colors, changes = colors[order], changes[order]

    def seen(share: float) -> Floats:
        return _contrasts(
            transform_pixels((colors + share * changes).clip(0, 1)[None], simulation)[0]
        )

    normal = _contrasts(colors)
    weights = loss_weights(normal, seen(0))
    misses = np.array([seen(share) - normal for share in _SHARES])
    errors = np.where(misses > 0, _EXCESS * misses, misses) ** 2 @ weights + 1e-9
    return float(np.average(_SHARES, weights=np.exp((1 - errors / errors.min()) / _TOLERANCE)))


def _contrasts(colors: Floats) -> Floats:
    """The CIE76 distance of each colour from the next."""
    return np.asarray(np.linalg.norm(np.diff(lab.from_pixels(colors), axis=0), axis=1))
