"""The contract for glass with cells."""

from abc import abstractmethod
from collections.abc import Sequence
from typing import ClassVar, NamedTuple

from lcmkit_protocols._contracts.controller import Controller, Run
from lcmkit_protocols._steps import Step


class CharacterGlass(NamedTuple):
    """What a character controller needs to know about its module."""

    columns: int
    rows: int
    linear: bool = False
    """A one-row glass that is one line in RAM too, instead of two half lines."""
    oscillator: int = 190_000
    """The slowest clock that the chip may have, in hertz."""
    rom: str = "0A"
    supply: float = 5.0
    """In volts."""


class Cursor(NamedTuple):
    """The cell that the cursor is in, and how it looks."""

    column: int
    row: int
    underline: bool
    blink: bool


class CharacterTraits(NamedTuple):
    """What a chip or a backpack can do with characters."""

    unsendable: frozenset[int] = frozenset()
    """ROM codes that a backpack would take as commands."""
    glyph_slots: int = 8
    glyphs_stored: bool = False
    """Defining a glyph writes EEPROM."""
    define_clears: bool = False
    """Defining a glyph loses the text and the cursor."""
    can_switch_off: bool = True
    address_cost: int = 1
    """What moving the cursor costs, in characters."""


class CharacterController(Controller[CharacterGlass]):
    """A chip that shows characters of 5x8 dots. `start` leaves every cell blank."""

    traits: ClassVar[CharacterTraits] = CharacterTraits()

    @abstractmethod
    def write(self, runs: Sequence[Run]) -> list[Step]:
        """Fill cells, assuming nothing about where the cursor is. Codes 0-7 are glyph slots."""

    @abstractmethod
    def define(self, slot: int, rows: bytes) -> list[Step]:
        """Load a glyph: eight rows, bit 4 leftmost."""

    @abstractmethod
    def control(self, on: bool, cursor: Cursor | None) -> list[Step]:
        """Switch the display on or off, and set the cursor's look."""

    @abstractmethod
    def place(self, cursor: Cursor) -> list[Step]:
        """Move the cursor."""

    def read_row(self, row: int) -> list[Step]:
        """Steps that read a row's codes, or none if the chip cannot be read."""
        return []

    def read_glyph(self, slot: int) -> list[Step]:
        """Steps that read a glyph's eight rows from each chip, or none."""
        return []
