"""From the inks that tiles report to the colours that were really drawn, and on what."""

from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from cvdgl.color.pixels import Floats, from_numbers
from cvdgl.enhance.tile_census import Tiles

Codes: TypeAlias = NDArray[np.int64]
"""Colours as 0xBBGGRR."""

_MOST_RAYS = 160  # bounds the work; the commonest are kept
_SOLID_PIXELS = 12  # in one tile: more than the blended edge of a stroke can have
_OUTSTANDING, _PLENTY = 0.5, 24  # a blend with this share of its end's pixels, and so many, stays
_MOST_AREAS = 12  # that are tried as the other side of a blend
_GREY_SPREAD = 16  # levels between the channels of a colour that still counts as grey
_LEAST_CONTRAST = 12  # levels between an ink and its background
_LEAST_COVERAGE = 0.55  # a fainter ink tells too little of the way to its full colour
_DIRECTIONS = 8  # steps along each channel, in the first, rough grouping of blends
_BLEND_SLACK, _BLEND_ANGLE = 3.0, 0.09  # levels, and radians, by which a blend may be off its line


class Strokes(NamedTuple):
    """Inks on backgrounds, and how many pixels bear each out."""

    ink: Codes
    background: Codes
    pixels: Floats

    def only(self, chosen: NDArray[np.intp] | NDArray[np.bool_]) -> "Strokes":
        return Strokes(self.ink[chosen], self.background[chosen], self.pixels[chosen])

    def joined(self, other: "Strokes") -> "Strokes":
        return Strokes(
            np.append(self.ink, other.ink),
            np.append(self.background, other.background),
            np.append(self.pixels, other.pixels),
        )

    @property
    def offsets(self) -> Floats:
        return levels_of(self.ink) - levels_of(self.background)


def find_strokes(tiles: Tiles, areas: Codes) -> Strokes:
    """`areas` are the colours that fill many tiles, the commonest first."""
    tiles = tiles.compress(tiles[:, 3] > 0, axis=0)
    second_inks = tiles[:, 2] * (tiles[:, 2] != tiles[:, 1])
    strokes, is_solid = _counted(
        np.append(_deepened_inks(tiles), second_inks), np.tile(tiles[:, 0], 2)
    )
    # Where two coloured areas merely touch, neither is the other's background.
    colored = areas[np.ptp(levels_of(areas), axis=1) > _GREY_SPREAD]
    is_border = is_solid & np.isin(strokes.ink, colored) & np.isin(strokes.background, colored)
    thin = _without_blends(strokes.only(~is_border), areas[:_MOST_AREAS])
    # The end of a line of blends may be a stray pixel of a photo, so the commonest ink stays too.
    return thin.joined(strokes.only((is_solid | _is_commonest(strokes, thin)) & ~is_border))


def _deepened_inks(tiles: Tiles) -> Tiles:
    """In thin text no flat pixel has the full colour, but one further along its line may."""
    inks = tiles[:, 1].copy()
    is_thin = (inks > 0) & (inks >> 24 < _SOLID_PIXELS) & ((inks ^ tiles[:, 3]) << 8 > 0)
    words = tiles.compress(is_thin, axis=0)
    levels = words.astype("<u4").view(np.uint8).reshape(-1, 4, 4)[..., :3].astype(np.float32)
    ink, core = levels[:, 1] - levels[:, 0], levels[:, 3] - levels[:, 0]
    lengths = np.linalg.norm(ink, axis=1)
    reaches = np.linalg.norm(core, axis=1)
    along = np.einsum("tk,tk->t", ink, core) / reaches
    is_core = _is_in_line(lengths, along) & (lengths > _LEAST_COVERAGE * reaches)
    deepened = words[:, 1] & 0xFF000000 | words[:, 3] & 0xFFFFFF
    inks[is_thin] = np.where(is_core, deepened, words[:, 1])
    return inks


