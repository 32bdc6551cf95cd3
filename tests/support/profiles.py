"""ICC profiles for tests, and the conversions that they stand for, worked out from primaries."""

import struct

import imagecodecs
import numpy as np

from support import oracle

D65 = (0.3127, 0.3290)
PRIMARIES = {
    "sRGB": [(0.64, 0.33), (0.30, 0.60), (0.15, 0.06)],
    "P3": [(0.680, 0.320), (0.265, 0.690), (0.150, 0.060)],
    "Adobe RGB": [(0.64, 0.33), (0.21, 0.71), (0.15, 0.06)],
}
GAMMA = 563 / 256


def rgb_profile(space):
    primaries = [value for x, y in PRIMARIES[space] for value in (x, y, 1.0)]
    return imagecodecs.cms_profile("rgb", whitepoint=(*D65, 1.0), primaries=primaries, gamma=GAMMA)


def grey_profile():
    return imagecodecs.cms_profile("gray", whitepoint=(*D65, 1.0), gamma=1.0)


def in_srgb(unit, space):
    def to_xyz(name):
        columns = np.array([(x / y, 1, (1 - x - y) / y) for x, y in [*PRIMARIES[name], D65]]).T
        return columns[:, :3] * np.linalg.solve(columns[:, :3], columns[:, 3])

    return oracle.from_linear(unit**GAMMA @ np.linalg.solve(to_xyz("sRGB"), to_xyz(space)).T)


def cmyk_profile():
    """A press with neutral inks: no ink is L* 100, and any one at full is 30."""
    table = b"".join(
        struct.pack(">3H", round((30 if corner else 100) * 652.8), 0x8000, 0x8000)
        for corner in range(16)
    )
    identity = struct.pack(">9i", *(np.eye(3, dtype=int).ravel() << 16))
    line = struct.pack(">2H", 0, 65535)
    tag = (
        b"mft2\0\0\0\0\4\3\2\0" + identity + struct.pack(">2H", 2, 2) + 4 * line + table + 3 * line
    )
    header = (
        struct.pack(">I4xI", 144 + len(tag), 0x02100000) + b"prtrCMYKLab " + bytes(12) + b"acsp"
    )
    header = header.ljust(68, b"\0") + struct.pack(">3i", 63190, 65536, 54061)
    return header.ljust(128, b"\0") + struct.pack(">I4sII", 1, b"A2B0", 144, len(tag)) + tag
