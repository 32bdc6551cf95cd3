"""Writing with Pillow: 8-bit stills, and animations other than GIF."""

from collections.abc import Iterable
from itertools import accumulate, pairwise
from typing import IO, Any

from PIL import Image
from PIL.ExifTags import Base as Tag

from cvdgl.media.conversion import on_white, to_eight_bits
from cvdgl.media.profiles import srgb_profile
from cvdgl.media.still import Still

_WITHOUT_ALPHA = ("JPEG", "BMP")
# Chroma subsampling would smear the very differences that matter here.
_OPTIONS: dict[str, dict[str, Any]] = {
    "JPEG": {"quality": 95, "subsampling": 0},
    "WEBP": {"lossless": True, "exact": True},
    "AVIF": {"quality": 90, "subsampling": "4:4:4"},
}
_KEEP, _CLEAR = 0, 1  # what APNG does with a frame before the next


def write_still(file: IO[bytes], file_format: str, still: Still) -> None:
    is_flat = file_format in _WITHOUT_ALPHA
    image = on_white(still.pixels) if is_flat else Image.fromarray(to_eight_bits(still.pixels))
    image.save(file, file_format, **_options(file_format, still))


def write_animation(file: IO[bytes], file_format: str, frames: Iterable[Still], plays: int) -> None:
    images, lengths, options = [], [], {}
    for frame in frames:
        images.append(Image.fromarray(to_eight_bits(frame.pixels)))
        lengths.append(frame.milliseconds)
        options = _options(file_format, frame)
    if any(image.mode == "RGBA" for image in images):
        images = [image.convert("RGBA") for image in images]
    if file_format == "PNG":
        # Pillow merges a frame into one before it that is the same, unless that one is cleared.
        repeats = [first.tobytes() == second.tobytes() for first, second in pairwise(images)]
        options["disposal"] = [
            _CLEAR if is_repeated else _KEEP for is_repeated in [*repeats, False]
        ]
    else:  # whole milliseconds, without the rounding adding up
        lengths = [round(end) - round(start) for start, end in pairwise([0, *accumulate(lengths)])]
    options |= {"append_images": images[1:], "duration": lengths, "loop": plays}
    images[0].save(file, file_format, save_all=True, **options)


def _options(file_format: str, still: Still) -> dict[str, Any]:
    options = _OPTIONS.get(file_format, {}) | {"icc_profile": srgb_profile()}
    if still.dpi and file_format in ("WEBP", "AVIF"):
        exif = Image.Exif()
        exif.update({Tag.XResolution: still.dpi[0], Tag.YResolution: still.dpi[1]})
        options["exif"] = exif
    elif still.dpi:
        options["dpi"] = still.dpi
    return options
