"""Colour frames as a chip takes them, and where two differ.

NumPy lets go of the GIL in each call on over 500 items, and beside a thread that computes each
can cost 5 ms. So small work is done on Python's own integers and bytes, and all of it is while
the port finds calls that slow.
"""

import numpy as np

from lcmkit._drawing.frames import ColorFrame
from lcmkit._panels.runs import differences

_FEW_PIXELS = 4000
_RED = bytes(level & 0xF8 for level in range(256))
_GREEN_HIGH = bytes(level >> 5 for level in range(256))
_GREEN_LOW = bytes(level << 3 & 0xE0 for level in range(256))
_BLUE = bytes(level >> 3 for level in range(256))


def rgb565(pixels: ColorFrame, calls_are_slow: bool = False) -> bytes:
    """High byte first."""
    if calls_are_slow or pixels.size <= 3 * _FEW_PIXELS:
        return _few_rgb565(pixels.tobytes())
    red, green, blue = np.ascontiguousarray(pixels.reshape(-1, 3).T)
    packed = np.empty((len(red), 2), np.uint8)
    packed[:, 0] = red & 0xF8 | green >> 5
    packed[:, 1] = green * 8 & 0xE0 | blue >> 3
    return packed.tobytes()


def _few_rgb565(rgb: bytes) -> bytes:
    size = len(rgb) // 3 * 2
    green, others = bytearray(size), bytearray(size)
    green[0::2], green[1::2] = rgb[1::3].translate(_GREEN_HIGH), rgb[1::3].translate(_GREEN_LOW)
    others[0::2], others[1::2] = rgb[0::3].translate(_RED), rgb[2::3].translate(_BLUE)
    return (int.from_bytes(green) | int.from_bytes(others)).to_bytes(size)


def changed_channels(old: ColorFrame, new: ColorFrame, calls_are_slow: bool = False) -> list[int]:
    """For each row, a number whose bits 3x to 3x + 2 say which channels of pixel x differ."""
    if calls_are_slow:
        pairs = zip(map(bytes, old), map(bytes, new), strict=True)
        return [0 if a == b else int(differences(a, b)[::-1], 2) for a, b in pairs]
    packed = np.packbits((old != new).reshape(len(new), -1), 1, bitorder="little")
    rows = packed.view(f"S{packed.shape[1]}").ravel().tolist()  # without the zeros that end each
    return [int.from_bytes(row, "little") if row else 0 for row in rows]
