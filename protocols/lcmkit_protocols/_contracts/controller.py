"""What every controller has, whatever its kind of glass."""

from abc import ABC, abstractmethod
from collections.abc import Generator, Mapping, Sequence
from typing import ClassVar, Generic, NamedTuple, TypeAlias, TypeVar

from lcmkit_protocols._buses import Bus
from lcmkit_protocols._pins import PinMap
from lcmkit_protocols._steps import Step

Glass = TypeVar("Glass")
Result = TypeVar("Result")

Dialogue: TypeAlias = Generator[list[Step], bytes, Result]
"""Steps that depend on the chip's answers. Run each list that it yields, and send what was read."""


class Run(NamedTuple):
    """Neighbouring bytes of one row: character codes, or columns of eight dots in one page."""

    column: int
    row: int
    codes: bytes


class Controller(ABC, Generic[Glass]):
    """Makes the steps for one module's chips. It does not remember what it has made.

    Subclass `CharacterController`, `MonoController` or `ColorController`.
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
        """How many chips share the glass."""
        return 1

    @abstractmethod
    def start(self) -> list[Step]:
        """Set the chip up, from power-on or from any other state."""

    @abstractmethod
    def resync(self) -> list[Step]:
        """Get a chip in any state to take commands, and restate its modes.

        This runs at every refresh, so it must not blank the glass or write EEPROM.
        """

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


def check_range(name: str, value: int, low: int, high: int) -> None:
    if not low <= value <= high:
        raise ValueError(f"{name} must be a whole number from {low} to {high}, not {value!r}.")


def check_fit(size: tuple[int, int], offset: tuple[int, int], ram: tuple[int, int]) -> None:
    """Refuse graphic glass that does not lie within the chip's RAM."""
    check_range("width", size[0], 1, ram[0])
    check_range("height", size[1], 1, ram[1])
    check_range("the x offset", offset[0], 0, ram[0] - size[0])
    check_range("the y offset", offset[1], 0, ram[1] - size[1])
