"""What a controller asks of a bus. All times are in seconds."""

from enum import Enum, auto
from typing import NamedTuple

COMMAND = 0
"""The register that takes commands and gives the status: RS, A0 or D/C is low."""
DATA = 1
"""The register that takes and gives data: RS, A0 or D/C is high."""


class Unit(Enum):
    """How a payload is cut into strobes."""

    BYTE = auto()
    """One strobe a byte; two on a 4-bit bus, high nibble first."""
    WORD = auto()
    """Big-endian pairs: one strobe a pair on a 16-bit bus, otherwise as BYTE."""
    STROBE = auto()
    """One strobe a byte on any bus: a 4-bit bus carries only the high nibble."""


class Write(NamedTuple):
    """Send bytes to the `COMMAND` or the `DATA` register. `name` is for the log."""

    register: int
    payload: bytes
    name: str
    busy: float = 0.0
    """How long the chip works on each byte. Under a millisecond: longer is a Wait."""
    chip: int = 0
    """Which chip, on a module with several."""
    unit: Unit = Unit.BYTE


class Read(NamedTuple):
    """Read bytes from the status (`COMMAND`) or the `DATA` register."""

    register: int
    size: int
    """Bytes to return."""
    name: str
    busy: float = 0.0
    chip: int = 0
    unit: Unit = Unit.BYTE


class Wait(NamedTuple):
    """Send nothing more for this long."""

    seconds: float


class Poll(NamedTuple):
    """Read the status register until the bits of `mask` are low."""

    mask: int
    settle: float
    """Time to leave before each read."""
    fallback: float
    """Time to wait instead, on a bus that cannot be read."""
    timeout: float
    chip: int = 0


class Level(NamedTuple):
    """Assert (1) or release (0) a side line, such as "reset" or "backlight".

    The framing knows the line's polarity. Only a dimmer takes values in between.
    """

    line: str
    value: float


class Send(NamedTuple):
    """One whole backpack command or character. It is never split."""

    payload: bytes
    name: str
    busy: float = 0.0
    """How long the board works on it before it takes the next byte from its buffer."""


Step = Write | Read | Wait | Poll | Level | Send
