"""Small videos in which each frame's colour tells its number."""

from fractions import Fraction

import av
import numpy as np

RATE = 10


def color_of(number):
    return (30 + 4 * number, 220 - 4 * number, 60)


def number_of(rgb):
    return round((int(rgb[0]) - int(rgb[1]) + 190) / 8)


def write_film(path, count=50, codec="png", size=(160, 90), rotation=0, aspect=None, corners=()):
    """The top left corner is white, unless `corners` gives its frame's number another colour.

    The default codec is lossless.
    """
    with av.open(str(path), "w") as container:
        stream = container.add_stream(codec, RATE)
        stream.width, stream.height = size
        stream.pix_fmt = "rgb24" if codec == "png" else "yuv420p"
        stream.gop_size = 12
        if rotation:
            stream.set_display_rotation(rotation)
        if aspect:
            stream.codec_context.sample_aspect_ratio = Fraction(aspect)
        for number in range(count):
            pixels = np.full((size[1], size[0], 3), color_of(number), np.uint8)
            pixels[:16, :16] = dict(corners).get(number, 255)
            container.mux(stream.encode(av.VideoFrame.from_ndarray(pixels)))
        container.mux(stream.encode())
    return path
