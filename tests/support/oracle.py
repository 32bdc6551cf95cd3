"""Expected values, from colorspacious and the papers. Nothing here uses cvdgl."""

import numpy as np
from colorspacious import cspace_convert
from colorspacious.cvd import MACHADO_ET_AL_MATRICES
from PIL import Image

KINDS = {"protan": "protanomaly", "deutan": "deuteranomaly", "tritan": "tritanomaly"}
PLANE_DEGREES = {"protan": -11.48, "deutan": -8.11, "tritan": 46.37}
# colorspacious rounds the sRGB matrix, so its greys are neutral only under this white.
_LAB = {"name": "CIELab", "XYZ100_w": cspace_convert([1, 1, 1], "sRGB1", "XYZ100")}


def published_matrix(kind, severity):
    return np.array(MACHADO_ET_AL_MATRICES[KINDS[kind]][round(severity * 100)])


def to_linear(encoded):
    return cspace_convert(encoded, "sRGB1", "sRGB1-linear")


def from_linear(linear):
    return cspace_convert(np.clip(linear, 0, 1), "sRGB1-linear", "sRGB1")


def to_bytes(encoded):
    return np.rint(np.clip(encoded, 0, 1) * 255).astype(np.uint8)


def simulated(pixels, kind="deutan", severity=1.0):
    linear = to_linear(np.asarray(pixels) / 255)
    return to_bytes(from_linear(linear @ published_matrix(kind, severity).T))


def to_lab(encoded):
    return cspace_convert(encoded, "sRGB1", _LAB)


def lab_to_linear(lab):
    return cspace_convert(lab, _LAB, "sRGB1-linear")


def from_lab(lab):
    return from_linear(lab_to_linear(lab))


def plane(kind):
    angle = np.radians(PLANE_DEGREES[kind])
    return np.array([np.sin(angle), np.cos(angle)])


def loss_direction(lab, kind, pairs):
    """Equations 5.1 and 5.2 of the thesis, to the letter."""
    x, y, other_x, other_y = pairs.T
    seen = lab.copy()
    seen[..., 1:] = (lab[..., 1:] @ plane(kind))[..., None] * plane(kind)
    theta = lab[y, x] - lab[other_y, other_x]
    contrast = np.linalg.norm(theta, axis=1)
    left = np.linalg.norm(seen[y, x] - seen[other_y, other_x], axis=1)
    keep = contrast > 0
    m = (((contrast - left)[keep] / contrast[keep])[:, None] * theta[keep])[:, 1:]
    direction = np.linalg.eigh(m.T @ m).eigenvectors[:, -1]
    return direction if direction[1] >= 0 else -direction


def projected(lab, direction, kind, gain=1.0):
    """Section 5.1.2: project, then rotate about L* onto the dichromat's plane."""
    on_plane = (lab[..., 1:] @ direction)[..., None] * direction * gain
    turn = np.arctan2(*plane(kind)[::-1]) - np.arctan2(*direction[::-1])
    rotated = (on_plane[..., 0] + 1j * on_plane[..., 1]) * np.exp(1j * turn)
    return np.stack([lab[..., 0], rotated.real, rotated.imag], axis=-1)


def degrees_between(first, second):
    """Of two lines, whatever their sense."""
    return np.degrees(np.arccos(min(1, abs(first @ second))))


def largest_difference(first, second):
    first, second = np.asarray(first, float), np.asarray(second, float)
    assert first.shape == second.shape
    return np.abs(first - second).max()


def read(path):
    with Image.open(path) as image:
        return np.asarray(image)


def random_colors(height=48, width=64, channels=3, seed=0):
    return np.random.default_rng(seed).integers(0, 256, (height, width, channels), np.uint8)
