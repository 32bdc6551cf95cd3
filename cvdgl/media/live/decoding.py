"""From FFmpeg's frames, of a camera or a file, to upright BGRA."""

from fractions import Fraction
from typing import TYPE_CHECKING

import numpy as np

from cvdgl.media.live.source import Frame

if TYPE_CHECKING:
    from av import VideoFrame

_UNSPECIFIED, _TALLEST_STANDARD_DEFINITION = 2, 576
_QUARTER_TURNS = {1: ["cclock"], 2: ["cclock", "cclock"], 3: ["clock"]}


def to_frame(decoded: "VideoFrame", pixel_aspect: Fraction | None = None) -> Frame:
    # As players do, take untagged high definition for BT.709.
    is_guessed = (
        decoded.colorspace == _UNSPECIFIED and decoded.height > _TALLEST_STANDARD_DEFINITION
    )
    bgra = decoded.reformat(
        width=max(1, round(decoded.width * (pixel_aspect or 1))),
        format="bgra",
        src_colorspace="itu709" if is_guessed else None,
    )
    if turns := _QUARTER_TURNS.get(round(decoded.rotation / 90) % 4):
        bgra = _turned(bgra, turns)
    return Frame(np.ascontiguousarray(bgra.to_ndarray()))


def _turned(frame: "VideoFrame", turns: list[str]) -> "VideoFrame":
    from av import VideoFrame
    from av.filter import Graph

    graph = Graph()
    start = graph.add_buffer(
        width=frame.width, height=frame.height, format=frame.format, time_base=Fraction(1)
    )
    steps = [graph.add("transpose", turn) for turn in turns]
    graph.link_nodes(start, *steps, graph.add("buffersink")).configure()
    graph.push(frame)
    turned = graph.pull()
    assert isinstance(turned, VideoFrame)
    return turned
