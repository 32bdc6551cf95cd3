"""The colours that a chart was drawn with, and where they are.

Anti-aliasing shows in two ways. At an edge, a pixel lies between its two neighbours. Along a thin
line it does not, but its colour is a mix of others of the chart, and makes no area or stroke.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cvdgl.audit.unblended import Sample, unblended
from cvdgl.color import lab
from cvdgl.color.pixels import Floats, Pixels, size_of

_Indices = NDArray[np.intp]

_SAME, _SAME_IF_NOISY = 3, 9  # in Lab, with chroma at half weight
_OFF_THE_MIX, _OFF_THE_MIX_IF_NOISY, _FRINGE = 4, 32, 75  # in levels
_VEILED = 0.25  # what shows of a colour through a legend, or in a faint band around its line
_FEWEST_PIXELS, _LEAST_SHARE = 10, 1e-5
_MOST_CANDIDATES, _MOST_COLORS = 400, 24
_PLACES_COMPARED = 600


@dataclass(frozen=True, eq=False)
class Chart:
    colors: Pixels
    """By area, so the background comes first."""
    places: list[_Indices]
    """For each colour, rows of x and y."""
    is_exact: bool
    """Not so after JPEG, or where lines are too thin to fill a pixel."""

    def box(self, index: int) -> tuple[int, int, int, int]:
        (left, top), (right, bottom) = (
            self.places[index].min(axis=0),
            self.places[index].max(axis=0),
        )
        return int(left), int(top), int(right) + 1, int(bottom) + 1

    def meeting_place(self, first: int, second: int) -> tuple[int, int]:
        one, other = (
            each[:: math.ceil(len(each) / _PLACES_COMPARED)]
            for each in (self.places[first], self.places[second])
        )
        i, j = np.divmod(((one[:, None] - other) ** 2).sum(axis=-1).argmin(), len(other))
        x, y = (one[i] + other[j]) // 2
        return int(x), int(y)


class _Tally(NamedTuple):
    """Of each distinct colour in the sample."""

    colors: Pixels
    areas: Floats
    solid: Floats
    stroke: Floats


class _Candidate(NamedTuple):
    color: Pixels
    members: _Indices
    area: float
    is_firm: bool
    """It makes areas or strokes."""
    is_exact: bool
    """Much of it has the very same value, as drawing gives, and no lossy format keeps."""


def find_chart(picture: Pixels) -> Chart | None:
    """None for a picture of continuous tones."""
    width, height = size_of(picture)
    sample, area = unblended(picture), width * height
    tally, kinds = _tallied(picture, sample)
    candidates = _candidates(tally, min(max(_FEWEST_PIXELS, _LEAST_SHARE * area), area / 100))
    kept = _without_mixes(candidates) if candidates else []
    if not 0 < len(kept) <= _MOST_COLORS or not _accounts_for(kept, tally, area):
        return None
    spots = (sample.places[np.isin(kinds, each.members)] for each in kept)
    places = [np.column_stack(np.divmod(each, width)[::-1]) for each in spots]
    is_exact = all(each.is_exact and (each.is_firm or not np.ptp(each.color)) for each in kept)
    return Chart(np.array([each.color for each in kept]), places, is_exact)


def _tallied(picture: Pixels, sample: Sample) -> tuple[_Tally, _Indices]:
    _, firsts, kinds = np.unique(sample.numbers, return_index=True, return_inverse=True)
    colors = picture[np.divmod(sample.places[firsts], picture.shape[1])]
    sums = (
        np.asarray(np.bincount(kinds, sample.weights * each), np.float64)
        for each in (1, sample.is_solid, sample.is_stroke)
    )
    return _Tally(colors, *sums), kinds


def _candidates(tally: _Tally, fewest: float) -> list[_Candidate]:
    """The commonest colour takes all that is nearly the same, then the next, and so on."""
    areas, left = tally.areas, np.argsort(-tally.areas, kind="stable")
    places = (lab.from_pixels(tally.colors[left]) * (1, 0.5, 0.5)).astype(np.float32)
    candidates = []
    for _ in range(_MOST_CANDIDATES):
        if not len(left):
            break
        seed, apart = left[0], np.einsum("ij,ij->i", places - places[0], places - places[0])
        is_exact = areas[seed] >= max(fewest / 2, 0.3 * areas[left[apart < _SAME**2]].sum())
        is_near = apart < (_SAME if is_exact else _SAME_IF_NOISY) ** 2
        members, left, places = left[is_near], left[~is_near], places[~is_near]
        if (area := areas[members].sum()) >= fewest:
            is_solid = tally.solid[members].sum() >= max(fewest / 2, 0.05 * area)
            is_firm = is_solid or (is_exact and tally.stroke[seed] >= max(3 * fewest, 0.2 * area))
            candidates.append(_Candidate(tally.colors[seed], members, area, is_firm, is_exact))
    return sorted(candidates, key=lambda each: -each.area)


def _without_mixes(candidates: list[_Candidate]) -> list[_Candidate]:
    """A line's true colour is the farthest from the background, so those are judged first."""
    background, *rest = candidates
    rest.sort(key=lambda each: -np.linalg.norm(each.color - background.color.astype(float)))
    kept = [background]
    for candidate in sorted(rest, key=lambda each: not each.is_firm):
        if len(kept) <= 2 * _MOST_COLORS and not _is_mix(candidate, kept):
            kept.append(candidate)
    kept = [each for each in kept if not _is_fringe(each, kept)]
    return sorted(kept, key=lambda each: -each.area)


