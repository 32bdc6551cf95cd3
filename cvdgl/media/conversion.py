"""From a Pillow image in any mode and colour space to sRGB pixels."""

import io
import logging

import numpy as np
from PIL import Image

from cvdgl.color.pixels import Pixels
from cvdgl.errors import reason

GREY_MODES = ("1", "L", "LA", "La", "I", "I;16", "I;16L", "I;16B", "I;16N", "F")


def to_srgb_pixels(image: Image.Image) -> Pixels:
    """8-bit RGB, or RGBA if the image has transparency. An embedded ICC profile is applied."""
    profile = image.info.get("icc_profile")
    image = _to_eight_bits(image)
    alpha = None
    if image.has_transparency_data:
        is_grey = image.mode in GREY_MODES
        image = image.convert("RGBA")
        alpha = image.getchannel("A")
        image = image.convert("L" if is_grey else "RGB")
    if profile:
        image = _apply_profile(image, profile)
    if image.mode != "RGB":
        image = image.convert("RGB")
    if alpha is not None:
        image.putalpha(alpha)
    return np.asarray(image)


def _to_eight_bits(image: Image.Image) -> Image.Image:
    """Pillow's own conversion of deep greys clips them at 255 instead of scaling."""
    if not image.mode.startswith(("I", "F")):
        return image
    values = np.asarray(image)
    unit = np.nan_to_num(values / (1 if image.mode == "F" else 65535))
    grey = Image.fromarray(np.rint(np.clip(unit, 0, 1) * 255).astype(np.uint8))
    if "transparency" in image.info:
        grey.putalpha(Image.fromarray(values != image.info["transparency"]))
    return grey


def _apply_profile(image: Image.Image, profile: bytes) -> Image.Image:
    from PIL import ImageCms

    if image.mode not in ("L", "RGB", "CMYK", "LAB"):
        image = image.convert("L" if image.mode in GREY_MODES else "RGB")
    try:
        source = ImageCms.ImageCmsProfile(io.BytesIO(profile))
        # A round trip through one of the many sRGB profiles would only add rounding.
        if (source.profile.profile_description or "").startswith("sRGB IEC61966"):
            return image
        srgb = ImageCms.createProfile("sRGB")
        return ImageCms.profileToProfile(image, source, srgb, outputMode="RGB") or image
    except (OSError, ImageCms.PyCMSError) as error:
        logging.getLogger("cvdgl").warning(
            "the embedded colour profile cannot be used (%s); assuming sRGB", reason(error)
        )
        return image
