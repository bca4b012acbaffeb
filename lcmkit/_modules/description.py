"""The three kinds of module."""

from dataclasses import dataclass

from lcmkit._errors import InputError, unknown

ROMS = ("0A", "0B", "0T", "A02")
_ROM_TWINS = {"A00": "0A", "0R": "A02"}

HD44780_PINOUT = ("VSS", "VDD", "VO", "RS", "R/W", "E", *(f"DB{n}" for n in range(8)), "A", "K")


@dataclass(frozen=True, kw_only=True)
class _Description:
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

    def _check(self, field: str, value: object, low: int, high: int) -> None:
        if isinstance(value, bool) or not isinstance(value, int) or not low <= value <= high:
            raise InputError(
                f"{self.name}: {field} must be a whole number from {low} to {high}, not {value!r}."
            )


@dataclass(frozen=True, kw_only=True)
class CharacterModule(_Description):
    """A character module with an HD44780, an ST7066U or a clone."""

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

    def __post_init__(self) -> None:
        self._check("columns", self.columns, 2, 40)
        self._check("rows", self.rows, 1, 4)
        self._check("oscillator", self.oscillator, 20_000, 1_000_000)
        if self.rows == 3:
            raise InputError(f"{self.name}: an HD44780 drives 1, 2 or 4 rows, not 3.")
        if self.linear and self.rows > 1:
            raise InputError(f"{self.name}: only a module with one row can be linear.")
        if self.rows == 1 and self.columns % 2 and not self.linear:
            raise InputError(f"{self.name}: an odd width has no halves. Set linear=True.")
        rom = str(self.rom).upper()
        if (rom := _ROM_TWINS.get(rom, rom)) not in ROMS:
            raise unknown("ROM", self.rom, ROMS)
        object.__setattr__(self, "rom", rom)

    @property
    def size(self) -> tuple[int, int]:
        """Width and height, in cells."""
        return self.columns, self.rows

    @property
    def chips(self) -> int:
        return 2 if self.columns * self.rows > 80 else 1


class Ws0010Module(CharacterModule):
    """A character OLED module with a WS0010. Users meet it only by its names in the catalogue."""


@dataclass(frozen=True, kw_only=True)
class MonoModule(_Description):
    """A monochrome graphic module with two SBN1661G or SED1520 chips side by side."""

    width: int
    height: int = 32
    split: int = 61
    """How many columns the left chip drives."""
    glass: str = "#9fc131"
    """The colour that the emulator gives the lit glass."""
    input_high: float = 2.8

    def __post_init__(self) -> None:
        self._check("width", self.width, 2, 160)
        self._check("split", self.split, max(1, self.width - 80), min(80, self.width - 1))
        if self.height not in (16, 32):
            raise InputError(f"{self.name}: height must be 16 or 32, not {self.height!r}.")

    @property
    def size(self) -> tuple[int, int]:
        """Width and height, in dots."""
        return self.width, self.height

    @property
    def chips(self) -> int:
        return 2


@dataclass(frozen=True, kw_only=True)
class ColorModule(_Description):
    """A TFT module with an ST7789, described upright, as it is with MADCTL 00."""

    width: int
    height: int
    offset: tuple[int, int] = (0, 0)
    """Where the glass starts in the chip's 240x320 RAM."""
    inversion: bool = True
    """The panel needs the chip's inversion on to show true colours."""
    bgr: bool = False
    """The panel's red and blue are swapped."""
    setup: tuple[bytes, ...] = ()
    """The maker's voltage and gamma values: each is a command byte and its parameters."""
    supply: float = 3.3
    input_high: float = 2.31

    def __post_init__(self) -> None:
        self._check("width", self.width, 1, 240)
        self._check("height", self.height, 1, 320)
        if not isinstance(self.offset, tuple | list) or len(self.offset) != 2:
            raise InputError(f"{self.name}: offset must be a pair (x, y), not {self.offset!r}.")
        self._check("the x offset", self.offset[0], 0, 240 - self.width)
        self._check("the y offset", self.offset[1], 0, 320 - self.height)
        if not all(isinstance(command, bytes) and command for command in self.setup):
            raise InputError(f"{self.name}: each setup entry must be bytes, command byte first.")
        object.__setattr__(self, "offset", tuple(self.offset))

    @property
    def size(self) -> tuple[int, int]:
        """Width and height, in pixels."""
        return self.width, self.height

    @property
    def chips(self) -> int:
        return 1


Module = CharacterModule | MonoModule | ColorModule
