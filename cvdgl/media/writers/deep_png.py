"""16-bit PNG. imagecodecs encodes the pixels, but has no way to add a profile or DPI."""

import struct
import zlib
from typing import IO

import imagecodecs
import numpy as np

from cvdgl.media.profiles import srgb_profile
from cvdgl.media.still import Still

_END_OF_HEADER = 33
_INCHES_PER_METRE = 1 / 0.0254


def write(file: IO[bytes], still: Still) -> None:
    png = memoryview(imagecodecs.png_encode(np.ascontiguousarray(still.pixels), level=3))
    file.write(png[:_END_OF_HEADER])
    file.write(_chunk(b"iCCP", b"sRGB\0\0" + zlib.compress(srgb_profile())))
    if still.dpi:
        across, down = (round(each * _INCHES_PER_METRE) for each in still.dpi)
        file.write(_chunk(b"pHYs", struct.pack(">IIB", across, down, 1)))
    file.write(png[_END_OF_HEADER:])


def _chunk(kind: bytes, data: bytes) -> bytes:
    return struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data))
