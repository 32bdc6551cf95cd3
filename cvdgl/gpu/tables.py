"""3D tables as textures. One that is used frame after frame is uploaded once."""

import math

import moderngl
import numpy as np

from cvdgl.color.pixels import Floats
from cvdgl.gpu.surface import Surface

_KEPT_OF_EACH_SIZE = 3  # the viewer's grid shows three types at once
_SHEETS_ACROSS = 8  # as in shaders/lattice.glsl; one column would be taller than 3.3 need allow


class Tables:
    def __init__(self, ctx: moderngl.Context) -> None:
        self._ctx = ctx
        self._kept: dict[int, list[tuple[Floats, Surface]]] = {}

    def texture(self, nodes: Floats) -> moderngl.Texture:
        """Valid until the next call. `nodes` must never change."""
        kept = self._kept.setdefault(len(nodes), [])
        place = next((i for i, (held, _) in enumerate(kept) if held is nodes), None)
        if place is not None:
            _, surface = kept.pop(place)
        else:
            surface = kept.pop(0)[1] if len(kept) == _KEPT_OF_EACH_SIZE else Surface(self._ctx)
            surface.upload(_laid_out(nodes))
        kept.append((nodes, surface))
        return surface.texture

    def release(self) -> None:
        for kept in self._kept.values():
            for _, surface in kept:
                surface.release()
        self._kept.clear()


def _laid_out(nodes: Floats) -> Floats:
    """A square sheet for each red, in rows. RGBA is fetched faster than RGB."""
    side, rows = len(nodes), math.ceil(len(nodes) / _SHEETS_ACROSS)
    sheets = np.pad(nodes, ((0, rows * _SHEETS_ACROSS - side), (0, 0), (0, 0), (0, 1)))
    tiled = sheets.reshape(rows, _SHEETS_ACROSS, side, side, 4).swapaxes(1, 2)
    return tiled.reshape(rows * side, _SHEETS_ACROSS * side, 4)
