"""Sitronix ST7066U, Hitachi HD44780 and their clones.

Pages are those of Hitachi's HD44780U sheet. "Powertip" is the NPC1602LRS-JWT-H's sheet.
"""

from collections.abc import Iterator, Mapping, Sequence
from typing import ClassVar

from lcmkit_protocols._buses import Bus, ParallelBus, Timing
from lcmkit_protocols._contracts.character import CharacterController, CharacterGlass, Cursor
from lcmkit_protocols._contracts.controller import Dialogue, Run, check_range
from lcmkit_protocols._controllers.st7066u_instructions import Instructions
from lcmkit_protocols._pins import PinMap
from lcmkit_protocols._steps import Step, Wait

_TIMING = Timing(write=600e-9, read=600e-9)  # half of Powertip's 1200 ns enable cycle
_CELLS = 80
_LINE_2_START = 0x40


def locate(glass: CharacterGlass, column: int, row: int) -> tuple[int, int]:
    """The chip that drives a cell, and the cell's DDRAM address."""
    if glass.rows == 1 and not glass.linear:
        line, offset = divmod(column, glass.columns // 2)
        return 0, _LINE_2_START * line + offset
    if St7066u.chips(glass) == 2:
        return row // 2, _LINE_2_START * (row % 2) + column
    return 0, _LINE_2_START * (row % 2) + glass.columns * (row // 2) + column


class St7066u(CharacterController):
    """The one or two ST7066U or HD44780 chips of a character module."""

    name = "ST7066U or HD44780"
    buses: ClassVar[tuple[Bus, ...]] = (
        ParallelBus("6800", 4, _TIMING),
        ParallelBus("6800", 8, _TIMING),
    )
    _power_on = 0.05  # over 40 ms after the supply is up (pages 45 and 46)
    _line_length = 40

    def __init__(self, glass: CharacterGlass, pins: PinMap | None = None) -> None:
        super().__init__(glass, pins)
        self._eight_bit = len(self.pins.data) != 4
        self._chips = [Instructions(glass.oscillator, chip) for chip in range(self.chips(glass))]

    @classmethod
    def check(cls, glass: CharacterGlass) -> None:
        check_range("columns", glass.columns, 2, 40)
        check_range("rows", glass.rows, 1, 4)
        check_range("oscillator", glass.oscillator, 20_000, 1_000_000)
        if glass.rows == 3:
            raise ValueError("an HD44780 drives 1, 2 or 4 rows, not 3.")
        if glass.linear and glass.rows > 1:
            raise ValueError("only a module with one row can be linear.")
        if glass.rows == 1 and glass.columns % 2 and not glass.linear:
            raise ValueError("an odd width has no halves. Set linear=True.")

    @classmethod
    def chips(cls, glass: CharacterGlass) -> int:
        return 2 if glass.columns * glass.rows > _CELLS else 1

    def start(self) -> list[Step]:
        steps: list[Step] = [Wait(self._power_on)]
        for chip in self._chips:
            steps += self._synchronise(chip)
            steps += [chip.display_control(on=False), *chip.clear(), chip.entry_mode()]
        return steps

    def resync(self) -> list[Step]:
        # Home undoes a display shift, and leaves the RAM alone.
        return [
            step
            for chip in self._chips
            for step in [*self._synchronise(chip), *chip.home(), chip.entry_mode()]
        ]

    def write(self, runs: Sequence[Run]) -> list[Step]:
        steps: list[Step] = []
        counter: tuple[int, int] | None = None
        for index, address, codes in sorted(span for run in runs for span in self._spans(run)):
            chip = self._chips[index]
            if (index, address) != counter:
                steps.append(chip.ddram_address(address))
            steps.append(chip.write(codes))
            end = address + len(codes)
            counter = index, _LINE_2_START if end == self._line_length else end
        return steps + [chip.until_ready() for chip in self._chips if steps]

    def define(self, slot: int, rows: bytes) -> list[Step]:
        return [
            step
            for chip in self._chips
            for step in (chip.cgram_address(8 * slot), chip.write(rows))
        ]

    def control(self, on: bool, cursor: Cursor | None) -> list[Step]:
        steps: list[Step] = [chip.display_control(on=on) for chip in self._chips]
        if cursor:
            index, _ = locate(self.glass, cursor.column, cursor.row)
            steps[index] = self._chips[index].display_control(
                on=on, underline=cursor.underline, blink=cursor.blink
            )
        return steps

    def place(self, cursor: Cursor) -> list[Step]:
        index, address = locate(self.glass, cursor.column, cursor.row)
        return [self._chips[index].ddram_address(address)]

    def read_row(self, row: int) -> list[Step]:
        steps: list[Step] = []
        for index, address, codes in self._spans(Run(0, row, bytes(self.glass.columns))):
            chip = self._chips[index]
            steps += [chip.ddram_address(address), chip.read(len(codes))]
        return steps

    def read_glyph(self, slot: int) -> list[Step]:
        return [
            step for chip in self._chips for step in (chip.cgram_address(8 * slot), chip.read(8))
        ]

    def read_status(self) -> Dialogue[dict[str, int]]:
        status = yield [step for chip in self._chips for step in chip.read_status()]
        return dict(zip(("status", "status2"), status, strict=False))

    def self_test(self, signals: Mapping[str, str], data: Sequence[str]) -> Dialogue[list[str]]:
        from lcmkit_protocols._self_tests.ram import check_character_chips

        return check_character_chips(self._chips, signals, data)

    def _synchronise(self, chip: Instructions) -> list[Step]:
        return chip.synchronise(eight_bit=self._eight_bit, two_lines=not self.glass.linear)

    def _spans(self, run: Run) -> Iterator[tuple[int, int, bytes]]:
        """Chip, address and codes of each part of a run that is contiguous in RAM."""
        columns, rows, linear, *_ = self.glass
        fold = max(0, columns // 2 - run.column) if rows == 1 and not linear else 0
        for start, codes in (0, run.codes[:fold]), (fold, run.codes[fold:]):
            if codes:
                yield *locate(self.glass, run.column + start, run.row), codes
