"""Spreads the particles' shifts over all colours, as a table."""

from functools import cache, lru_cache

import numpy as np

from cvdgl.color import lab, lattice, srgb
from cvdgl.color.pixels import Floats, Singles
from cvdgl.color.transforms import TableTransform
from cvdgl.enhance.mass_spring.plane import Plane, Tracks
from cvdgl.enhance.mass_spring.springs import Springs

# Nodes along each axis. Raising it follows the gamut's edge better, but the time grows with its
# cube.
_SIDE = 17
# In Lab units: the radius within which particles count about alike. Raising it smooths ramps, and
# follows single particles less closely.
_SOFTENING = 20.0
# In Lab units: a particle nearer the plane says little about the shift per offset. Raising it damps
# the shifts near such particles.
_LEAST_OFFSET = 3.0

NO_SHIFTS = np.zeros(_SIDE**3, np.float32)
"""The table of a picture without colour."""


@cache
def _node_colors() -> Floats:
    return lab.from_pixels(lattice.nodes(_SIDE))


@lru_cache(maxsize=4)
def _node_tracks(plane: Plane) -> Tracks:
    return plane.tracks(_node_colors())


def interpolated(springs: Springs, shifts: Floats, plane: Plane) -> Singles:
    """The shift of each node: its offset, times the shift per offset of the particles near it.

    So greys stay, and the colours within one cluster move apart as the clusters do.
    """
    nodes, particles = _node_colors().astype(np.float32), springs.colors.astype(np.float32)
    nearness = nodes @ (-2 * particles.T)
    nearness += (nodes**2).sum(axis=1)[:, None]
    nearness += (particles**2).sum(axis=1) + _SOFTENING**2
    nearness = 1 / (nearness * nearness * nearness)  # Shepard's weights, of power 6
    terms = np.array([shifts * springs.offsets, springs.offsets**2 + _LEAST_OFFSET**2])
    moment, inertia = (nearness @ (terms * springs.weights).T.astype(np.float32)).T
    return np.asarray(plane.offsets(_node_colors()) * moment / inertia, np.float32)


def shifts_at(colors: Floats, node_shifts: Singles) -> Floats:
    """The shifts of these Lab colours, interpolated from those of the table's nodes."""
    nodes, shares = lattice.corners(srgb.encode(lab.to_linear(colors)), _SIDE)
    return np.asarray((node_shifts[nodes] * shares).sum(axis=0))


def shifting(node_shifts: Singles, plane: Plane, strength: float) -> TableTransform:
    """The transform that takes each colour `strength` of the way to its shifted place."""
    homes, least, greatest = _node_tracks(plane)
    shifted = homes + np.outer(node_shifts.clip(least, greatest), plane.along)
    colors = _node_colors() + strength * (shifted - _node_colors())
    return TableTransform(srgb.encode(lab.to_linear(colors)).reshape(_SIDE, _SIDE, _SIDE, 3))
