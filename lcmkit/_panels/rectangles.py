"""The few rectangles that cover what changed between two colour frames.

NumPy lets go of the GIL in each call on over 500 items, and beside a thread that computes each
can cost 5 ms. So small work is done on Python's own integers and bytes.
"""

from functools import reduce
from operator import or_

import numpy as np

from lcmkit._drawing.frames import ColorFrame
from lcmkit._panels.runs import spans
from lcmkit_protocols import Window

_BAND = 32  # rows; bands follow a diagonal or an outline, where one box would cover everything
_NEIGHBOURS = 6
_NEARLY_ALL = 0.98  # on SPI, the search takes longer than sending the rest
_FEW_PIXELS = 4000
_RED = bytes(level & 0xF8 for level in range(256))
_GREEN_HIGH = bytes(level >> 5 for level in range(256))
_GREEN_LOW = bytes(level << 3 & 0xE0 for level in range(256))
_BLUE = bytes(level >> 3 for level in range(256))


def rectangles(old: ColorFrame, new: ColorFrame, overhead: float) -> list[Window]:
    """`overhead` is what one more rectangle costs on this bus, in pixels."""
    height, width, _ = new.shape
    rows = _changed_channels(old, new)
    if sum(map(int.bit_count, rows)) > _NEARLY_ALL * new.size:
        return [Window(0, 0, width, height)]
    found: list[Window] = []
    for start, end in spans(b"".join([b"1" if row else b"0" for row in rows]), 0):
        for top in range(start, end, _BAND):
            band = rows[top : min(end, top + _BAND)]
            channels = reduce(or_, band)
            columns = f"{channels | channels >> 1 | channels >> 2:b}"[::-3].encode()
            for left, right in spans(columns, int(overhead / len(band))):
                mask = (1 << 3 * right) - (1 << 3 * left)
                used = [y for y, row in enumerate(band, top) if row & mask]
                _add(found, Window(left, used[0], right, used[-1] + 1), overhead)
    return found


def rgb565(pixels: ColorFrame) -> bytes:
    """High byte first."""
    if pixels.size <= 3 * _FEW_PIXELS:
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


def _changed_channels(old: ColorFrame, new: ColorFrame) -> list[int]:
    """For each row, a number whose bits 3x to 3x + 2 say which channels of pixel x differ."""
    packed = np.packbits((old != new).reshape(len(new), -1), 1, bitorder="little")
    rows = packed.view(f"S{packed.shape[1]}").ravel().tolist()  # without the zeros that end each
    return [int.from_bytes(row, "little") if row else 0 for row in rows]


def _add(found: list[Window], new: Window, overhead: float) -> None:
    """Merge `new` into a recent rectangle if that is cheaper than sending both."""
    for index in range(len(found) - 1, max(-1, len(found) - 1 - _NEIGHBOURS), -1):
        old = found[index]
        union = Window(
            min(old.left, new.left),
            min(old.top, new.top),
            max(old.right, new.right),
            max(old.bottom, new.bottom),
        )
        if union.area <= old.area + new.area + overhead:
            del found[index]
            _add(found, union, overhead)
            return
    found.append(new)
