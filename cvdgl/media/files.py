"""Still images on disk."""

import contextlib
import os
import re
import secrets
import shutil
import warnings
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from PIL import Image, ImageFile, ImageOps, UnidentifiedImageError

from cvdgl.color.pixels import Pixels
from cvdgl.errors import InputError, reason
from cvdgl.media.conversion import to_srgb_pixels

_FORMATS = {
    ".png": "PNG",
    ".jpg": "JPEG",
    ".jpeg": "JPEG",
    ".tif": "TIFF",
    ".tiff": "TIFF",
    ".webp": "WEBP",
    ".avif": "AVIF",
    ".bmp": "BMP",
    ".gif": "GIF",
}
_WITHOUT_ALPHA = ("JPEG", "BMP")
# Chroma subsampling would smear the very differences that matter here.
_OPTIONS: dict[str, dict[str, Any]] = {
    "JPEG": {"quality": 95, "subsampling": 0},
    "WEBP": {"lossless": True, "exact": True},
    "AVIF": {"quality": 90, "subsampling": "4:4:4"},
    "TIFF": {"compression": "tiff_adobe_deflate"},
}


@dataclass(frozen=True, eq=False)
class Still:
    pixels: Pixels
    dpi: tuple[float, float] | None = None
    caveat: str | None = None
    """What the file holds that `pixels` does not."""


def is_image_name(path: Path) -> bool:
    return path.suffix.lower() in _FORMATS and not path.name.startswith(".")


def name_order(path: Path) -> tuple[list[str | int], str]:
    """As a file manager sorts: in any case, and figure2 before figure10."""
    parts = re.split(r"(\d+)", path.stem.casefold())
    return [int(part) if index % 2 else part for index, part in enumerate(parts)], path.name


def images_in(folder: Path) -> list[Path]:
    try:
        return sorted(
            (p for p in folder.iterdir() if is_image_name(p) and os.path.isfile(p)), key=name_order
        )
    except OSError as error:
        raise InputError(f"cannot list {folder}: {reason(error)}") from error


def identity(path: Path) -> tuple[int, int | str] | None:
    """Equal for two paths to one file, through links or another spelling. None if it is absent."""
    try:
        status = path.stat()
    except OSError:
        return None
    # Some network drives number every file 0.
    return status.st_dev, status.st_ino or os.path.normcase(path.resolve())


def read_image(path: Path) -> Still:
    """The file's first frame, upright, as 8-bit sRGB."""
    try:
        # Pillow warns of sizes that panoramas really have; its hard limit still applies.
        with warnings.catch_warnings(action="ignore"), Image.open(path) as image:
            caveat = _caveat(image)
            ImageOps.exif_transpose(image, in_place=True)
            return Still(to_srgb_pixels(image), _dpi(image), caveat)
    except UnidentifiedImageError as error:
        cause = "it is not an image in a known format" if path.stat().st_size else "it is empty"
        raise InputError(f"cannot read {path}: {cause}") from error
    except Exception as error:  # decoders meet damaged files with exceptions of every kind
        cause = "it is a folder" if os.path.isdir(path) else reason(error)
        raise InputError(f"cannot read {path}: {cause}") from error


def _dpi(image: Image.Image) -> tuple[float, float] | None:
    x, y = (float(value) for value in image.info.get("dpi", (0, 0)))
    return (x, y) if x > 1 and y > 1 else None


def _caveat(image: ImageFile.ImageFile) -> str | None:
    is_deep = image.mode.startswith(("I", "F")) or re.search(r"[LAB];16[BLN]", str(image.tile))
    # The further frames of a camera's JPEG are previews and gain maps.
    if getattr(image, "is_animated", False) and image.format != "MPO":
        return "only the first frame is used"
    return "read at 8 bits per channel" if is_deep else None


def output_format(path: Path) -> str:
    if path.suffix.lower() not in _FORMATS:
        raise InputError(f"cannot write {path}: the name must end in one of {' '.join(_FORMATS)}")
    return _FORMATS[path.suffix.lower()]


def on_white(pixels: Pixels) -> Image.Image:
    image = Image.fromarray(pixels)
    if image.mode == "RGB":
        return image
    return Image.alpha_composite(Image.new("RGBA", image.size, "white"), image).convert("RGB")


def write_image(path: Path, pixels: Pixels, dpi: tuple[float, float] | None = None) -> None:
    """The file appears whole or not at all; one that it replaces survives a failure."""
    file_format = output_format(path)
    image = on_white(pixels) if file_format in _WITHOUT_ALPHA else Image.fromarray(pixels)
    options = _OPTIONS.get(file_format, {}) | ({"dpi": dpi} if dpi else {})
    target = Path(os.path.realpath(path))  # write through a symbolic link, not over it
    partial = target.with_name(f".cvdgl-{secrets.token_hex(6)}.part")
    try:
        with partial.open("x+b") as file:
            image.save(file, file_format, **options)
        with contextlib.suppress(OSError):
            shutil.copymode(target, partial)
        partial.replace(target)
    except FileNotFoundError as error:
        raise InputError(f"cannot write {path}: the folder {path.parent} does not exist") from error
    except Exception as error:  # encoders refuse sizes with exceptions of every kind
        raise InputError(f"cannot write {path}: {reason(error)}") from error
    finally:
        with contextlib.suppress(OSError):
            partial.unlink()
