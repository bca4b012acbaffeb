"""Keep other processes off a device that the kernel lets many open, and wait for one's turn.

A lock is on one byte of a file, such as the byte at an I2C address. So it needs no lock file or
permission of its own, and the kernel drops it when the process dies.
"""

import errno
import os
import stat
import struct
import threading
from collections import Counter
from collections.abc import Awaitable, Callable
from contextlib import ExitStack, suppress
from typing import TypeVar

import anyio

from lcmkit_transports._errors import InUseError

T = TypeVar("T")

TURN_SECONDS = 5.0
_RETRY_SECONDS = 0.05
_FLOCK = struct.Struct("hhqqi0q")  # kind, whence, start, length, pid
_NAMESPACE = "/proc/self/ns/user"
_PTY_MAJORS = range(136, 144)  # each container numbers its own

_guard = threading.Lock()
_files: dict[tuple[object, int], ExitStack] = {}
_users: Counter[tuple[object, int]] = Counter()


class DeviceLock:
    """Shared within one process, where two displays may hang on one expander.

    With no `byte`, the caller has locked the file itself, and this locks only the device's number.
    """

    def __init__(self, path: str, byte: int | None, what: str) -> None:
        number = _device_number(path)
        self._key = number or os.path.realpath(path), byte or 0
        with _guard, ExitStack() as files:
            if self._key not in _files:
                if (byte is not None and not _lock_file(files, path, byte)) or (
                    number and not _lock_number(files, number << 8 | self._key[1])
                ):
                    raise InUseError(f"Another program is using {what}. Stop it, or wait for it.")
                _files[self._key] = files.pop_all()
            _users[self._key] += 1

    def release(self) -> None:
        with _guard:
            _users[self._key] -= 1
            if not _users[self._key]:
                _files.pop(self._key).close()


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


def _device_number(path: str) -> int:
    with suppress(OSError, ValueError):  # opening it will say what is wrong
        status = os.stat(path)
        if stat.S_ISCHR(status.st_mode) and os.major(status.st_rdev) not in _PTY_MAJORS:
            return status.st_rdev
    return 0


def _lock_file(files: ExitStack, path: str, byte: int) -> bool:
    """A lock of the open file, since a classic one ends when any file for the bus is closed."""
    import fcntl  # Windows has none

    files.callback(os.close, file := os.open(path, os.O_RDWR))
    try:
        fcntl.fcntl(file, fcntl.F_OFD_SETLK, _FLOCK.pack(fcntl.F_WRLCK, os.SEEK_SET, byte, 1, 0))
    except OSError as error:
        return error.errno not in (errno.EAGAIN, errno.EACCES)  # any other means that none locks
    return True


def _lock_number(files: ExitStack, byte: int) -> bool:
    """Docker makes each container a device file of its own, but leaves them one user namespace.

    That opens only for reading. So take a shared lock, and then ask whether anyone else has one.
    """
    import fcntl

    shared, sole = (_FLOCK.pack(k, os.SEEK_SET, byte, 1, 0) for k in (fcntl.F_RDLCK, fcntl.F_WRLCK))
    with suppress(OSError):  # a system with no such file, or no locks
        files.callback(os.close, file := os.open(_NAMESPACE, os.O_RDONLY))
        fcntl.fcntl(file, fcntl.F_OFD_SETLK, shared)
        return bool(_FLOCK.unpack(fcntl.fcntl(file, fcntl.F_OFD_GETLK, sole))[0] == fcntl.F_UNLCK)
    return True


def _forget() -> None:
    """A forked child would otherwise keep the locks after its parent has gone."""
    global _guard
    _guard = threading.Lock()
    _users.clear()
    while _files:
        _files.popitem()[1].close()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_forget)
