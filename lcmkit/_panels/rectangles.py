"""The few rectangles that cover what changed between two frames."""

from functools import reduce
from operator import or_

from lcmkit._links import ParsedLink
from lcmkit._panels.runs import spans
from lcmkit._ports.base import BasePort
from lcmkit_protocols import Window

_BAND = 32  # rows; bands follow a diagonal or an outline, where one box would cover everything
_NEIGHBOURS = 6
_WINDOW_STEPS, _WINDOW_BYTES = 6, 11
_JOB_SECONDS = 0.005


def window_cost(link: ParsedLink, port: BasePort) -> float:
    """What one more rectangle costs on this link, in bytes of data."""
    per_byte, per_step = link.speed
    return _WINDOW_STEPS * max(per_step, port.step_seconds) / per_byte + _WINDOW_BYTES


def rectangles(rows: list[int], bits: int, overhead: float) -> list[Window]:
    """Each row has `bits` bits a column, lowest first, which are set where it changed.

    `overhead` is what one more rectangle costs, in columns of one row.
    """
    found: list[Window] = []
    for start, end in spans(b"".join([b"1" if row else b"0" for row in rows]), 0):
        for top in range(start, end, _BAND):
            band = rows[top : min(end, top + _BAND)]
            any_row = reduce(or_, band)
            any_bit = reduce(or_, [any_row >> bit for bit in range(bits)])
            for left, right in spans(f"{any_bit:b}"[::-bits].encode(), int(overhead / len(band))):
                mask = (1 << bits * right) - (1 << bits * left)
                used = [y for y, row in enumerate(band, top) if row & mask]
                _add(found, Window(left, used[0], right, used[-1] + 1), overhead)
    return found


def aligned(window: Window, unit: tuple[int, int]) -> Window:
    """The smallest window around it whose edges are multiples of `unit`."""
    (left, top, right, bottom), (x, y) = window, unit
    return Window(left - left % x, top - top % y, right + -right % x, bottom + -bottom % y)


def bands(size: tuple[int, int], frame_seconds: float, unit: tuple[int, int]) -> list[Window]:
    """The glass in parts that are quick to send, so that a refresh holds up no frame."""
    width, height = size
    rows = max(1, int(height * _JOB_SECONDS / frame_seconds) // unit[1]) * unit[1]
    return [Window(0, top, width, min(top + rows, height)) for top in range(0, height, rows)]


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
