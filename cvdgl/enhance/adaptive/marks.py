"""From a census of tiles to the flat colours that a picture is drawn in, however rare they are."""

from dataclasses import dataclass
from typing import NamedTuple, Self, TypeAlias

import numpy as np
from numpy.typing import NDArray

from cvdgl.color import lab
from cvdgl.color.pixels import Floats
from cvdgl.enhance.fitting.sight import distances
from cvdgl.enhance.tile_census import FEWEST_HITS, Tiles

Codes: TypeAlias = NDArray[np.int64]
"""Colours as 0xBBGGRR."""

_MOST_MARKS, _MOST_CANDIDATES = 40, 160  # bound the work; the commonest are kept
_FEWEST_PIXELS, _SURE_PIXELS = 4, 12  # of evidence; a dot 8 pixels across gives about 25
_PIXELS_FOR_A_HIT = 2  # evidence from each probe that hit a background, beyond the fewest
_SOLID_PIXELS = 12  # in one tile: more than the blended edge of a stroke can have
_OUTSTANDING, _PLENTY = 0.5, 24  # an ink with this share of an end's pixels, and so many
_AREA_PIXELS = 240  # of evidence as a background: more than a dot or a letter gives
_MOST_AREAS = 12  # that are tried as the other side of a blend
_GREY_SPREAD = 16  # levels between the channels of a colour that still counts as grey
_LEAST_CONTRAST = 12  # levels between an ink and its background
_DIRECTIONS = 8  # steps along each channel, in the first, rough grouping of blends
_BLEND_SLACK, _BLEND_ANGLE = 3.0, 0.09  # levels, and radians, by which a blend may be off its line
_TWINS, _NEIGHBOURS = 3.0, 11.0  # CIE76: the same colour, and the next step of a gradient
_SAME_LEVELS = 6  # a mark that has changed by less is not new


@dataclass(frozen=True, eq=False)
class Marks:
    """The colours of text, lines, dots and flat areas, backgrounds included."""

    rgb: Floats
    """Encoded, from 0 to 1."""
    certainty: Floats
    """From 0 to 1. It is low for the steps of a gradient, and for chance matches in a photo."""
    contacts: NDArray[np.intp]
    """Rows of two indices: a colour, and one that it is drawn on."""

    def adds_to(self, earlier: Self) -> bool:
        """Whether there is a new colour here, or one on a new background."""
        new, old = self._pairs(least_certainty=1), earlier._pairs(least_certainty=0)
        gaps = np.abs(new[:, None] - old).max(axis=2).min(axis=1, initial=1)
        return bool((gaps > _SAME_LEVELS / 255).any())

    def _pairs(self, least_certainty: float) -> Floats:
        """Each colour with itself and with each of its backgrounds, in rows of six numbers."""
        pairs = np.vstack([np.arange(len(self.rgb)).repeat(2).reshape(-1, 2), self.contacts])
        colors: Floats = self.rgb[pairs[self.certainty[pairs].min(axis=1) >= least_certainty]]
        return colors.reshape(-1, 6)


class _Strokes(NamedTuple):
    """Inks on backgrounds, and how many pixels bear each out."""

    ink: Codes
    background: Codes
    pixels: Floats

    def only(self, chosen: NDArray[np.intp] | NDArray[np.bool_]) -> "_Strokes":
        return _Strokes(self.ink[chosen], self.background[chosen], self.pixels[chosen])

    def joined(self, other: "_Strokes") -> "_Strokes":
        return _Strokes(
            np.append(self.ink, other.ink),
            np.append(self.background, other.background),
            np.append(self.pixels, other.pixels),
        )

    @property
    def offsets(self) -> Floats:
        return _levels(self.ink) - _levels(self.background)


def find_marks(tiles: Tiles) -> Marks:
    fills, fill_pixels = _fills(tiles)
    areas = fills[fill_pixels >= _AREA_PIXELS]
    tiles = tiles.compress(tiles[:, 3] > 0, axis=0)
    second_inks = tiles[:, 2] * (tiles[:, 2] != tiles[:, 1])
    strokes, is_solid = _counted(np.append(tiles[:, 1], second_inks), np.tile(tiles[:, 0], 2))
    # Where two coloured areas merely touch, neither is the other's background.
    colored = areas[np.ptp(_levels(areas), axis=1) > _GREY_SPREAD]
    is_border = is_solid & np.isin(strokes.ink, colored) & np.isin(strokes.background, colored)
    cores = _ends_of_rays(_counted(tiles[:, 3], tiles[:, 0])[0])
    thin = _without_blends(strokes.only(~is_border), cores, areas[:_MOST_AREAS])
    # The end of a line of blends may be a stray pixel of a photo, so the commonest ink stays too.
    drawn = thin.joined(strokes.only((is_solid | _is_commonest(strokes, thin)) & ~is_border))

    codes, pixels = _totals(np.append(fills, drawn.ink), np.append(fill_pixels, drawn.pixels))
    codes, pixels = codes[:_MOST_CANDIDATES], pixels[:_MOST_CANDIDATES]
    rgb = _levels(codes) / 255
    apart = distances(lab.from_pixels(rgb).astype(np.float32))
    certainty = _certainty(pixels, apart)
    leader = (apart < _TWINS).argmax(axis=1) if len(codes) else codes
    kept = np.flatnonzero((leader == np.arange(len(codes))) & (certainty > 0))[:_MOST_MARKS]

    index_of = {code: index for index, each in enumerate(kept) for code in codes[leader == each]}
    pairs = zip(drawn.ink, drawn.background, strict=True)
    contacts = {(index_of[a], index_of[b]) for a, b in pairs if a in index_of and b in index_of}
    return Marks(rgb[kept], certainty[kept], np.array(sorted(contacts), np.intp).reshape(-1, 2))


