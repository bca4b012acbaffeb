"""Finds the long, regular runs of /WR strobes in a stroke, so that they need no Python loop."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np

from lcmkit.emulator._devices.bus import DataLines

_LEAST_STATES = 64
_MARGIN = 2
"""States at each end of a run that still go edge by edge, and so have their timing checked."""


def split_runs(
    states: Sequence[int], data: DataLines, wr: int, fixed: int, level: int
) -> Iterator[tuple[list[int], bytes, int]]:
    """Yield `(states to drive singly, bytes strobed after them, states that those stand for)`.

    In a run, states come in pairs that differ only in /WR, the lines of `fixed` are at `level`,
    and only the data changes from pair to pair.
    """
    array = np.asarray(states).astype(np.int64)
    control = array & ~(data.mask | wr)
    step = array[1:] ^ array[:-1]
    rises = array[1:] & wr != 0
    regular = np.where(rises, step == wr, step & ~data.mask == wr) & (control[1:] & fixed == level)
    done = 0
    for first, end in pairwise([0, *(np.flatnonzero(~regular) + 1).tolist(), len(array)]):
        if end - first < _LEAST_STATES:
            continue
        start = first + bool(array[first] & wr) + 2 * _MARGIN
        stop = start + (end - start) // 2 * 2 - _MARGIN
        values = data.value(array[start:stop:2]).astype(">u2" if len(data.bits) > 8 else "u1")
        yield array[done:start].tolist(), values.tobytes(), stop - start
        done = stop
    yield array[done:].tolist(), b"", 0
