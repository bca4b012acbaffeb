"""What all shop backpacks have in common."""

import math
from abc import abstractmethod
from collections.abc import Sequence
from typing import ClassVar

from lcmkit_protocols._contracts.character import CharacterGlass, Cursor
from lcmkit_protocols._contracts.controller import Run
from lcmkit_protocols._contracts.dialect import Dialect
from lcmkit_protocols._controllers.st7066u import St7066u, locate
from lcmkit_protocols._controllers.st7066u_instructions import Instructions
from lcmkit_protocols._pins import PinMap
from lcmkit_protocols._steps import Send, Step, Wait

PREFIX = 0xFE
EEPROM_BYTE = 0.004
"""How long an AVR stalls while it stores one byte."""


class ShopDialect(Dialect):
    """A board that takes text as it is, and commands after the byte FE."""

    _overhead: ClassVar[float]
    """What the firmware adds to each byte that it passes to the chip."""
    _longest_command: ClassVar[float] = 0.0

    def __init__(self, glass: CharacterGlass, pins: PinMap | None = None) -> None:
        super().__init__(glass, pins)
        self._chip = Instructions(glass.oscillator)
        self._access = self._overhead + self._chip.write(b"").busy
        self._slow_access = 40 * self._chip.entry_mode().busy + self._access  # Clear and Home

    @classmethod
    def check(cls, glass: CharacterGlass) -> None:
        if not cls._drives(glass):
            raise ValueError(f"{cls.name} cannot drive {glass.columns}x{glass.rows} glass.")

    @classmethod
    def _drives(cls, glass: CharacterGlass) -> bool:
        return St7066u.chips(glass) == 1

    def greet(self) -> list[Step]:
        return [*self._filler(), Wait(self._longest_command)]

    def write(self, runs: Sequence[Run]) -> list[Step]:
        steps: list[Step] = []
        for run in runs:
            for column, code in enumerate(run.codes, run.column):
                if column == run.column or not self._follows(column, run.row):
                    steps.append(self._move(column, run.row))
                steps.append(Send(self._encode(code), "Write Character", self._access))
        return steps

    def place(self, cursor: Cursor) -> list[Step]:
        return [self._move(cursor.column, cursor.row)]

    @abstractmethod
    def _filler(self) -> list[Step]:
        """Commands that show nothing, and that do least harm as the rest of any other command."""

    @abstractmethod
    def _move(self, column: int, row: int) -> Send: ...

    def _follows(self, column: int, row: int) -> bool:
        """Whether the board goes on to this cell by itself, from the cell on its left."""
        return self._address(column, row) == self._address(column - 1, row) + 1

    def _encode(self, code: int) -> bytes:
        return b"?" if code in self.traits.unsendable else bytes([code])

    def _command(self, name: str, *codes: int, busy: float | None = None) -> Send:
        # Two accesses: a character at the end of a row leaves the board a cursor move to make.
        return Send(bytes([PREFIX, *codes]), name, 2 * self._access if busy is None else busy)

    def _address(self, column: int, row: int) -> int:
        return locate(self.glass, column, row)[1]

    def _unfold(self, column: int, row: int) -> tuple[int, int]:
        """A cell's column and row on a board, which takes a split 16x1 for an 8x2."""
        if self.glass.rows == 1:
            row, column = divmod(self._address(column, row), 0x40)
        return column, row


def scale(level: float, top: int) -> int:
    """A level from 0 to 1 as a step from 0 to `top`. Only 0 gives 0."""
    return math.ceil(round(level * top, 6)) or int(level > 0)
