"""The one way in: opens a file of any format, by its content."""

import os
from contextlib import closing
from importlib import import_module
from pathlib import Path

from cvdgl.media.formats import format_of
from cvdgl.media.still import Media, Still, UnreadableError, named_failures

# Each is imported when it is needed, and so are the libraries behind it.
_READERS = {
    "TIFF": ("tiff", "TiffMedia"),
    "HEIC": ("heic", "HeicMedia"),
    "PDF": ("pdf", "PdfMedia"),
    "SVG": ("svg", "SvgMedia"),
    "video": ("video", "VideoMedia"),
}


def open_media(path: Path, name: str | None = None) -> Media:
    """For the caller to close. Errors call it `name`."""
    name = name or str(path)
    with named_failures(name):
        if os.path.isdir(path):
            raise UnreadableError("it is a folder")
        if path.stat().st_size == 0:
            raise UnreadableError("it is empty")
        module, reader = _READERS.get(format_of(path) or "", ("pillow", "PillowMedia"))
        media: Media = getattr(import_module(f"cvdgl.media.readers.{module}"), reader)(path, name)
        return media


def read_image(path: Path) -> Still:
    """The file's first picture."""
    with closing(open_media(path)) as media:
        return next(media.frames())
