"""The four linear models. Constants as in COLORLAB (Malo and Luque)."""

from dataclasses import dataclass

import numpy as np

from cvdgl.color.pixels import Floats
from cvdgl.vision.capilla2004.defect import Defect

SMITH_POKORNY: Floats = np.array(
    [[0.2435, 0.8524, -0.0516], [-0.3954, 1.1642, 0.0837], [0.0, 0.0, 0.6225]]
)
"""XYZ to cones that peak at 1. The scaling changes the result, so each model keeps its own."""


@dataclass(frozen=True, eq=False)
class OneStage:
    to_cones: Floats
    to_opponents: Floats

    def perceived(self, xyz: Floats, defect: Defect) -> Floats:
        return defect.nulled(defect.substituted(xyz @ self.to_cones.T) @ self.to_opponents.T)

    def stimulus(self, perceived: Floats) -> Floats:
        xyz: Floats = perceived @ np.linalg.inv(self.to_opponents @ self.to_cones).T
        return xyz


INGLING = OneStage(  # Ingling and Tsou 1977, above threshold
    np.array([[0.2434, 0.8524, -0.0516], *SMITH_POKORNY[1:]]),
    np.array([[0.6, 0.4, 0.0], [1.2, -1.6, 0.4], [0.24, 0.105, -0.7]]),
)
GUTH = OneStage(  # Guth, Massof and Benzschawel 1980
    SMITH_POKORNY,
    np.array([[0.5967, 0.3654, 0.0], [0.9553, -1.2836, 0.0], [-0.0248, 0.0, 0.0483]]),
)
BOYNTON = OneStage(  # Boynton 1986
    np.array([[0.15516, 0.54308, -0.032868], [-0.15516, 0.45692, 0.032868], [0.0, 0.0, 1.0066]]),
    np.array([[1.0, 1.0, 0.0], [1.0, -2.0, 0.0], [1.0, 1.0, -1.0]]),
)

_CONE_OPPONENTS = np.array([[6.0, -5, -1], [-10, 11, -1], [-10, -5, 15]])
_PERCEPTUAL = np.array([[10.0, -5, 2], [-10, 5, 2]])
_ACHROMATIC = np.array([9.0, 4, 1])


class _DeValois(OneStage):
    """De Valois and De Valois 1993. Its first stage has rank 2, so both are inverted as one."""

    def perceived(self, xyz: Floats, defect: Defect) -> Floats:
        cones = defect.substituted(xyz @ self.to_cones.T)
        first = cones @ _CONE_OPPONENTS.T
        if defect.is_nulled:
            first *= (0, 0, 1) if defect.is_red_green else (1, 1, 0)
        return defect.nulled(np.column_stack([cones @ _ACHROMATIC, first @ _PERCEPTUAL.T]))


DE_VALOIS = _DeValois(SMITH_POKORNY, np.vstack([_ACHROMATIC, _PERCEPTUAL @ _CONE_OPPONENTS]))
