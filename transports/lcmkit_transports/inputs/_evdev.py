"""Linux's input devices. The numbers are those of linux/input.h."""

import errno
import glob
import os
import struct
import time
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from lcmkit_transports._errors import TransportError, opening
from lcmkit_transports.inputs._reader import Change, InputDevice, InputReader

_RECORD = struct.Struct("LLHHi")  # seconds, microseconds, type, code, value
_SYN, _KEY, _REL = 0, 1, 2
_SYN_REPORT, _SYN_DROPPED = 0, 3
_KNOB_AXES = (0, 7, 8)  # REL_X, which the rotary-encoder overlay uses, REL_DIAL and REL_WHEEL
_REPEAT = 2
_KEY_BYTES = 96
_GET_KEYS, _GRAB, _SET_CLOCK = 0x80004518 | _KEY_BYTES << 16, 0x40044590, 0x400445A0
_NAMES = "/sys/class/input/event*/device/name"


class _EventFile:
    def __init__(self, device: str, grab: bool) -> None:
        import fcntl  # Windows has none

        self._ioctl = fcntl.ioctl
        self.path = device if device.startswith("/") else _find(device)
        self._dropping = False
        with opening(self.path, group="input", if_missing=_choices()):
            self.fd = os.open(self.path, os.O_RDONLY | os.O_NONBLOCK)
            try:
                self._ioctl(self.fd, _SET_CLOCK, struct.pack("i", time.CLOCK_MONOTONIC))
                if grab:
                    self._ioctl(self.fd, _GRAB, 1)
                self._down = self._ask_keys()
            except OSError as error:
                self.close()
                if error.errno in (errno.ENOTTY, errno.EINVAL):
                    raise TransportError(f"{self.path} is no input device. {_choices()}") from None
                raise

    def read(self) -> Iterator[Change]:
        while data := os.read(self.fd, 64 * _RECORD.size):
            lost = False
            for seconds, microseconds, kind, code, value in _RECORD.iter_unpack(data):
                stamp = seconds + microseconds / 1e6
                if kind == _SYN and code == _SYN_DROPPED:
                    self._dropping = True
                elif self._dropping:  # the rest of a report whose start was lost
                    if kind == _SYN and code == _SYN_REPORT:
                        self._dropping, lost = False, True
                elif kind == _KEY and value != _REPEAT:
                    self._down = self._down | {code} if value else self._down - {code}
                    yield Change(code, value, stamp)
                elif kind == _REL and code in _KNOB_AXES:
                    yield Change(None, value, stamp)
            if lost:  # only now, because all that was read is older than the answer
                self._down = self._ask_keys()
        raise OSError(errno.ENODEV, os.strerror(errno.ENODEV))

    def active(self) -> frozenset[int]:
        return self._down

    def close(self) -> None:
        os.close(self.fd)

    def _ask_keys(self) -> frozenset[int]:
        """Only when we must, since the kernel then discards the key events that wait."""
        bits = int.from_bytes(self._ioctl(self.fd, _GET_KEYS, bytes(_KEY_BYTES)), "little")
        return frozenset(code for code in range(bits.bit_length()) if bits >> code & 1)


async def open_evdev(device: str, *, grab: bool = False) -> InputDevice:
    """Open an input device by its path or its name. With `grab`, no other program hears it."""
    return await InputReader.open(lambda: _EventFile(device, grab))


def _devices() -> Iterator[tuple[str, str]]:
    """The name and the path of each."""
    for file in map(Path, sorted(glob.glob(_NAMES))):
        with suppress(OSError):  # it has just been unplugged
            yield file.read_text(errors="replace").strip(), f"/dev/input/{file.parents[1].name}"


def _find(name: str) -> str:
    paths = [path for found, path in _devices() if found.lower() == name.lower()]
    if not paths:
        raise TransportError(f"No input device is named {name!r}. {_choices()}")
    if len(paths) > 1:
        raise TransportError(
            f"{' and '.join(paths)} are each named {name!r}. Give a path, as in /dev/input/by-path."
        )
    return paths[0]


def _choices() -> str:
    found = ", ".join(f"{name!r} ({path})" for name, path in _devices())
    if found:
        return f"There are: {found}."
    return "This machine has no input devices. Plug yours in, or load its overlay."