def _is_in_line(lengths: Floats, along: Floats) -> NDArray[np.bool_]:
    """Whether offsets of these lengths, which go so far along a line, lie on it."""
    slack = _BLEND_SLACK + _BLEND_ANGLE * lengths
    return (along > 0) & (along**2 >= lengths**2 - slack**2)


def _counted(inks: Tiles, backgrounds: Tiles) -> tuple[Strokes, NDArray[np.bool_]]:
    """From the words of tiles: each ink on each background, and whether it is solid in any."""
    inks, backgrounds = inks[inks > 0], backgrounds[inks > 0]
    keys = (backgrounds.astype(np.int64) & 0xFFFFFF) << 24 | inks & 0xFFFFFF
    pairs, which = np.unique(keys, return_inverse=True)
    counts = inks >> 24
    strokes = Strokes(pairs & 0xFFFFFF, pairs >> 24, np.bincount(which, counts).astype(float))
    is_solid = np.bincount(which, counts >= _SOLID_PIXELS) > 0
    stands_out = np.abs(strokes.offsets).max(axis=1) >= _LEAST_CONTRAST
    return strokes.only(stands_out), is_solid[stands_out]


def _ends_of_rays(strokes: Strokes) -> Strokes:
    """Of inks that lie roughly one way from a background, the furthest, with the pixels of all."""
    offsets = strokes.offsets
    lengths = np.linalg.norm(offsets, axis=1)
    order = np.argsort(-lengths, kind="stable")
    steps = np.rint(_DIRECTIONS * (offsets / lengths[:, None] + 1)).astype(np.int64)
    rays = (strokes.background << 24 | steps @ (1 << 16, 1 << 8, 1))[order]
    strokes = strokes.only(order)
    _, ends, ray = np.unique(rays, return_index=True, return_inverse=True)
    pixels = np.bincount(ray, strokes.pixels).astype(float)
    commonest = np.argsort(-pixels, kind="stable")[:_MOST_RAYS]
    return strokes.only(ends)._replace(pixels=pixels).only(commonest)


def _without_blends(strokes: Strokes, areas: Codes) -> Strokes:
    """Anti-aliasing puts colours all along the line from a background to an ink: its end is kept.

    The end is credited with the pixels of its blends. It may be the colour of an area, since
    inside a bold letter the letter is the background, and little of the page is in view.
    """
    strokes = _ends_of_rays(strokes)
    if len(strokes.ink) == 0:
        return strokes
    others = np.append(strokes.ink, areas)
    # Expanded into products, so that no array has a vector for each pair.
    inks, backgrounds, offsets = levels_of(others), levels_of(strokes.background), strokes.offsets
    squares = (inks**2).sum(axis=1) + (backgrounds**2).sum(axis=1)[:, None]
    reaches = np.sqrt(squares - 2 * backgrounds @ inks.T + 1e-6)
    along = (offsets @ inks.T - (offsets * backgrounds).sum(axis=1)[:, None]) / reaches
    lengths = np.linalg.norm(offsets, axis=1)
    leads_to = _is_in_line(lengths[:, None], along)
    leads_to[:, : len(lengths)] &= strokes.background == strokes.background[:, None]
    return strokes._replace(ink=others[(leads_to * reaches).argmax(axis=1)])


def _is_commonest(strokes: Strokes, ends: Strokes) -> NDArray[np.bool_]:
    """Whether each stroke has much of the evidence of the end that lies most nearly its way."""
    result = strokes.pixels >= _PLENTY
    if result.any() and len(ends.ink):
        ways = ends.offsets / np.linalg.norm(ends.offsets, axis=1, keepdims=True)
        common = strokes.only(result)
        is_on = common.background[:, None] == ends.background
        nearest = (common.offsets @ ways.T * is_on).argmax(axis=1)
        result[result.copy()] = common.pixels >= _OUTSTANDING * ends.pixels[nearest]
    return result


def levels_of(codes: Codes) -> Floats:
    return np.ascontiguousarray(from_numbers(codes.astype(np.int32))[:, ::-1], np.float64)
