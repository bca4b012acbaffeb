"""The three kinds of module. Each names a controller, which states the limits."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any, ClassVar

from lcmkit._errors import InputError, unknown
from lcmkit_protocols import (
    CharacterController,
    CharacterGlass,
    ColorController,
    ColorGlass,
    Controller,
    MonoController,
    MonoGlass,
    Sbn1661g,
    St7066u,
    St7789,
)

ROMS = ("0A", "0B", "0T", "A02")
_ROM_TWINS = {"A00": "0A", "0R": "A02"}

HD44780_PINOUT = ("VSS", "VDD", "VO", "RS", "R/W", "E", *(f"DB{n}" for n in range(8)), "A", "K")


@dataclass(frozen=True, kw_only=True)
class _Description(ABC):
    name: str = "custom"
    supply: float = 5.0
    """Logic supply, in volts."""
    input_high: float = 3.5
    """The least voltage that the module takes as high."""
    backlight_ma: int | None = None
    """The backlight's rated current, if known."""
    pinout: tuple[str, ...] = ()
    """The connector's signals, from pin 1."""
    notes: tuple[str, ...] = ()
    """Warnings for `lcmkit pins`."""
    _contract: ClassVar[type[Controller[Any]]]

    def __post_init__(self) -> None:
        controller, contract = self._controller, self._contract
        if not (isinstance(controller, type) and issubclass(controller, contract)):
            raise InputError(
                f"{self.name}: controller must be a subclass of lcmkit_protocols."
                f"{contract.__name__}, not {controller!r:.60}."
            )
        try:
            controller.check(self._glass())
        except ValueError as error:
            raise InputError(f"{self.name}: {error}") from None

    @property
    def chips(self) -> int:
        return self._controller.chips(self._glass())

    @property
    def _controller(self) -> type[Controller[Any]]:
        return vars(self)["controller"]  # type: ignore[no-any-return]

    @abstractmethod
    def _glass(self) -> Any:
        """What the controller is told of the module."""

    def _whole(self, field: str, value: object) -> int:
        if isinstance(value, bool) or not isinstance(value, int):
            raise InputError(f"{self.name}: {field} must be a whole number, not {value!r}.")
        return value

    def _graphic(
        self, size: tuple[int, int], offset: object, setup: tuple[bytes, ...]
    ) -> tuple[int, int, tuple[int, int], tuple[bytes, ...]]:
        """What both kinds of graphic glass start with, checked."""
        if not isinstance(offset, tuple | list) or len(offset) != 2:
            raise InputError(f"{self.name}: offset must be a pair (x, y), not {offset!r}.")
        if not all(isinstance(command, bytes) and command for command in setup):
            raise InputError(f"{self.name}: each setup entry must be bytes, command byte first.")
        pair = self._whole("the x offset", offset[0]), self._whole("the y offset", offset[1])
        object.__setattr__(self, "offset", pair)
        return self._whole("width", size[0]), self._whole("height", size[1]), pair, setup


@dataclass(frozen=True, kw_only=True)
class CharacterModule(_Description):
    """A character module. By default it has an HD44780, an ST7066U or a clone."""

    columns: int
    rows: int
    rom: str = "0A"
    linear: bool = False
    """For one row: it is one line in RAM. Most are two half lines, as a 16x1 is an 8x2."""
    oscillator: int = 190_000
    """The slowest clock that the chip may have, in hertz. Every wait follows from it."""
    glass: str = "#9fc131"
    """The colour that the emulator gives the lit glass."""
    pinout: tuple[str, ...] = HD44780_PINOUT
    controller: type[CharacterController] = St7066u
    _contract = CharacterController

    def __post_init__(self) -> None:
        rom = str(self.rom).upper()
        if (rom := _ROM_TWINS.get(rom, rom)) not in ROMS:
            raise unknown("ROM", self.rom, ROMS)
        object.__setattr__(self, "rom", rom)
        super().__post_init__()

    @property
    def size(self) -> tuple[int, int]:
        """Width and height, in cells."""
        return self.columns, self.rows

    def _glass(self) -> CharacterGlass:
        columns, rows = self._whole("columns", self.columns), self._whole("rows", self.rows)
        oscillator = self._whole("oscillator", self.oscillator)
        return CharacterGlass(columns, rows, self.linear, oscillator, self.rom)

    def _summary(self) -> str:
        halves = f", addressed as {self.columns // 2}x2" * (self.rows == 1 and not self.linear)
        return f"characters, {self.controller.name}, ROM {self.rom}{halves}"


@dataclass(frozen=True, kw_only=True)
class MonoModule(_Description):
    """A monochrome graphic module. By default it has two SBN1661G or SED1520 side by side."""

    width: int
    height: int = 32
    split: int = 61
    """How many columns the left chip drives, if there are two."""
    glass: str = "#9fc131"
    """The colour that the emulator gives the lit glass."""
    input_high: float = 2.8
    controller: type[MonoController] = Sbn1661g
    offset: tuple[int, int] = (0, 0)
    """Where the glass starts in the chip's RAM."""
    setup: tuple[bytes, ...] = ()
    """The maker's own values: each is a command byte and its parameters."""
    _contract = MonoController

    @property
    def size(self) -> tuple[int, int]:
        """Width and height, in dots."""
        return self.width, self.height

    def _glass(self) -> MonoGlass:
        split = self._whole("split", self.split)
        return MonoGlass(*self._graphic(self.size, self.offset, self.setup), split)

    def _summary(self) -> str:
        return f"dots, {self.controller.name}"


@dataclass(frozen=True, kw_only=True)
class ColorModule(_Description):
    """A TFT module, described upright. By default it has an ST7789."""

    width: int
    height: int
    offset: tuple[int, int] = (0, 0)
    """Where the glass starts in the chip's RAM."""
    inversion: bool = True
    """The panel needs the chip's inversion on to show true colours."""
    bgr: bool = False
    """The panel's red and blue are swapped."""
    setup: tuple[bytes, ...] = ()
    """The maker's voltage and gamma values: each is a command byte and its parameters."""
    supply: float = 3.3
    input_high: float = 2.31
    controller: type[ColorController] = St7789
    _contract = ColorController

    @property
    def size(self) -> tuple[int, int]:
        """Width and height, in pixels."""
        return self.width, self.height

    def _glass(self) -> ColorGlass:
        start = self._graphic(self.size, self.offset, self.setup)
        return ColorGlass(*start, self.inversion, self.bgr)

    def _summary(self) -> str:
        return f"colour pixels, {self.controller.name}"


Module = CharacterModule | MonoModule | ColorModule
