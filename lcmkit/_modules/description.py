"""The three kinds of module. Each names a controller, which states the limits."""

import re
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
    GrayController,
    MonoController,
    MonoGlass,
    Sbn1661g,
    St7066u,
    St7789,
)

ROMS = ("0A", "0B", "0T", "A02")
_TURNS = (0, 90, 180, 270)
_ROM_TWINS = {"A00": "0A", "0R": "A02"}

HD44780_PINOUT = ("VSS", "VDD", "VO", "RS", "R/W", "E", *(f"DB{n}" for n in range(8)), "A", "K")


class _OnBoard:
    """What a board around the glass adds. Each kind lists these last, in order of release."""

    wiring: str
    """The board's link. It gives whatever the user's link of that kind leaves out."""
    keys: tuple[tuple[str, int], ...]
    """Its buttons: each is a name, and the GPIO line that a press pulls low."""
    link_options: str
    """Such as `cs_active=low`, for a link that leaves that or `backlight_active` out."""


@dataclass(frozen=True, kw_only=True)
class _Description(_OnBoard, ABC):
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
    _kind: ClassVar[str]
    _contracts: ClassVar[tuple[type[Controller[Any]], ...]]

    def __post_init__(self) -> None:
        controller, contracts = self._controller, self._contracts
        if not (isinstance(controller, type) and issubclass(controller, contracts)):
            raise InputError(
                f"{self.name}: controller must be a subclass of lcmkit_protocols."
                f"{' or '.join(each.__name__ for each in contracts)}, not {controller!r:.60}."
            )
        facts = ("buses",) if self._kind == "character" else ("buses", "ram_size")
        if missing := [fact for fact in facts if not getattr(controller, fact, None)]:
            raise InputError(
                f"{self.name}: give {controller.__name__} its {' and '.join(missing)}."
            )
        if not re.fullmatch("(?:(?:cs|backlight)_active=(?:low|high)(?:&|$))*", self.link_options):
            raise InputError(
                f"{self.name}: link_options takes cs_active and backlight_active, each low or "
                f"high, as in 'cs_active=low'. It is {self.link_options!r:.60}."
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

    @property
    def _has_backlight(self) -> bool:
        return True

    @abstractmethod
    def _glass(self) -> Any:
        """What the controller is told of the module."""

    def _require_offset(self) -> None:
        """Refuse glass whose place in the RAM is not known."""

    def _whole(self, field: str, value: object) -> int:
        if isinstance(value, bool) or not isinstance(value, int):
            raise InputError(f"{self.name}: {field} must be a whole number, not {value!r}.")
        return value


class _Graphic(_Description):
    """What both kinds of graphic module have."""

    width: int
    height: int
    offset: tuple[int, int] | None
    """Where the glass starts in the chip's RAM. With None, it must be given to open a display."""
    setup: tuple[bytes, ...]
    """The panel maker's own values: each is a command byte and its parameters."""
    mirror: bool
    """The panel is wired with left and right swapped."""
    turn: int
    """The `rotate` that is upright on a ready-made board. The user's own adds to it."""

    @property
    def size(self) -> tuple[int, int]:
        """Width and height, in dots or pixels."""
        return self.width, self.height

    @property
    def _has_backlight(self) -> bool:
        return not self._controller.lit_dots

    def _turned_size(self, rotate: int = 0) -> tuple[int, int]:
        return (self.height, self.width) if (self.turn + rotate) % 180 else self.size

    @classmethod
    def _of_size(cls, width: int, height: int, controller: Any) -> dict[str, Any]:
        """The fields that follow from a size that is not listed."""
        offset = None if controller.has_offset else (0, 0)
        return {"width": width, "height": height, "offset": offset}

    @abstractmethod
    def _ram_size(self) -> tuple[int, int]: ...

    def _require_offset(self) -> None:
        if self.offset is None:
            raise InputError(
                f"{self.name} is not listed, so it needs an offset: where its glass starts in the "
                f"chip's RAM. Try offset={self._likely_offset()}, or --offset "
                "{},{}, and check it with `lcmkit testcard`.".format(*self._likely_offset())
            )

    def _likely_offset(self) -> tuple[int, int]:
        ram_width, ram_height = self._ram_size()
        return (ram_width - self.width) // 2, (ram_height - self.height) // 2

    def _start(self) -> tuple[int, int, tuple[int, int], tuple[bytes, ...]]:
        """What both kinds of graphic glass start with, checked."""
        if not all(isinstance(command, bytes) and command for command in self.setup):
            raise InputError(f"{self.name}: each setup entry must be bytes, command byte first.")
        if not isinstance(self.mirror, bool):
            raise InputError(f"{self.name}: mirror must be True or False, not {self.mirror!r}.")
        if self._whole("turn", self.turn) not in _TURNS:
            raise InputError(f"{self.name}: turn must be 0, 90, 180 or 270, not {self.turn}.")
        size = self._whole("width", self.width), self._whole("height", self.height)
        return *size, self._pair("offset") or (0, 0), self.setup

    def _pair(self, field: str) -> tuple[int, int] | None:
        if (value := getattr(self, field)) is None:
            return None
        if not isinstance(value, tuple | list) or len(value) != 2:
            raise InputError(f"{self.name}: {field} must be a pair (x, y), not {value!r}.")
        pair = self._whole(f"the x {field}", value[0]), self._whole(f"the y {field}", value[1])
        object.__setattr__(self, field, pair)
        return pair


@dataclass(frozen=True, kw_only=True)
class CharacterModule(_Description):
    """A character module. By default it has an HD44780, an ST7066U or a clone."""

    columns: int
    rows: int
    rom: str = "0A"
    linear: bool = False
    """Whether a single row is one line in RAM. Most 16x1 modules are two lines of 8 instead."""
    oscillator: int = 190_000
    """The slowest clock that the chip may have, in hertz. Every wait follows from it."""
    glass: str = "#9fc131"
    """The colour that the emulator gives the lit glass."""
    pinout: tuple[str, ...] = HD44780_PINOUT
    controller: type[CharacterController] = St7066u
    wiring: str = ""
    keys: tuple[tuple[str, int], ...] = ()
    link_options: str = ""
    _kind, _contracts = "character", (CharacterController,)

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

    def _turned_size(self) -> tuple[int, int]:
        return self.size

    @classmethod
    def _of_size(cls, columns: int, rows: int, controller: object) -> dict[str, Any]:
        """The fields that follow from a size that is not listed. Two chips have no usual pinout."""
        two_chips = St7066u.chips(CharacterGlass(columns, rows)) == 2
        return {"columns": columns, "rows": rows} | ({"pinout": ()} if two_chips else {})

    def _glass(self) -> CharacterGlass:
        columns, rows = self._whole("columns", self.columns), self._whole("rows", self.rows)
        oscillator = self._whole("oscillator", self.oscillator)
        return CharacterGlass(columns, rows, self.linear, oscillator, self.rom, self.supply)

    def _summary(self) -> str:
        halves = f", addressed as {self.columns // 2}x2" * (self.rows == 1 and not self.linear)
        return f"characters, {self.controller.name}, ROM {self.rom}{halves}"


@dataclass(frozen=True, kw_only=True)
class MonoModule(_Graphic):
    """A graphic module of one colour, with or without greys. By default it has two SED1520."""

    width: int
    height: int = 32
    split: int = 61
    """How many columns the left chip drives, if there are two."""
    glass: str = "#9fc131"
    """The colour that the emulator gives the lit glass."""
    input_high: float = 2.8
    controller: type[MonoController | GrayController] = Sbn1661g
    offset: tuple[int, int] | None = (0, 0)
    setup: tuple[bytes, ...] = ()
    mirror: bool = False
    turn: int = 0
    wiring: str = ""
    keys: tuple[tuple[str, int], ...] = ()
    link_options: str = ""
    block_turn: int = 0
    """On glass made of blocks: how far to turn each block's picture, in degrees clockwise."""
    reverse_blocks: bool = False
    """On glass made of blocks: their chain runs the other way."""
    _kind, _contracts = "mono", (MonoController, GrayController)

    def __post_init__(self) -> None:
        super().__post_init__()
        if self._whole("block_turn", self.block_turn) not in _TURNS:
            raise InputError(f"{self.name}: block_turn must be 0, 90, 180 or 270.")
        if not isinstance(self.reverse_blocks, bool):
            raise InputError(f"{self.name}: reverse_blocks must be True or False.")
        if (self.block_turn or self.reverse_blocks) and not self._block:
            raise InputError(f"{self.name} has no blocks. Leave block_turn and reverse_blocks out.")

    @property
    def _is_gray(self) -> bool:
        return issubclass(self.controller, GrayController)

    @property
    def _block(self) -> int:
        return getattr(self.controller, "block", 0)

    @classmethod
    def _of_size(cls, width: int, height: int, controller: Any) -> dict[str, Any]:
        return super()._of_size(width, height, controller) | {"split": width // 2}

    def _ram_size(self) -> tuple[int, int]:
        return self.controller.ram_size

    def _likely_offset(self) -> tuple[int, int]:
        return super()._likely_offset()[0], 0

    def _glass(self) -> MonoGlass:
        return MonoGlass(*self._start(), self._whole("split", self.split))

    def _summary(self) -> str:
        return f"{'grey ' * self._is_gray}dots, {self.controller.name}"


@dataclass(frozen=True, kw_only=True)
class ColorModule(_Graphic):
    """A TFT or a colour OLED, described upright. By default it has an ST7789."""

    width: int
    height: int
    offset: tuple[int, int] | None = (0, 0)
    inversion: bool = True
    """The panel needs the chip's inversion on to show true colours."""
    bgr: bool = False
    """The panel's red and blue are swapped."""
    setup: tuple[bytes, ...] = ()
    controller: type[ColorController] = St7789
    ram_size: tuple[int, int] | None = None
    """The RAM's width and height, if the panel's maker has strapped the chip to use less."""
    round: bool = False
    """The glass is a disc, so text and widgets keep to the square within it."""
    small_text: bool = False
    """The glass has few pixels, so plain text is 17 pixels high instead of 28."""
    supply: float = 3.3
    input_high: float = 2.31
    mirror: bool = False
    turn: int = 0
    wiring: str = ""
    keys: tuple[tuple[str, int], ...] = ()
    link_options: str = ""
    _kind, _contracts = "color", (ColorController,)

    @classmethod
    def _of_size(cls, width: int, height: int, controller: Any) -> dict[str, Any]:
        is_small = (
            {"small_text": True} if not controller.has_offset and min(width, height) < 200 else {}
        )
        return super()._of_size(width, height, controller) | is_small

    def _ram_size(self) -> tuple[int, int]:
        return self.controller.ram(self._glass())

    def _glass(self) -> ColorGlass:
        ram_size = self._pair("ram_size")
        return ColorGlass(*self._start(), self.inversion, self.bgr, 0, self.mirror, ram_size)

    def _summary(self) -> str:
        return f"colour pixels, {self.controller.name}"


Module = CharacterModule | MonoModule | ColorModule
