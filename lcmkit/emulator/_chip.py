"""What the bus needs of a controller."""

from abc import ABC, abstractmethod
from random import Random
from typing import NamedTuple

from lcmkit.emulator._clock import Clock
from lcmkit.emulator._record import Record


class Strobe(NamedTuple):
    """The least times for one bus cycle, in seconds."""

    address_setup: float
    pulse: float
    rest: float
    cycle: float
    data: float
    """For a write, the data's set-up time. For a read, how long the chip takes to answer."""
    hold: float


def nanoseconds(**times: int) -> Strobe:
    return Strobe(**{name: time * 1e-9 for name, time in times.items()})


class Chip(ABC):
    """A controller, seen one strobe at a time. `rs` is the level of RS, A0 or D/C."""

    write_strobe: Strobe
    read_strobe: Strobe

    def __init__(self, clock: Clock, record: Record, index: int) -> None:
        self._clock = clock
        self._record = record
        self._index = index
        self.stuck = False
        """An injected fault: the chip says that it is busy, and takes nothing."""
        self.needs_reset = False
        """Power came on with the reset line loose, so the chip takes nothing until it is reset."""
        self.power_on()

    @property
    @abstractmethod
    def is_on(self) -> bool:
        """Whether the chip drives the glass."""

    @abstractmethod
    def power_on(self) -> None: ...

    @abstractmethod
    def write(self, rs: bool, value: int) -> None:
        """A write strobe has ended."""

    def write_data(self, data: bytes) -> None:
        """Many data strobes have ended, all in good time."""
        for value in data:
            self.write(True, value)

    def flush(self) -> None:  # noqa: B027
        """Bring the RAM and the record up to date."""

    @abstractmethod
    def output(self, rs: bool) -> int:
        """What the chip drives during a read strobe."""

    @abstractmethod
    def read(self, rs: bool, began: float) -> None:
        """A read strobe has ended."""

    @abstractmethod
    def reset_line(self, high: bool) -> None:
        """The reset line has changed, or is at this level as power comes on."""

    def _awaits_reset(self) -> bool:
        """Whether a write is lost for want of a reset, which is a violation."""
        if self.needs_reset:
            self._record.violate("A write was lost. An unsteady power-on needs a reset pulse.")
        return self.needs_reset

    @abstractmethod
    def scramble(self, random: Random) -> None:
        """Fill the RAM with junk."""
