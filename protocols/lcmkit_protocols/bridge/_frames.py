"""Frames: delimiting, checksums, and what the two sides say to each other."""

import re
import struct
from binascii import crc_hqx
from enum import IntEnum
from typing import NamedTuple

VERSION = 1
END = b"\n"
NO_SESSION = 0xFFFF
"""A session's number seeds its checksums, so the frames of any other session fail them."""
OVERHEAD = 5
"""Bytes around a program: kind, sequence number, checksum and delimiter."""
LEAVE_BOOTLOADER = bytes.fromhex("1b 01 00 01 0e 11 04")
"""STK500v2's way out. A Mega's bootloader stays for as long as any other bytes keep coming."""

_ESCAPE = b"\x7d"
_ESCAPED = re.compile(rb"\x7d(.)", re.DOTALL)
_LONGEST_REPLY = 256


class Status(IntEnum):
    """How a program ended."""

    DONE = 0
    STUCK_BUSY = 1
    REFUSED = 2


class Started(NamedTuple):
    """The board has had no hello since it started."""


class Greeting(NamedTuple):
    """The board's answer to a hello."""

    version: int
    buffer: int
    """How many bytes may be on their way unacknowledged."""
    pins: int
    sequence: int
    """The number that the next program must have."""


class Acknowledged(NamedTuple):
    """The board has run every program up to this one, which read `data`."""

    sequence: int
    status: int
    data: bytes


class Rejected(NamedTuple):
    """A frame was damaged, or came after one that was lost."""


Reply = Started | Greeting | Acknowledged | Rejected
_NOTICES: dict[bytes, Reply] = {b"s": Started(), b"r": Rejected()}


def hello(session: int) -> bytes:
    """The frame that starts a session."""
    return END + _seal(struct.pack(">cBH", b"H", VERSION, session), NO_SESSION)


def work(session: int, sequence: int, program: bytes) -> bytes:
    """The frame that carries a program."""
    return _seal(b"W" + bytes([sequence]) + program, session)


class ReplyReader:
    """Finds the sound replies of one session in a stream of bytes."""

    def __init__(self, session: int) -> None:
        self._session = session
        self._partial = b""

    def feed(self, data: bytes) -> list[Reply]:
        """Take bytes from the board, and return the undamaged replies that they complete."""
        *frames, rest = (self._partial + data).split(END)
        self._partial = rest[-_LONGEST_REPLY:]
        return [reply for frame in frames if (reply := self._parse(frame)) is not None]

    def _parse(self, frame: bytes) -> Reply | None:
        frame = _ESCAPED.sub(lambda match: bytes([match[1][0] ^ 0x20]), frame.replace(b"\r", b""))
        kind, fields = frame[:1], frame[1:-2]
        if frame[-2:] != _checksum(frame[:-2], NO_SESSION if kind in _NOTICES else self._session):
            return None
        if kind == b"a" and len(fields) >= 2:
            return Acknowledged(fields[0], fields[1], fields[2:])
        if kind == b"h" and len(fields) >= 5:
            return Greeting(*struct.unpack_from(">BHBB", fields))
        return _NOTICES.get(kind)


def _seal(body: bytes, seed: int) -> bytes:
    frame = body + _checksum(body, seed)
    for special in _ESCAPE, END, b"\r":
        frame = frame.replace(special, _ESCAPE + bytes([special[0] ^ 0x20]))
    return frame + END


def _checksum(body: bytes, seed: int) -> bytes:
    # Without the inversion, a frame that lost a final zero byte would still pass.
    return (crc_hqx(body, seed) ^ 0xFFFF).to_bytes(2)
