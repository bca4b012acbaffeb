"""The buses that a chip can be on, each with what the chip needs of it."""

from typing import Literal, NamedTuple, TypeAlias


class Timing(NamedTuple):
    """The least time, in seconds, that each half of a write strobe and a read strobe must last."""

    write: float
    read: float


class ParallelBus(NamedTuple):
    """Data lines with a strobe: E and R/W in the 6800 family, /WR and /RD in the 8080 family."""

    family: Literal["6800", "8080"]
    width: int
    timing: Timing
    reset_active_low: bool = True
    cs_active: Literal["low", "high"] | None = None
    """The level that selects a chip. Several such chips share one strobe.

    With None, each 6800 chip has an E of its own, and an 8080 chip is selected by a low.
    """


class SpiBus(NamedTuple):
    """Write-only SPI. Each write of up to 256 bytes has one pulse of the select to itself."""

    clock: int
    """The chip's fastest clock, in hertz. A link may ask for another."""
    dc: bool = True
    """Whether a D/C line tells commands from data. With none, both registers are the same."""
    cs_active: Literal["low", "high"] = "low"


class I2cBus(NamedTuple):
    """The chip is on I2C itself, and a control byte tells commands from data."""

    address: int
    """The chip's usual address. A link may ask for another."""


class MemoryBus(NamedTuple):
    """A kernel driver has the chip, and shows what is written to its framebuffer."""


Bus: TypeAlias = ParallelBus | SpiBus | I2cBus | MemoryBus
