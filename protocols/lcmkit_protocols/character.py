"""What a character display can be asked, whether a chip or a backpack answers."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple, Protocol

from lcmkit_protocols.steps import Step


class Geometry(NamedTuple):
    columns: int
    rows: int
    linear: bool = False
    """A one-row glass that is one line in RAM too, instead of two half lines."""

    @property
    def chips(self) -> int:
        return 2 if self.columns * self.rows > 80 else 1

    def locate(self, column: int, row: int) -> tuple[int, int]:
        """The HD44780 that drives a cell, and the cell's DDRAM address."""
        if self.rows == 1 and not self.linear:
            line, offset = divmod(column, self.columns // 2)
            return 0, 0x40 * line + offset
        if self.chips == 2:
            return row // 2, 0x40 * (row % 2) + column
        return 0, 0x40 * (row % 2) + self.columns * (row // 2) + column


class Run(NamedTuple):
    """Neighbouring cells of one row. Codes 0-7 are glyph slots."""

    column: int
    row: int
    codes: bytes


class Cursor(NamedTuple):
    column: int
    row: int
    underline: bool
    blink: bool


@dataclass(frozen=True, kw_only=True)
class Traits:
    """What a chip or board can do with characters."""

    unsendable: frozenset[int] = frozenset()
    """ROM codes that the board would take as commands."""
    glyph_slots: int = 8
    glyphs_stored: bool = False
    """Defining a glyph writes EEPROM."""
    define_clears: bool = False
    """Defining a glyph loses the text and the cursor."""
    can_switch_off: bool = True
    address_cost: int = 1
    """What moving the cursor costs, in characters."""


class CharacterProtocol(Protocol):
    @property
    def traits(self) -> Traits: ...

    def start(self) -> list[Step]:
        """From power-on or any other state to a blank screen."""

    def resync(self) -> list[Step]:
        """From any state to one that takes commands, with no blanking and no EEPROM write."""

    def write(self, runs: Sequence[Run]) -> list[Step]:
        """Fill cells, assuming nothing about where the cursor is."""

    def define(self, slot: int, rows: bytes) -> list[Step]:
        """Load a glyph: eight rows, bit 4 leftmost."""

    def control(self, on: bool, cursor: Cursor | None) -> list[Step]:
        """Switch the display, and the cursor's look."""

    def place(self, cursor: Cursor) -> list[Step]:
        """Move the cursor."""
