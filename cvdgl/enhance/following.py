"""Recoloring a live sequence whose settings may change at any frame."""

from cvdgl.color.maps import ColorMap
from cvdgl.enhance.machado2010 import Fit
from cvdgl.enhance.methods import Method
from cvdgl.enhance.picture import Picture
from cvdgl.vision.deficiency import Deficiency


class Follower:
    """A new severity continues from the last frame; another method or type has its own past."""

    def __init__(self) -> None:
        self._fits: dict[tuple[type[Method], Deficiency], Fit] = {}

    def colormap(self, method: Method, frame: Picture) -> ColorMap:
        key = type(method), method.deficiency
        self._fits[key] = method.fit(frame, self._fits.get(key))
        return self._fits[key].colormap
