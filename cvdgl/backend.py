"""Runs a job on a picture, with OpenGL or with NumPy."""

import logging
from collections.abc import Callable
from functools import cache, partial
from typing import TYPE_CHECKING, TypeVar

from cvdgl.color.maps import ColorMap
from cvdgl.color.pixels import Pixels
from cvdgl.enhance.method import Fit, Method
from cvdgl.enhance.picture import ArrayPicture, NumpyPicture
from cvdgl.errors import GraphicsError, choose

if TYPE_CHECKING:
    from cvdgl.gpu.pipeline import Pipeline

T = TypeVar("T")


def parse_backend(name: str) -> str:
    return choose("backend", name, ("auto", "gl", "cpu"))


def apply_map(pixels: Pixels, colormap: ColorMap, backend: str) -> Pixels:
    return _run(partial(_map, colormap), pixels, backend)


def fit_and_apply(
    pixels: Pixels, method: Method, previous: Fit | None, backend: str
) -> tuple[Pixels, Fit]:
    return _run(partial(_fit_and_map, method.fit, previous), pixels, backend)


class FileRecolorer:
    """Recolors the pages of a file each by itself, or its frames as a sequence."""

    def __init__(self, method: Method, backend: str, is_sequence: bool) -> None:
        self._method, self._backend, self._is_sequence = method, backend, is_sequence
        self._previous: Fit | None = None

    def __call__(self, pixels: Pixels) -> Pixels:
        job = partial(_fit_and_map, self._method.fit_at_leisure, self._previous)
        result, fit = _run(job, pixels, self._backend)
        self._previous = fit if self._is_sequence else None
        return result


def _map(colormap: ColorMap, picture: ArrayPicture) -> Pixels:
    return picture.mapped(colormap)


def _fit_and_map(
    fit_to: Callable[[ArrayPicture, Fit | None], Fit], previous: Fit | None, picture: ArrayPicture
) -> tuple[Pixels, Fit]:
    fit = fit_to(picture, previous)
    return picture.mapped(fit.colormap), fit


def _run(job: Callable[[ArrayPicture], T], pixels: Pixels, backend: str) -> T:
    if backend != "cpu":
        from cvdgl.gpu import headless

        try:
            return headless.run(partial(_on_gpu, job, pixels))
        except GraphicsError as error:
            if backend == "gl":
                raise
            _warn_once(str(error))
    return job(NumpyPicture(pixels))


def _on_gpu(job: Callable[[ArrayPicture], T], pixels: Pixels, pipeline: "Pipeline") -> T:
    return job(pipeline.load(pixels))


@cache
def _warn_once(cause: str) -> None:
    logging.getLogger("cvdgl").warning(
        "%s; using NumPy, which is slower. `cvdgl doctor` says what to install.", cause
    )
