"""From any Pillow image to the upright sRGB picture that a viewer would show."""

import contextlib
import io
import math
import struct
from collections.abc import Iterator
from typing import TYPE_CHECKING

from PIL import Image, ImageOps

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

WORKING_SIZE = 480
"""A picture is kept no smaller than this on its short side, which is more than any chip drives."""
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
_LONG_STRIP = 2_000_000
_TILE = 1024
"""A large picture is converted in squares of about this side, so that it is never held twice."""


def as_viewed(image: Image.Image) -> Image.Image:
    """RGB, or RGBA if it has transparency. It may be `image` itself."""
    profile, turn = image.info.get("icc_profile"), _turn(image)
    white, factor = _white(image), reduction(image.size)
    image = _reduced(image, factor, white) if factor > 1 else _eight_bit(image, white)
    image = _srgb(image, profile)
    return image if turn is None else image.transpose(turn)


def reduction(size: tuple[int, int]) -> int:
    """By how much a picture is scaled down to be kept. A very long strip gives up some detail."""
    return max(min(size) // WORKING_SIZE, math.isqrt(math.prod(size) // _LONG_STRIP), 1)


def fitted(image: Image.Image, width: int, height: int, fit: str) -> Image.Image:
    if image.size == (width, height):
        return image
    if fit == "none":  # its middle, if it is larger
        left, top = max(image.width - width, 0) // 2, max(image.height - height, 0) // 2
        return image.crop(
            (left, top, min(left + width, image.width), min(top + height, image.height))
        )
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


def _tiles(image: Image.Image, side: int) -> Iterator[tuple[int, int, Image.Image]]:
    for y in range(0, image.height, side):
        for x in range(0, image.width, side):
            yield x, y, image.crop((x, y, min(x + side, image.width), min(y + side, image.height)))


def _reduced(image: Image.Image, factor: int, white: float) -> Image.Image:
    mode = _eight_bit(image.crop((0, 0, 1, 1)), white).mode
    small = Image.new(mode, (-(-image.width // factor), -(-image.height // factor)))
    for x, y, tile in _tiles(image, _TILE // factor * factor or factor):
        small.paste(_eight_bit(tile, white).reduce(factor), (x // factor, y // factor))
    return small


def _eight_bit(image: Image.Image, white: float) -> Image.Image:
    """In mode L, LA, RGB, RGBA or CMYK."""
    if image.mode[0] in "IF":
        return _from_deep_gray(image, white)
    is_gray = image.mode in ("1", "L", "LA", "La")
    mode = "CMYK" if image.mode == "CMYK" else "L" if is_gray else "RGB"
    if image.has_transparency_data and mode != "CMYK":
        mode += "A"
    return image if image.mode == mode else image.convert(mode)


def _white(image: Image.Image) -> float:
    """The level of white. A picture of 32 bits does not say, so its brightest pixel decides."""
    if image.mode not in ("I", "F"):
        return 65535 if image.mode.startswith("I;16") else 255
    peak = max(float(_levels(tile).max()) for _, _, tile in _tiles(image, _TILE))
    depths = (1.0, 255.0, 65535.0) if image.mode == "F" else (255.0, 65535.0)
    return next((depth for depth in depths if peak <= depth), peak)


def _levels(image: Image.Image) -> "NDArray[np.float32]":
    import numpy as np  # Only a picture of over 8 bits needs it.

    return np.nan_to_num(np.asarray(image, dtype=np.float32), posinf=0, neginf=0)


def _from_deep_gray(image: Image.Image, white: float) -> Image.Image:
    """Pillow's own conversion clips at 255, which turns nearly all of such a picture white."""
    levels = _levels(image)
    gray = Image.fromarray((levels.clip(0) * (255 / white) + 0.5).astype("uint8"))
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
