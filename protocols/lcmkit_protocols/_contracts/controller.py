"""What every controller has, whatever its kind of glass."""

from abc import ABC, abstractmethod
from collections.abc import Generator, Mapping, Sequence
from typing import ClassVar, Generic, NamedTuple, TypeAlias, TypeVar

from lcmkit_protocols._buses import Bus
from lcmkit_protocols._pins import PinMap
from lcmkit_protocols._steps import Level, Step, Wait

Glass = TypeVar("Glass")
Result = TypeVar("Result")

Dialogue: TypeAlias = Generator[list[Step], bytes, Result]
"""Steps that depend on the chip's answers. Run each list that it yields, and send what was read."""


class Run(NamedTuple):
    """Neighbouring bytes of one row: character codes, or eight dots each."""

    column: int
    row: int
    codes: bytes


class Controller(ABC, Generic[Glass]):
    """Makes the steps for one module's chips. It does not remember what it has made.

    Subclass `CharacterController`, `MonoController`, `GrayController` or `ColorController`.
    """

    name: ClassVar[str]
    """The chip, as `lcmkit modules` lists it."""
    buses: ClassVar[tuple[Bus, ...]]
    """The buses that the chip can be on, the usual one first."""
    emulated: ClassVar[type | None] = None
    """An emulated chip from `lcmkit.emulator`, which makes `sim:` links work."""
    lit_dots: ClassVar[bool] = False
    """A set dot gives light, as on an OLED. The backlight then means its brightness and power."""
    sets_contrast: ClassVar[bool] = False
    stores_contrast: ClassVar[bool] = False
    """Setting the contrast writes EEPROM."""
    power_on_seconds: ClassVar[float] = 0.12
    """How long it may take nothing after power-on. A recovery waits for this."""
    usual_contrast: float | None = None
    """The level to set until the user asks for another. With None, none is set."""

    def __init__(self, glass: Glass, pins: PinMap | None = None) -> None:
        """Raises `ValueError` if the chip cannot drive this glass on these pins."""
        self.check(glass)
        self.glass = glass
        self.pins = pins or PinMap({})

    @classmethod
    def check(cls, glass: Glass) -> None:
        """Raise `ValueError`, with the cause and the remedy, if the glass is past a limit."""

    @classmethod
    def chips(cls, glass: Glass) -> int:
        """How many chips the bus must tell apart. A chain behind one select counts as one."""
        return 1

    @abstractmethod
    def start(self) -> list[Step]:
        """Set the chip up, from power-on or from any other state."""

    @abstractmethod
    def resync(self) -> list[Step]:
        """Get a chip in any state to take commands, and restate its modes.

        This runs at every refresh, so it must not blank the glass or write EEPROM.
        """

    def resync_dark(self) -> list[Step]:
        """As `resync`, for glass that is off or may go dark, if the chip needs other steps then."""
        return self.resync()

    def contrast(self, level: float) -> list[Step]:
        """Set the contrast from 0 to 1, if `sets_contrast`."""
        return []

    def read_status(self) -> Dialogue[dict[str, int]]:
        """Read the status registers, and return them by name."""
        yield from ()
        return {}

    def self_test(
        self, signals: Mapping[str, str], data: Sequence[str]
    ) -> Dialogue[list[str]] | None:
        """A test for `lcmkit doctor` on a link that can read. It returns a sentence for each fault.

        `signals` and `data` say what the module calls its pins, for use in those sentences.
        """
        return None

    def _reset_pulse(self, seconds: float) -> list[Step]:
        """A pulse of that length on the reset line, or no steps if the link has none."""
        if "reset" not in self.pins.signals:
            return []
        return [Level("reset", 1), Wait(seconds), Level("reset", 0)]


def check_range(name: str, value: int, low: int, high: int) -> None:
    if not low <= value <= high:
        raise ValueError(f"{name} must be a whole number from {low} to {high}, not {value!r}.")


def check_no_offset(offset: tuple[int, int]) -> None:
    if offset != (0, 0):
        raise ValueError("this chip has no offset. Leave it out.")


def check_fit(size: tuple[int, int], offset: tuple[int, int], ram: tuple[int, int]) -> None:
    """Refuse graphic glass that does not lie within the chip's RAM."""
    check_range("width", size[0], 1, ram[0])
    check_range("height", size[1], 1, ram[1])
    check_range("the x offset", offset[0], 0, ram[0] - size[0])
    check_range("the y offset", offset[1], 0, ram[1] - size[1])


def check_multiple(name: str, value: int, unit: int) -> None:
    if value % unit:
        raise ValueError(f"{name} must be a multiple of {unit} on this chip, not {value}.")


def check_aligned(size: tuple[int, int], offset: tuple[int, int], unit: tuple[int, int]) -> None:
    """Refuse graphic glass whose edges fall inside a unit of the chip's addresses."""
    names = "width", "height", "the x offset", "the y offset"
    for name, value, each in zip(names, size + offset, unit * 2, strict=True):
        check_multiple(name, value, each)
