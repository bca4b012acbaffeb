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


class SpiBus(NamedTuple):
    """Four-wire SPI, on which a D/C line tells commands from data."""

    clock: int
    """The chip's fastest clock, in hertz. A link may ask for another."""


class I2cBus(NamedTuple):
    """The chip is on I2C itself, and a control byte tells commands from data."""

    address: int
    """The chip's usual address. A link may ask for another."""


Bus: TypeAlias = ParallelBus | SpiBus | I2cBus
