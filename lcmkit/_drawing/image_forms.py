"""From any Pillow image to the upright sRGB picture that a viewer would show."""

import contextlib
import io
import struct

import numpy as np
from PIL import Image, ImageOps

WORKING_SIZE = 480
"""A picture is kept no smaller than this on its short side, which is more than any glass has."""
_ORIENTATION = 0x0112
_UPRIGHT = {
    2: Image.Transpose.FLIP_LEFT_RIGHT,
    3: Image.Transpose.ROTATE_180,
    4: Image.Transpose.FLIP_TOP_BOTTOM,
    5: Image.Transpose.TRANSPOSE,
    6: Image.Transpose.ROTATE_270,
    7: Image.Transpose.TRANSVERSE,
    8: Image.Transpose.ROTATE_90,
}
_PIXEL_ART = 64


def as_viewed(image: Image.Image) -> Image.Image:
    """RGB, or RGBA if it has transparency. It may be `image` itself."""
    profile, turn = image.info.get("icc_profile"), _turn(image)
    image = _eight_bit(image)
    if (factor := min(image.size) // WORKING_SIZE) > 1:
        image = image.reduce(factor)
    image = _srgb(image, profile)
    return image if turn is None else image.transpose(turn)


def fitted(image: Image.Image, width: int, height: int, fit: str) -> Image.Image:
    if image.size == (width, height):
        return image
    zooms = (width / image.width, height / image.height)
    zoom = min(zooms) if fit == "contain" else max(zooms)
    is_pixel_art = max(image.size) <= _PIXEL_ART and zoom > 1
    method = Image.Resampling.NEAREST if is_pixel_art else Image.Resampling.LANCZOS
    if fit == "cover":
        return ImageOps.fit(image, (width, height), method)
    if fit == "contain":
        width, height = (max(round(side * zoom), 1) for side in image.size)
    return image.resize((width, height), method, reducing_gap=3)


def inverted(image: Image.Image) -> Image.Image:
    """Transparency stays as it is."""
    return image.point([*range(255, -1, -1)] * 3 + [*range(256)] * (image.mode == "RGBA"))


def _turn(image: Image.Image) -> Image.Transpose | None:
    if image.info:
        # A viewer shows a picture whose metadata is broken.
        with contextlib.suppress(SyntaxError, ValueError, TypeError, OSError, struct.error):
            return _UPRIGHT.get(image.getexif().get(_ORIENTATION, 1))
    return None


def _eight_bit(image: Image.Image) -> Image.Image:
    """In mode L, LA, RGB, RGBA or CMYK."""
    if image.mode[0] in "IF":
        return _from_deep_gray(image)
    is_gray = image.mode in ("1", "L", "LA", "La")
    mode = "CMYK" if image.mode == "CMYK" else "L" if is_gray else "RGB"
    if image.has_transparency_data and mode != "CMYK":
        mode += "A"
    return image if image.mode == mode else image.convert(mode)


def _from_deep_gray(image: Image.Image) -> Image.Image:
    """Pillow's own conversion clips at 255, which turns nearly all of such a picture white."""
    levels = np.nan_to_num(np.asarray(image, dtype=np.float32), posinf=0, neginf=0)
    peak = float(levels.max())
    if image.mode.startswith("I;16"):
        white = 65535.0
    else:
        depths = (1.0, 255.0, 65535.0) if image.mode == "F" else (255.0, 65535.0)
        white = next((depth for depth in depths if peak <= depth), peak)
    gray = Image.fromarray((levels.clip(0) * (255 / white) + 0.5).astype(np.uint8))
    if isinstance(clear := image.info.get("transparency"), int):
        gray.putalpha(Image.fromarray(levels != clear))
    return gray


def _srgb(image: Image.Image, profile: object) -> Image.Image:
    mode = "RGBA" if image.mode.endswith("A") else "RGB"
    if profile and isinstance(profile, bytes):
        from PIL import ImageCms

        colors = image.convert(image.mode.removesuffix("A"))
        # A profile that is broken or for another mode is ignored, as viewers do.
        with contextlib.suppress(ImageCms.PyCMSError, ImportError):
            target = ImageCms.createProfile("sRGB")
            converted = ImageCms.profileToProfile(
                colors, io.BytesIO(profile), target, outputMode="RGB"
            )
            if converted is not None:
                if mode == "RGBA":
                    converted.putalpha(image.getchannel("A"))
                return converted
    return image if image.mode == mode else image.convert(mode)
