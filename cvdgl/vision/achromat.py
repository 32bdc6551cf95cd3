"""Vision without hue: every colour becomes the grey of the same CIE luminance."""

import numpy as np

from cvdgl.color import srgb
from cvdgl.color.maps import MatrixMap, blend_from_identity


def colormap(severity: float) -> MatrixMap:
    return MatrixMap(blend_from_identity(np.tile(srgb.TO_RELATIVE_XYZ[1], (3, 1)), severity))
