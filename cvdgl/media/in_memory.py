"""The library's arrays and Pillow images: checked on the way in, rebuilt as their kind after."""

from collections.abc import Callable
from typing import TypeVar, cast

import numpy as np
from PIL import Image

from cvdgl.color.pixels import Pixels
from cvdgl.errors import InputError
from cvdgl.media.conversion import GREY_MODES, to_srgb_pixels

ImageT = TypeVar("ImageT", bound=Pixels | Image.Image)

_FLOAT_SLACK = 1e-5  # resampling and colour conversions overshoot by a rounding error


def transformed(image: ImageT, change: Callable[[Pixels], Pixels]) -> ImageT:
    """A new image of the same kind, shape and depth. Grey ones are copied: no map moves a grey."""
    if isinstance(image, np.ndarray):
        return cast(ImageT, _transformed_array(image, change))
    if isinstance(image, Image.Image):
        return cast(ImageT, _transformed_pillow(image, change))
    raise TypeError(f"expected a NumPy array or a Pillow image, not {type(image).__name__}")


def _transformed_array(array: Pixels, change: Callable[[Pixels], Pixels]) -> Pixels:
    _check_shape(array)
    pixels = np.asarray(array, array.dtype.newbyteorder("="))
    _check_values(pixels)
    if array.ndim == 2 or array.shape[2] < 3 or array.size == 0:
        return array.copy()
    return change(pixels).astype(array.dtype, copy=False)


def _check_shape(array: Pixels) -> None:
    if array.ndim == 2 and array.shape[1] in (3, 4):
        raise InputError(
            f"shape {array.shape} could be a list of colours or a grey image: "
            "pass array[None] for colours, or array[..., None] for grey"
        )
    if array.ndim != 2 and (array.ndim != 3 or not 1 <= array.shape[2] <= 4):
        raise InputError(f"expected height x width x 3 (RGB) or 4 (RGBA), not shape {array.shape}")


def _check_values(array: Pixels) -> None:
    if array.dtype in (np.uint8, np.uint16):
        return
    if array.dtype.kind != "f":
        raise InputError(f"expected uint8, uint16 or float values, not {array.dtype}")
    low, high = (float(array.min()), float(array.max())) if array.size else (0, 0)
    if np.isnan(low):
        raise InputError("the image holds NaN")
    if low < -_FLOAT_SLACK or high > 1 + _FLOAT_SLACK:
        raise InputError(f"float values must lie in 0..1, but these run from {low:g} to {high:g}")


def _transformed_pillow(image: Image.Image, change: Callable[[Pixels], Pixels]) -> Image.Image:
    if image.mode in GREY_MODES or 0 in image.size:
        return image.copy()
    pixels = change(to_srgb_pixels(image))
    if image.mode in ("P", "PA"):
        result = _with_new_palette(image, pixels)
    else:
        result = Image.fromarray(pixels)
        # A colour key cannot survive a change of colours, so such an image stays RGBA.
        if result.mode != image.mode and "transparency" not in image.info:
            result = result.convert(image.mode)
        result.info = {key: value for key, value in image.info.items() if key != "transparency"}
    result.info.pop("icc_profile", None)
    return result


def _with_new_palette(image: Image.Image, pixels: Pixels) -> Image.Image:
    """One colour maps to one colour, so the indices can stay."""
    mode = "RGBA" if image.palette is not None and image.palette.mode == "RGBA" else "RGB"
    indices = np.asarray(image.getchannel(0))
    old = np.array(image.getpalette(mode) or [], np.uint8).reshape(-1, len(mode))
    palette = np.pad(old, ((0, max(0, int(indices.max()) + 1 - len(old))), (0, 0)))
    palette[indices, :3] = pixels[..., :3]
    result = image.copy()
    result.putpalette(palette.tobytes(), mode)
    return result
