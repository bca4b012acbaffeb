"""A large WebP still, scaled down as it is decoded.

Pillow takes 16 bytes a pixel for a WebP and cannot scale. The libwebp that it links to can, so
that is called directly. The structures are those of its `decode.h`.
"""

import ctypes
from collections.abc import Iterator
from ctypes import c_int, c_size_t, c_void_p
from functools import cache

from PIL import Image

from lcmkit._drawing.image_forms import reduction
from lcmkit._drawing.image_memory import check_memory

_LARGE = 4_000_000
"""Pixels. Up to this, Pillow's way is cheap enough."""
_ABI = 0x0209  # libwebp refuses another major version
_RGBA, _LOSSLESS, _OUT_OF_MEMORY = 1, 2, 1
_METADATA = {b"ICCP": "icc_profile", b"EXIF": "exif", b"XMP ": "xmp"}


class _Features(ctypes.Structure):
    _fields_ = (
        *((name, c_int) for name in ("width", "height", "has_alpha", "has_animation", "format")),
        ("pad", c_int * 5),
    )


class _Buffer(ctypes.Structure):
    _fields_ = (
        *((name, c_int) for name in ("colorspace", "width", "height", "is_external_memory")),
        # A union. Its larger member, for YUV, is declared, and RGBA starts at the same place.
        ("planes", c_void_p * 4),
        ("strides", c_int * 4),
        ("sizes", c_size_t * 4),
        ("pad", c_int * 4),
        ("private_memory", c_void_p),
    )


class _Options(ctypes.Structure):
    _fields_ = (
        ("filtering_and_cropping", c_int * 7),
        *((name, c_int) for name in ("use_scaling", "scaled_width", "scaled_height")),
        ("others", c_int * 9),
    )


class _Config(ctypes.Structure):
    _fields_ = (("input", _Features), ("output", _Buffer), ("options", _Options))


def scaled_down(data: bytes, name: str) -> Image.Image | None:
    """None for a file that is best left to Pillow, and where libwebp cannot be reached."""
    library, config, length = _library(), _Config(), c_size_t(len(data))
    if (
        library is None
        or not library.WebPInitDecoderConfigInternal(ctypes.byref(config), _ABI)
        or library.WebPGetFeaturesInternal(data, length, ctypes.byref(config.input), _ABI)
    ):
        return None
    found, options = config.input, config.options
    full = (found.width, found.height)
    if found.has_animation or found.width * found.height <= _LARGE:
        return None
    width, height = (-(-side // reduction(full)) for side in full)
    # Lossless pixels are all held at full size, and a lossy file's alpha is stored losslessly.
    per_pixel = 4 if found.format == _LOSSLESS else 5 * found.has_alpha
    check_memory(name, full, len(data) + per_pixel * full[0] * full[1] + 12 * width * height)
    config.output.colorspace = _RGBA
    options.use_scaling, options.scaled_width, options.scaled_height = 1, width, height
    try:
        if status := library.WebPDecode(data, length, ctypes.byref(config)):
            raise MemoryError if status == _OUT_OF_MEMORY else OSError(f"WebP status {status}")
        pixels = ctypes.string_at(config.output.planes[0], 4 * width * height)
    finally:
        library.WebPFreeDecBuffer(ctypes.byref(config.output))
    image = Image.frombytes("RGBA", (width, height), pixels)
    image.info.update(_metadata(data))
    return image if found.has_alpha else image.convert("RGB")


def _metadata(data: bytes) -> Iterator[tuple[str, bytes]]:
    at = 12
    while at + 8 <= len(data):
        length = int.from_bytes(data[at + 4 : at + 8], "little")
        if key := _METADATA.get(data[at : at + 4]):
            yield key, data[at + 8 : at + 8 + length]
        at += 8 + length + length % 2


@cache
def _library() -> ctypes.CDLL | None:
    """A Pillow that has libwebp built into it, as on Windows, does not offer its functions."""
    try:
        from PIL import _webp

        library = ctypes.CDLL(_webp.__file__)
    except (ImportError, OSError):
        return None
    return library if hasattr(library, "WebPDecode") else None
