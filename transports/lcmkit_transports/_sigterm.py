"""Let bursts in flight end before SIGTERM ends the process.

By default the signal kills at once, which can fall between two nibbles. While a device is open
and the app has no handler of its own, ours waits for the bursts and then dies in the same way.
"""

import os
import signal
import threading
import time
from contextlib import suppress
from types import FrameType

_GRACE = 1.0
_locks: "set[threading.Lock]" = set()


def protect(lock: "threading.Lock") -> None:
    """Delay SIGTERM while `lock` is held."""
    _locks.add(lock)
    if signal.getsignal(signal.SIGTERM) is signal.SIG_DFL:
        with suppress(ValueError):  # only the main thread may set a handler
            signal.signal(signal.SIGTERM, _finish_and_die)


def release(lock: "threading.Lock") -> None:
    _locks.discard(lock)
    _restore_default()


def _restore_default() -> None:
    if not _locks and signal.getsignal(signal.SIGTERM) is _finish_and_die:
        with suppress(ValueError):
            signal.signal(signal.SIGTERM, signal.SIG_DFL)


def _finish_and_die(number: int, frame: FrameType | None) -> None:
    deadline = time.monotonic() + _GRACE
    for lock in list(_locks):
        lock.acquire(timeout=max(0.0, deadline - time.monotonic()))
    signal.signal(number, signal.SIG_DFL)
    signal.raise_signal(number)
    raise SystemExit(128 + number)  # a container's first process outlives the default action


def _forget() -> None:
    """A forked child has no bursts, and may have copies of locks that are held."""
    _locks.clear()
    _restore_default()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_forget)
