"""Telling formats apart: inputs by their content, outputs by their names."""

import re
from pathlib import Path

from cvdgl.errors import InputError

IMAGE_FORMATS = {
    ".png": "PNG",
    ".apng": "PNG",
    ".jpg": "JPEG",
    ".jpeg": "JPEG",
    ".tif": "TIFF",
    ".tiff": "TIFF",
    ".webp": "WEBP",
    ".avif": "AVIF",
    ".bmp": "BMP",
    ".gif": "GIF",
}
VIDEO_FORMATS = {".mp4": "mp4", ".m4v": "mp4", ".mov": "mov", ".mkv": "matroska", ".webm": "webm"}
WRITABLE = IMAGE_FORMATS | VIDEO_FORMATS
ANIMATED_FORMATS = ("GIF", "PNG", "WEBP", "AVIF")
HDR_TRANSFERS = {16: "PQ", 18: "HLG"}  # by their codes in ITU-T H.273

_IMAGE_ENDINGS = {*IMAGE_FORMATS, ".heic", ".heif", ".pdf", ".svg", ".svgz"}
_VIDEO_ENDINGS = {*VIDEO_FORMATS, *".avi .flv .mpeg .mpg .mts .ogv .ts .wmv .y4m".split()}  # noqa: SIM905
_HEAD_BYTES = 4096
_SIGNATURES = {
    "PNG": rb"\x89PNG",
    "JPEG": rb"\xff\xd8\xff",
    "TIFF": rb"II[*+]\0|MM\0[*+]",
    "WEBP": rb"RIFF....WEBP",
    "GIF": rb"GIF8[79]a",
    "BMP": rb"BM....\0\0\0\0",
    "PDF": rb"\s*%PDF-",
    "AVIF": rb"....ftyp(avi[fs]|(mif1|msf1)....(....){0,4}avi[fs])",
    "HEIC": rb"....ftyp(he[iv][cxms]|mif1|msf1)",
    "SVG": rb"(\xef\xbb\xbf)?\s*(<\?[^>]*>\s*|(?><!--.*?-->)\s*|<!DOCTYPE svg[^>]*>\s*){0,9}"
    rb"<(svg:)?svg\b",
    "video": rb"....(ftyp(?!M4A )|moov|mdat|wide|free)|\x1aE\xdf\xa3|RIFF....AVI |FLV\x01|0&\xb2u"
    rb"|YUV4MPEG|\0\0\x01[\xba\xb3]|(G.{187}){4}|OggS.{24}\x80theora",
}


def format_of(path: Path) -> str | None:
    """A key of `_SIGNATURES`. The name counts only where the content does not tell."""
    with path.open("rb") as file:
        head = file.read(_HEAD_BYTES)
    for name, signature in _SIGNATURES.items():
        if re.match(signature, head, re.DOTALL):
            return name
    ending = path.suffix.lower()
    return "SVG" if ending in (".svg", ".svgz") else "video" if ending in _VIDEO_ENDINGS else None


def is_image_name(path: Path) -> bool:
    return path.suffix.lower() in _IMAGE_ENDINGS and not path.name.startswith(".")


def is_video_name(path: Path) -> bool:
    return path.suffix.lower() in _VIDEO_ENDINGS and not path.name.startswith(".")


def output_format(path: Path, formats: dict[str, str] = WRITABLE) -> str:
    if path.suffix.lower() not in formats:
        raise InputError(f"cannot write {path}: the name must end in one of {' '.join(formats)}")
    return formats[path.suffix.lower()]
