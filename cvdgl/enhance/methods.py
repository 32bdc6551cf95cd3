"""The registry of recoloring methods."""

from typing import TypeAlias

from cvdgl.enhance.machado2010 import Machado2010
from cvdgl.errors import InputError, choose
from cvdgl.vision.deficiency import Deficiency
from cvdgl.vision.observer import Observer

Method: TypeAlias = Machado2010

METHODS = {"machado2010": Machado2010}
METHOD_TITLES = {"machado2010": "Machado 2010"}
DEFAULT_METHOD = "machado2010"


def parse_method(name: str | None) -> str:
    return DEFAULT_METHOD if name is None else choose("method", name, METHODS)


def method_if_possible(observer: Observer, name: str | None, exaggerate: bool) -> Method | None:
    """None for an achromat, who has no hue to move contrast into."""
    method = METHODS[parse_method(name)]
    if observer.deficiency is Deficiency.ACHROMAT:
        return None
    return method(observer.deficiency, observer.severity, exaggerate)


def method_for(observer: Observer, name: str | None, exaggerate: bool) -> Method:
    method = method_if_possible(observer, name, exaggerate)
    if method is None:
        raise InputError("cannot recolor for achromat, who sees no hue: choose another type")
    return method
