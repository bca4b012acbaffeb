"""The few rectangles that cover what changed between two colour frames."""

import numpy as np
from numpy.typing import NDArray

from lcmkit._drawing.frames import ColorFrame
from lcmkit_protocols import Window

_BAND = 32  # rows; bands follow a diagonal or an outline, where one box would cover everything
_NEIGHBOURS = 6
_NEARLY_ALL = 0.98  # on SPI, the search takes longer than sending the rest


def rectangles(old: ColorFrame, new: ColorFrame, overhead: float) -> list[Window]:
    """`overhead` is what one more rectangle costs on this bus, in pixels."""
    changed = (old != new).reshape(len(new), -1)
    if np.count_nonzero(changed) > _NEARLY_ALL * changed.size:
        return [Window(0, 0, new.shape[1], len(new))]
    found: list[Window] = []
    for start, end in _spans(changed.any(1), 0):
        for top in range(start, end, _BAND):
            band = changed[top : min(end, top + _BAND)]
            channels = band.any(0)
            columns = channels[0::3] | channels[1::3] | channels[2::3]
            for left, right in _spans(columns, overhead / len(band)):
                rows = np.flatnonzero(band[:, 3 * left : 3 * right].any(1))
                _add(
                    found,
                    Window(left, top + int(rows[0]), right, top + int(rows[-1]) + 1),
                    overhead,
                )
    return found


def rgb565(pixels: ColorFrame) -> bytes:
    """High byte first."""
    red, green, blue = np.ascontiguousarray(pixels.reshape(-1, 3).T)
    packed = np.empty((len(red), 2), np.uint8)
    packed[:, 0] = red & 0xF8 | green >> 5
    packed[:, 1] = green * 8 & 0xE0 | blue >> 3
    return packed.tobytes()


def _spans(changed: NDArray[np.bool_], longest_gap: float) -> list[tuple[int, int]]:
    """The start and end of each run of changes. A gap of up to `longest_gap` ends none."""
    places = np.flatnonzero(changed)
    if not len(places):
        return []
    breaks = np.flatnonzero(places[1:] - places[:-1] > longest_gap + 1)
    starts = [int(places[0]), *places[breaks + 1].tolist()]
    ends = [*(places[breaks] + 1).tolist(), int(places[-1]) + 1]
    return list(zip(starts, ends, strict=True))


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