def _fills(tiles: Tiles) -> tuple[Codes, Floats]:
    words, counts = np.unique(tiles[:, 0], return_counts=True)
    evidence = counts * (_PIXELS_FOR_A_HIT * ((words >> 24) - FEWEST_HITS) + 0.1)
    return _totals(words.astype(np.int64) & 0xFFFFFF, evidence)


def _totals(codes: Codes, pixels: Floats) -> tuple[Codes, Floats]:
    """Each colour once with the sum of its pixels, the commonest first."""
    codes, which = np.unique(codes, return_inverse=True)
    totals = np.bincount(which, pixels).astype(np.float64)
    order = np.argsort(-totals, kind="stable")
    return codes[order], totals[order]


def _certainty(pixels: Floats, apart: NDArray[np.float32]) -> Floats:
    evidence = (pixels - _FEWEST_PIXELS) / (_SURE_PIXELS - _FEWEST_PIXELS)
    # A colour among five like it is a step of a gradient. Far rarer ones do not count.
    alike = ((apart < _NEIGHBOURS) * np.minimum(1, 4 * pixels / pixels[:, None])).sum(axis=1)
    certainty: Floats = evidence.clip(0, 1) * ((5 - alike) / 2).clip(0, 1)
    return certainty


def _counted(inks: Tiles, backgrounds: Tiles) -> tuple[_Strokes, NDArray[np.bool_]]:
    """From the words of tiles: each ink on each background, and whether it is solid in any."""
    inks, backgrounds = inks[inks > 0], backgrounds[inks > 0]
    keys = (backgrounds.astype(np.int64) & 0xFFFFFF) << 24 | inks & 0xFFFFFF
    pairs, which = np.unique(keys, return_inverse=True)
    counts = inks >> 24
    strokes = _Strokes(pairs & 0xFFFFFF, pairs >> 24, np.bincount(which, counts).astype(float))
    is_solid = np.bincount(which, counts >= _SOLID_PIXELS) > 0
    stands_out = np.abs(strokes.offsets).max(axis=1) >= _LEAST_CONTRAST
    return strokes.only(stands_out), is_solid[stands_out]


def _ends_of_rays(strokes: _Strokes) -> _Strokes:
    """Of inks that lie roughly one way from a background, the furthest, with the pixels of all."""
    offsets = strokes.offsets
    lengths = np.linalg.norm(offsets, axis=1)
    order = np.argsort(-lengths, kind="stable")
    steps = np.rint(_DIRECTIONS * (offsets / lengths[:, None] + 1)).astype(np.int64)
    rays = (strokes.background << 24 | steps @ (1 << 16, 1 << 8, 1))[order]
    strokes = strokes.only(order)
    _, ends, ray = np.unique(rays, return_index=True, return_inverse=True)
    pixels = np.bincount(ray, strokes.pixels).astype(float)
    commonest = np.argsort(-pixels, kind="stable")[:_MOST_CANDIDATES]
    return strokes.only(ends)._replace(pixels=pixels).only(commonest)


def _without_blends(strokes: _Strokes, cores: _Strokes, areas: Codes) -> _Strokes:
    """Anti-aliasing puts colours all along the line from a background to an ink: its end is kept.

    The end is credited with the pixels of its blends. It may be one of `cores`, which are pixels
    that match no neighbour. Or it may be the colour of an area, since inside a bold letter the
    letter is the background, and little of the page is in view.
    """
    strokes = _ends_of_rays(strokes)
    if len(strokes.ink) == 0:
        return strokes
    ends = strokes.joined(cores)
    others = np.append(ends.ink, areas)
    # Expanded into products, so that no array has a vector for each pair.
    inks, backgrounds, offsets = _levels(others), _levels(strokes.background), strokes.offsets
    squares = (inks**2).sum(axis=1) + (backgrounds**2).sum(axis=1)[:, None]
    reaches = np.sqrt(squares - 2 * backgrounds @ inks.T + 1e-6)
    along = (offsets @ inks.T - (offsets * backgrounds).sum(axis=1)[:, None]) / reaches
    lengths = np.linalg.norm(offsets, axis=1)
    slack = _BLEND_SLACK + _BLEND_ANGLE * lengths
    leads_to = (along > 0) & (along**2 >= (lengths**2 - slack**2)[:, None])
    leads_to[:, : len(ends.ink)] &= ends.background == strokes.background[:, None]
    return strokes._replace(ink=others[(leads_to * reaches).argmax(axis=1)])


def _is_commonest(strokes: _Strokes, ends: _Strokes) -> NDArray[np.bool_]:
    """Whether each stroke has much of the evidence of the end that lies most nearly its way."""
    result = strokes.pixels >= _PLENTY
    if result.any() and len(ends.ink):
        ways = ends.offsets / np.linalg.norm(ends.offsets, axis=1, keepdims=True)
        common = strokes.only(result)
        is_on = common.background[:, None] == ends.background
        nearest = (common.offsets @ ways.T * is_on).argmax(axis=1)
        result[result.copy()] = common.pixels >= _OUTSTANDING * ends.pixels[nearest]
    return result


def _levels(codes: Codes) -> Floats:
    return np.asarray(codes[:, None] >> np.array([0, 8, 16]) & 255, np.float64)