def _is_mix(candidate: _Candidate, kept: list[_Candidate]) -> bool:
    colors = np.array([each.color for each in kept], np.float64)
    color, background = candidate.color, colors[:1]
    if candidate.is_firm:
        faint = background + _VEILED * (colors - background)
        return _distance(color, background, faint) <= _OFF_THE_MIX
    if not candidate.is_exact:
        return _distance(color, colors, colors) <= _OFF_THE_MIX_IF_NOISY
    # A hairline may also lie over a veiled colour.
    firm = colors[[each.is_firm for each in kept]]
    veiled = [background + share * (firm - background) for share in np.linspace(0, _VEILED, 11)]
    return _distance(color, np.vstack([colors, *veiled]), colors) <= _OFF_THE_MIX


def _is_fringe(candidate: _Candidate, kept: list[_Candidate]) -> bool:
    """JPEG and resizing ring around a colour."""
    reach = _OFF_THE_MIX_IF_NOISY if candidate.is_firm else _FRINGE
    return not (candidate.is_exact and candidate.is_firm) and any(
        other.area > 4 * candidate.area
        and np.linalg.norm(other.color.astype(float) - candidate.color) < reach
        for other in kept[1:]
    )


def _distance(color: Pixels, starts: Floats, ends: Floats) -> float:
    """To the nearest of the lines from any start to any end."""
    ways, offsets = ends - starts[:, None], color - starts[:, None]
    shares = (offsets * ways).sum(axis=-1) / np.maximum((ways**2).sum(axis=-1), 1)
    return float(np.linalg.norm(shares.clip(0, 1)[..., None] * ways - offsets, axis=-1).min())


def _accounts_for(kept: list[_Candidate], tally: _Tally, area: int) -> bool:
    """Whether most of the picture has these colours, and no smooth ramp has others."""
    colors = tally.colors.astype(np.int16)
    is_kept = np.any([(np.abs(colors - each.color) <= 4).all(axis=1) for each in kept], axis=0)
    solid = tally.solid.copy()
    solid[kept[0].members] = 0
    has_ramps = solid[~is_kept].sum() > max(0.004 * area, 0.25 * solid.sum())
    return bool(tally.areas[is_kept].sum() > tally.areas.sum() / 2 and not has_ramps)
