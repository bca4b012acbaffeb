"""Keep other processes off a device that the kernel lets many open, and wait for one's turn.

The lock is on one byte of the device file, such as the byte at an I2C address. So it needs no
lock file or permission of its own, and the kernel drops it when the process dies.
"""

import errno
import os
import struct
import threading
from collections import Counter
from collections.abc import Awaitable, Callable
from typing import TypeVar

import anyio

from lcmkit_transports._errors import InUseError

T = TypeVar("T")

TURN_SECONDS = 5.0
_RETRY_SECONDS = 0.05

_guard = threading.Lock()
_files: dict[tuple[str, int], int] = {}
_users: Counter[tuple[str, int]] = Counter()


class DeviceLock:
    """Shared within one process, where two displays may hang on one expander."""

    def __init__(self, path: str, byte: int, what: str) -> None:
        self._key = os.path.realpath(path), byte
        with _guard:
            if self._key not in _files:
                _files[self._key] = _lock(path, byte, what)
            _users[self._key] += 1

    def release(self) -> None:
        with _guard:
            _users[self._key] -= 1
            if not _users[self._key]:
                os.close(_files.pop(self._key))


async def in_turn(opener: Callable[[], Awaitable[T]]) -> T:
    """Open a device, and wait a moment if another program has it, so that cron jobs take turns."""
    deadline = anyio.current_time() + TURN_SECONDS
    while True:
        try:
            return await opener()
        except InUseError:
            if anyio.current_time() >= deadline:
                raise
        await anyio.sleep(_RETRY_SECONDS)


def _lock(path: str, byte: int, what: str) -> int:
    import fcntl  # Windows has none

    file = os.open(path, os.O_RDWR)
    try:
        # A lock of the open file, since a classic one ends when any file for the bus is closed.
        wanted = struct.pack("hhqqi0q", fcntl.F_WRLCK, os.SEEK_SET, byte, 1, 0)
        fcntl.fcntl(file, fcntl.F_OFD_SETLK, wanted)
    except OSError as error:
        if error.errno in (errno.EAGAIN, errno.EACCES):  # any other means a system with no locks
            os.close(file)
            raise InUseError(f"Another program is using {what}. Stop it, or wait for it.") from None
    return file


def _forget() -> None:
    """A forked child would otherwise keep the locks after its parent has gone."""
    global _guard
    _guard = threading.Lock()
    _users.clear()
    while _files:
        os.close(_files.popitem()[1])


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_forget)
