"""One picture from a file, and a file that holds one or more."""

import os
from abc import ABC, abstractmethod
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from enum import Enum, auto
from pathlib import Path
from typing import TypeAlias

from cvdgl.color.pixels import Pixels, Size
from cvdgl.errors import CvdglError, InputError, reason

Dpi: TypeAlias = tuple[float, float]

_LIMIT_VARIABLE, _DEFAULT_MEGAPIXELS = "CVDGL_MAX_MEGAPIXELS", 500


@dataclass(frozen=True, eq=False)
class Still:
    pixels: Pixels
    """Upright sRGB, uint8 or uint16."""
    dpi: Dpi | None = None
    caveat: str | None = None
    """What the file holds that `pixels` does not."""
    milliseconds: float = 0
    """How long a frame of an animation stays."""


class Kind(Enum):
    PAGES = auto()
    """One picture, or several that have nothing to do with each other."""
    ANIMATION = auto()
    VIDEO = auto()


class Media(ABC):
    """An open file. `media.reading.open_media` makes one."""

    kind = Kind.PAGES
    count = 1
    """Of pages or frames; for a video, an estimate."""
    plays = 0
    """How often an animation runs; 0 is for ever."""
    ending = ".png"
    """Of a format that can be written, and that holds all that this file does."""

    def __init__(self, path: Path, name: str) -> None:
        self.path, self.name = path, name

    def frames(self, start: int = 0) -> Iterator[Still]:
        with named_failures(self.name):
            yield from self._frames(start)

    @abstractmethod
    def _frames(self, start: int) -> Iterator[Still]:
        """May raise anything."""

    @abstractmethod
    def close(self) -> None: ...


class UnreadableError(Exception):
    """Its message is the cause alone; `named_failures` adds the file."""


@contextmanager
def named_failures(name: str) -> Iterator[None]:
    try:
        yield
    except CvdglError:
        raise
    except MemoryError as error:
        raise InputError(f"cannot read {name}: there is not enough memory") from error
    except Exception as error:  # decoders meet damaged files with exceptions of every kind
        raise InputError(f"cannot read {name}: {reason(error)}") from error


def check_size(size: Size) -> None:
    """For the size in a file's header, before any memory is spent."""
    text = os.environ.get(_LIMIT_VARIABLE) or str(_DEFAULT_MEGAPIXELS)
    try:
        limit = float(text)
    except ValueError:
        raise UnreadableError(f"{_LIMIT_VARIABLE} must be a number, not {text!r}") from None
    if size[0] * size[1] > limit * 1e6:
        raise UnreadableError(
            f"{size[0]}x{size[1]} pixels is over the limit of {limit:g} megapixels; "
            f"set {_LIMIT_VARIABLE} to raise it"
        )
