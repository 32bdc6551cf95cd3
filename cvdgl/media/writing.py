"""The one way out: writes what a file holds, changed, in the format that its new name asks for."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import closing
from dataclasses import replace
from itertools import islice
from pathlib import Path
from typing import IO

from cvdgl.color.pixels import Pixels
from cvdgl.errors import InputError
from cvdgl.media.files import replacing
from cvdgl.media.formats import ANIMATED_FORMATS, IMAGE_FORMATS, VIDEO_FORMATS, output_format
from cvdgl.media.still import Kind, Media, Still


def write_image(path: Path, still: Still) -> None:
    file_format = output_format(path, IMAGE_FORMATS)
    with replacing(path) as partial, partial.open("x+b") as file:
        _write(file, file_format, iter([still]), Kind.PAGES, 1, 1)


def write_changed(
    path: Path, media: Media, change: Callable[[Pixels], Pixels], *, upright: bool = False
) -> list[str]:
    """Closes `media`, and returns what the user should know.

    `upright` is for a change that adds lettering.
    """
    file_format = output_format(path)
    if file_format in VIDEO_FORMATS.values():
        return _write_video(path, file_format, media, change, upright)
    is_moving = media.kind is not Kind.PAGES
    holds_all = file_format == "TIFF" or (is_moving and file_format in ANIMATED_FORMATS)
    holds_all &= not (media.kind is Kind.VIDEO and path.suffix.lower() == ".png")
    caveats: dict[str, None] = {}  # in order, each once
    if media.count > 1 and not holds_all:
        part = "frame" if is_moving else "page"
        caveats[f"only the first {part} is written; {media.ending} would hold them all"] = None

    def changed(stills: Iterable[Still]) -> Iterator[Still]:
        for still in stills:
            caveats.update({still.caveat: None} if still.caveat else {})
            yield replace(still, pixels=change(still.pixels))

    count = media.count if holds_all else 1
    frames = changed(media.frames() if holds_all else islice(media.frames(), 1))
    # Windows would not let an input that is still open be replaced.
    with replacing(path) as partial, partial.open("x+b") as file, closing(media):
        _write(
            file, file_format, frames, media.kind if holds_all else Kind.PAGES, count, media.plays
        )
    return list(caveats)


def _write_video(
    path: Path, container: str, media: Media, change: Callable[[Pixels], Pixels], upright: bool
) -> list[str]:
    if media.kind is not Kind.VIDEO:
        raise InputError(f"cannot write {path}: {media.name} is no video; try {media.ending}")
    from cvdgl.media.readers.video import VideoMedia
    from cvdgl.media.writers import video

    assert isinstance(media, VideoMedia)
    caveats = [media.caveat] if media.caveat else []
    with replacing(path) as partial, closing(media):
        video.write(partial, container, media, change, upright)
    return caveats


def _write(
    file: IO[bytes], file_format: str, frames: Iterator[Still], kind: Kind, count: int, plays: int
) -> None:
    from cvdgl.media.writers import pillow

    if file_format == "TIFF":
        from cvdgl.media.writers import tiff

        tiff.write(file, frames, count)
    elif file_format == "GIF":
        from cvdgl.media.writers import gif

        gif.write(file, frames, 1 if kind is Kind.PAGES else plays)
    elif kind is not Kind.PAGES:
        pillow.write_animation(file, file_format, frames, plays)
    else:
        (still,) = frames  # to its end, so that the reader lets go of the original
        if file_format == "PNG":
            from cvdgl.media.writers import png

            png.write(file, still)
        else:
            pillow.write_still(file, file_format, still)
