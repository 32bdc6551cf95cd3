"""Writes the tables that come from published colorimetry. Needs the dev extra."""

from pathlib import Path

import colour
import numpy as np
from colour.notation.munsell import munsell_specification_to_xyY

from cvdgl.resources import CAPS, SPECTRA

CAP_COUNT, VALUE, CHROMA = 85, 6, 6
FIRST_HUE = 5  # 5R, on Munsell's circle of 100 hues
# colour-science's numbers for R, YR, Y, GY, G, BG, B, PB, P and RP.
FAMILY_CODES = (7, 6, 5, 4, 3, 2, 1, 10, 9, 8)
OBSERVER = "CIE 1931 2 Degree Standard Observer"


def write(path: Path, heading: str, rows: list[list[float]]) -> None:
    np.savetxt(path, rows, "%.7g", ",", header=heading, comments="")


def standard_observer() -> None:
    curves = colour.MSDS_CMFS[OBSERVER]
    table = np.column_stack([curves.wavelengths, curves.values])[::5]
    write(SPECTRA / "observer_cie1931.csv", "nm,x,y,z", table.tolist())


def cap(number: int) -> list[float]:
    hue = (FIRST_HUE + (number - 1) * 100 / CAP_COUNT) % 100 or 100
    family = int(np.ceil(hue / 10)) - 1
    xyy = munsell_specification_to_xyY([hue - 10 * family, VALUE, CHROMA, FAMILY_CODES[family]])
    # The renotation is for illuminant C.
    white = colour.CCS_ILLUMINANTS[OBSERVER]["C"]
    rgb = colour.XYZ_to_sRGB(colour.xyY_to_XYZ(xyy), white, "Bradford")
    if not 0 <= rgb.min() <= rgb.max() <= 1:
        raise ValueError(f"cap {number} is outside sRGB")
    return [number, round(hue, 2), *rgb.round(5)]


if __name__ == "__main__":
    standard_observer()
    write(CAPS, "cap,munsell_hue,red,green,blue", [cap(n + 1) for n in range(CAP_COUNT)])
