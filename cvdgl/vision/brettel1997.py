"""Dichromacy as a projection onto two half-planes in cone space.

H. Brettel, F. Vienot and J. D. Mollon, "Computerized simulation of color appearance for
dichromats", JOSA A 14(10), 1997. Here with Smith-Pokorny cones on Judd-Vos XYZ, and the display's
white as the neutral so that greys stay. Matrices act on linear RGB.
"""

import numpy as np

from cvdgl.color.maps import SplitMap, blend_from_identity
from cvdgl.color.pixels import Floats
from cvdgl.vision.deficiency import Deficiency

_XYZ_TO_LMS = np.array(
    [[0.15514, 0.54312, -0.03286], [-0.15514, 0.45684, 0.03286], [0.0, 0.0, 0.01608]]
)
_RGB_TO_XYZ = np.array(
    [[40.9568, 35.5041, 17.9167], [21.3389, 70.6743, 7.98680], [1.86297, 11.4620, 91.2367]]
)
# Lights that dichromats see as others do, by wavelength in nm.
_ANCHOR_XYZ = {
    475: (0.13287, 0.11284, 0.94220),
    575: (0.84394, 0.91558, 0.0019706),
    485: (0.056985, 0.16987, 0.58640),
    660: (0.16161, 0.061000, 0.000011906),
}
_MISSING_CONE_AND_ANCHORS = {
    Deficiency.PROTAN: (0, 575, 475),
    Deficiency.DEUTAN: (1, 575, 475),
    Deficiency.TRITAN: (2, 660, 485),
}


def colormap(deficiency: Deficiency, severity: float) -> SplitMap:
    """The model knows only dichromats, so a lower severity is a blend in linear light."""
    cone, *wavelengths = _MISSING_CONE_AND_ANCHORS[deficiency]
    to_rgb = np.linalg.inv(_RGB_TO_XYZ)
    unseen = np.linalg.inv(_XYZ_TO_LMS @ _RGB_TO_XYZ)[:, cone]
    warm, cool = (to_rgb @ _ANCHOR_XYZ[nm] for nm in wavelengths)
    normal = np.cross(np.ones(3), unseen)
    normal *= np.sign(normal @ warm) / np.linalg.norm(normal)
    positive, negative = (
        blend_from_identity(_projection(unseen, anchor), severity) for anchor in (warm, cool)
    )
    return SplitMap(normal, positive, negative)


def _projection(unseen: Floats, anchor: Floats) -> Floats:
    """Slides colours along `unseen` onto the plane through black, white and `anchor`."""
    normal = np.cross(np.ones(3), anchor)
    projection: Floats = np.eye(3) - np.outer(unseen, normal) / (normal @ unseen)
    return projection
