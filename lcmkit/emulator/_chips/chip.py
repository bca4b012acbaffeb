"""What an emulated chip must do: one base class for each kind of glass."""

from abc import ABC, abstractmethod
from random import Random
from typing import Generic, NamedTuple, TypeVar

from lcmkit._modules import CharacterModule, ColorModule, MonoModule
from lcmkit.emulator._clock import ChipClock
from lcmkit.emulator._record import Record
from lcmkit_protocols import PinMap

M = TypeVar("M", CharacterModule, MonoModule, ColorModule)


class Strobe(NamedTuple):
    """The least times for one bus cycle, in seconds."""

    address_setup: float = 0
    pulse: float = 0
    rest: float = 0
    cycle: float = 0
    data: float = 0
    """For a write, the data's set-up time. For a read, how long the chip takes to answer."""
    hold: float = 0


def nanoseconds(**times: int) -> Strobe:
    return Strobe(**{name: time * 1e-9 for name, time in times.items()})


class Chip(ABC, Generic[M]):
    """A chip that sees one byte at a time. The emulator makes it, so set its state in `power_on`.

    Write it from the datasheet and not from the controller, or their mistakes would cancel out.
    """

    contrast: float | None = None
    """From 0 to 1, if the chip sets it."""
    _write_strobe = _read_strobe = Strobe()
    _has_busy_flag = False
    _takes_runs = False  # `_write_data` is quicker than `write`, and keeps no time

    def __init__(
        self, module: M, index: int, pins: PinMap, clock: ChipClock, record: Record
    ) -> None:
        self.module: M = module
        self.index = index
        """Which chip it is, on a module with several."""
        self.pins = pins
        """How it is wired. With no `data` lines, it is on SPI or I2C."""
        self._clock = clock
        self._record = record
        self._stuck = False  # an injected fault: it says that it is busy, and takes nothing
        self._needs_reset = False  # power came on with the reset line loose
        self.power_on()

    @property
    def now(self) -> float:
        """The chip's time, in seconds. Within a burst only the wire's own time passes."""
        return self._clock.now

    @property
    @abstractmethod
    def is_on(self) -> bool:
        """Whether the chip drives the glass."""

    @abstractmethod
    def power_on(self) -> None:
        """Take the state that the chip has when its supply comes on."""

    @abstractmethod
    def write(self, is_data: bool, value: int) -> None:
        """Take a command or a datum. On SPI with no D/C line, every byte is a datum."""

    @abstractmethod
    def scramble(self, random: Random) -> None:
        """Fill the RAM with junk."""

    def reset_line(self, high: bool) -> None:
        """The reset line has changed, or is at this level as power comes on."""

    def deselect(self) -> None:
        """On SPI: a pulse of the select has ended."""

    def output(self, is_data: bool) -> int:
        """What the chip drives during a read strobe on a parallel bus."""
        return 0xFF

    def read(self, is_data: bool, began: float) -> None:
        """A read strobe has ended."""

    def violate(self, text: str) -> None:
        """Record in `Emulator.violations` that the host broke a rule."""
        self._record.violate(text)

    def _write_data(self, data: bytes) -> None:
        """Many data strobes have ended, all in good time."""
        for value in data:
            self.write(True, value)

    def _flush(self) -> None:
        """Bring the RAM and the record up to date."""

    def _awaits_reset(self) -> bool:
        """Whether a write is lost for want of a reset, which is a violation."""
        if self._needs_reset:
            self.violate("A write was lost. An unsteady power-on needs a reset pulse.")
        return self._needs_reset


class ShownCell(NamedTuple):
    """One cell of character glass."""

    code: int
    glyph: bytes | None = None
    """Eight rows with bit 4 leftmost, if the dots come from the glyph RAM."""
    underline: bool = False
    blink: bool = False


class CharacterChip(Chip[CharacterModule]):
    """An emulated chip for a `CharacterModule`."""

    @abstractmethod
    def rows(self) -> list[list[ShownCell]]:
        """What the rows that this chip drives now show."""

    def _slip(self, random: Random) -> None:
        """On a 4-bit bus, lose step with the host by one nibble."""


class MonoChip(Chip[MonoModule]):
    """An emulated chip for a `MonoModule` whose dots are on or off. Write `columns` or `rows`."""

    def columns(self) -> list[int]:
        """What the columns that this chip drives now show, with the top dot in bit 0."""
        rows, width = self.rows(), self.module.width
        across = reversed(range(width))
        return [sum((row >> x & 1) << y for y, row in enumerate(rows)) for x in across]

    def rows(self) -> list[int]:
        """What the glass's rows now show, with the right dot in bit 0."""
        raise NotImplementedError(f"Give {type(self).__name__} a method columns or rows.")


class GrayChip(Chip[MonoModule]):
    """An emulated chip for a `MonoModule` with a `GrayController`."""

    @abstractmethod
    def levels(self) -> bytes:
        """What the glass now shows: from 0 to 15 for each dot, row by row."""


class ColorChip(Chip[ColorModule]):
    """An emulated chip for a `ColorModule`."""

    @abstractmethod
    def pixels(self) -> bytes:
        """What the glass now shows: red, green and blue for each pixel, row by row."""
