"""Anomalous trichromacy and dichromacy from shifted cone curves.

G. M. Machado, M. M. Oliveira and L. A. F. Fernandes, "A Physiologically-based Model for Simulation
of Color Vision Deficiency", IEEE TVCG 15(6), 2009. Matrices act on linear RGB.
"""

import numpy as np

from cvdgl.color.maps import MatrixMap
from cvdgl.color.pixels import Floats
from cvdgl.errors import InputError
from cvdgl.vision.deficiency import Deficiency
from cvdgl.vision.spectra import WAVELENGTHS, Display, cones, load_display

# Ingling and Tsou's opponent channels (paper, Eq. 1): white-black, yellow-blue, red-green.
_LMS_TO_OPPONENT = np.array([[0.6, 0.4, 0.0], [0.24, 0.105, -0.7], [1.2, -1.6, 0.4]])
_USUAL_AREA_FACTOR = 0.96
# The published matrices stay under 1.3. Far larger entries mean a near-zero channel for white.
_LARGEST_PLAUSIBLE_ENTRY = 4


def shift_nm(deficiency: Deficiency, severity: float) -> float:
    """How far the affected cone's curve has moved."""
    if deficiency is Deficiency.TRITAN:
        # The published matrices for 0.1, 0.2 ... 1.0 are those of 5, 11 ... 59 nm.
        return max(0.0, 60 * severity - 1)
    return 20 * severity


def colormap(deficiency: Deficiency, severity: float, display: Display) -> MatrixMap:
    gains = _adaptation(deficiency, display)
    normal = _rgb_to_opponent(gains * cones(), display)
    anomalous = _rgb_to_opponent(gains * _anomalous_cones(deficiency, severity, display), display)
    matrix = np.linalg.inv(normal) @ anomalous
    if not np.abs(matrix).max() < _LARGEST_PLAUSIBLE_ENTRY:
        raise InputError(
            f"machado2009 breaks down for {deficiency} at severity {severity:g} with the "
            f"spectra of {display.name}"
        )
    return MatrixMap(matrix)


def _adaptation(deficiency: Deficiency, display: Display) -> Floats:
    """Von Kries gains that make the display's white excite the cones as the CRT's does.

    The model divides by each opponent channel's response to white, which a white near D65 brings
    close to zero: on the LCD, a 5 nm tritan shift would wipe out red against green. The cases
    that Machado worked out himself are left as he published them.
    """
    if display.area_factor is not None and deficiency is not Deficiency.TRITAN:
        return np.ones(3)
    crt_white, white = (
        each.primaries.sum(axis=1) @ cones() for each in (load_display("crt"), display)
    )
    gains: Floats = crt_white / white
    return gains


def _anomalous_cones(deficiency: Deficiency, severity: float, display: Display) -> Floats:
    long, medium, short = cones().T
    area_ratio = (display.area_factor or _USUAL_AREA_FACTOR) * long.sum() / medium.sum()
    if deficiency is Deficiency.PROTAN:
        long = (1 - severity) * long + severity * area_ratio * medium
    elif deficiency is Deficiency.DEUTAN:
        medium = (1 - severity) * medium + severity * long / area_ratio
    else:
        short = np.interp(WAVELENGTHS - shift_nm(deficiency, severity), WAVELENGTHS, short, left=0)
    return np.column_stack([long, medium, short])


def _rgb_to_opponent(sensitivities: Floats, display: Display) -> Floats:
    """The paper's Gamma. Each row sums to 1, which is what keeps greys grey."""
    gamma: Floats = _LMS_TO_OPPONENT @ sensitivities.T @ display.primaries
    gamma /= gamma.sum(axis=1, keepdims=True)
    return gamma
