"""Which colour differences the observer loses, and which way they are turned."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cvdgl.color import lab, srgb
from cvdgl.color.pixels import Floats
from cvdgl.color.transforms import ColorTransform, transform_pixels

# In encoded RGB: losses that vary by less are rounding. Raising it leaves more pictures untouched.
_LEAST_LOSS = 1e-4
_MOST_PAIRS = 8192  # enough to be steady from frame to frame
_TRIAL_CHI = 0.1  # small, so that only the direction of its effect counts
_SEED = 2018


class Directions(NamedTuple):
    """The unit vectors in RGB of greatest loss and of best visibility: the paper's e_d and e_c."""

    lost: Floats
    visible: Floats


def main_directions(colors: Floats, simulation: ColorTransform) -> Directions | None:
    """The directions for a list of colours. None if nothing is lost, or the same of each."""
    losses = colors - transform_pixels(colors[None], simulation)[0]
    if np.ptp(losses, axis=0).max() < _LEAST_LOSS:
        return None
    lost = np.linalg.eigh(np.cov(losses.T)).eigenvectors[:, -1]
    visible = np.cross(lost, srgb.LUMINANCE)
    return Directions(lost, visible / max(float(np.linalg.norm(visible)), 1e-9))


def adding_sign(colors: Floats, simulation: ColorTransform, directions: Directions) -> int:
    """The sign of chi with which lost differences add to those that the observer still sees.

    Colours are paired at random, whether they touch or not. All is judged in Lab, since in RGB a
    paler colour would pass for a bluer one.
    """
    colors = colors[pairing_order(len(colors))]
    simulated = transform_pixels(colors[None], simulation)[0]
    changes = _TRIAL_CHI * np.outer((colors - simulated) @ directions.lost, directions.visible)
    tried = transform_pixels((colors + changes).clip(0, 1)[None], simulation)[0]
    normal, seen, helped = np.diff(lab.from_pixels(np.array([colors, simulated, tried])), axis=1)
    agreement = ((helped - seen) * seen)[:, 1:].sum(axis=1)
    return 1 if loss_weights(*np.linalg.norm([normal, seen], axis=2)) @ agreement >= 0 else -1


def pairing_order(count: int) -> NDArray[np.intp]:
    """Random indices into a list of colours, in which each is paired with the next."""
    return np.random.RandomState(_SEED).permutation(count)[: _MOST_PAIRS + 1]


def loss_weights(normal: Floats, seen: Floats) -> Floats:
    """How much each pair counts, from its two contrasts: 1 if all is lost, and soon much less.

    Otherwise the strong edges that need no help, such as those with the paper, would decide.
    """
    return np.asarray(np.maximum(1 - seen**2 / np.maximum(normal**2, 1e-9), 0) ** 2)
