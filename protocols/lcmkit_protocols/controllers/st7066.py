"""Sitronix ST7066U, Hitachi HD44780 and their clones."""

from collections.abc import Iterator, Sequence

from lcmkit_protocols.character import Cursor, Geometry, Run, Traits
from lcmkit_protocols.steps import COMMAND, DATA, Poll, Read, Step, Timing, Unit, Wait, Write

TIMING = Timing(write=600e-9, read=600e-9)  # half of the 1200 ns enable cycle

_BUSY_FLAG = 0x80
_BEFORE_BUSY_READ = 80e-6
_BUSY_TIMEOUT = 0.1
_LINE_2_START = 0x40


class Instructions:
    """The instruction table of one chip, with the time that each instruction takes."""

    def __init__(self, oscillator: int, chip: int = 0) -> None:
        # At 190 kHz the chip needs 53 µs, 61 µs with the address update, and 2.16 ms.
        slowness = 190_000 / oscillator
        self._short = 60e-6 * slowness
        self._data = 65e-6 * slowness
        self._long = 2.2e-3 * slowness
        self._chip = chip

    def clear(self) -> list[Step]:
        return [self._command(0x01, "Clear Display"), self.until_ready(self._long)]

    def home(self) -> list[Step]:
        return [self._command(0x02, "Return Home"), self.until_ready(self._long)]

    def entry_mode(self, *, increment: bool = True, shift: bool = False) -> Write:
        return self._command(0x04 | increment << 1 | shift, "Entry Mode Set")

    def display_control(self, *, on: bool, underline: bool = False, blink: bool = False) -> Write:
        return self._command(0x08 | on << 2 | underline << 1 | blink, "Display On/Off")

    def shift(self, *, display: bool, right: bool) -> Write:
        return self._command(0x10 | display << 3 | right << 2, "Cursor or Display Shift")

    def function_set(self, *, eight_bit: bool, two_lines: bool, tall: bool = False) -> Write:
        return self._command(0x20 | eight_bit << 4 | two_lines << 3 | tall << 2, "Function Set")

    def cgram_address(self, address: int) -> Write:
        return self._command(0x40 | address, "Set CGRAM Address")

    def ddram_address(self, address: int) -> Write:
        return self._command(0x80 | address, "Set DDRAM Address")

    def write(self, data: bytes) -> Write:
        return Write(DATA, data, "Write Data", self._data, self._chip)

    def read(self, size: int) -> Read:
        """Valid only straight after an address."""
        return Read(DATA, size, "Read Data", self._data, self._chip)

    def read_status(self) -> list[Step]:
        return [self.until_ready(), Read(COMMAND, 1, "Read Busy Flag and Address", 0, self._chip)]

    def until_ready(self, fallback: float = 0.0) -> Poll:
        return Poll(_BUSY_FLAG, _BEFORE_BUSY_READ, fallback, _BUSY_TIMEOUT + fallback, self._chip)

    def synchronise(self, *, eight_bit: bool, two_lines: bool) -> list[Step]:
        """Reach a known bus width from 8-bit mode or from either nibble phase."""
        function = self.function_set(eight_bit=eight_bit, two_lines=two_lines)
        wide = self.function_set(eight_bit=True, two_lines=two_lines)
        strobe = wide._replace(unit=Unit.STROBE, busy=max(110e-6, self._short))
        return [
            Wait(self._long),  # noise may have started a Clear
            strobe,
            Wait(max(4.2e-3, self._long)),  # the strobe may have completed a Return Home
            strobe,
            strobe,
            *([] if eight_bit else [function._replace(unit=Unit.STROBE)]),
            function,
        ]

    def _command(self, code: int, name: str) -> Write:
        return Write(COMMAND, bytes([code]), name, self._short, self._chip)


class St7066:
    """The one or two chips of a character module."""

    traits = Traits()
    _power_on = 0.05  # over 40 ms after VDD reaches 4.5 V
    _line_length = 40

    def __init__(self, geometry: Geometry, oscillator: int, bus_width: int) -> None:
        self._geometry = geometry
        self._eight_bit = bus_width == 8
        self._chips = [Instructions(oscillator, chip) for chip in range(geometry.chips)]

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
            index, _ = self._geometry.locate(cursor.column, cursor.row)
            steps[index] = self._chips[index].display_control(
                on=on, underline=cursor.underline, blink=cursor.blink
            )
        return steps

    def place(self, cursor: Cursor) -> list[Step]:
        index, address = self._geometry.locate(cursor.column, cursor.row)
        return [self._chips[index].ddram_address(address)]

    def read_row(self, row: int) -> list[Step]:
        steps: list[Step] = []
        for index, address, codes in self._spans(Run(0, row, bytes(self._geometry.columns))):
            chip = self._chips[index]
            steps += [chip.ddram_address(address), chip.read(len(codes))]
        return steps

    def read_glyph(self, slot: int) -> list[Step]:
        """Eight bytes from each chip."""
        return [
            step for chip in self._chips for step in (chip.cgram_address(8 * slot), chip.read(8))
        ]

    def read_status(self) -> list[Step]:
        """One byte from each chip."""
        return [step for chip in self._chips for step in chip.read_status()]

    def _synchronise(self, chip: Instructions) -> list[Step]:
        return chip.synchronise(eight_bit=self._eight_bit, two_lines=not self._geometry.linear)

    def _spans(self, run: Run) -> Iterator[tuple[int, int, bytes]]:
        """Chip, address and codes of each part of a run that is contiguous in RAM."""
        columns, rows, linear = self._geometry
        fold = max(0, columns // 2 - run.column) if rows == 1 and not linear else 0
        for start, codes in (0, run.codes[:fold]), (fold, run.codes[fold:]):
            if codes:
                yield *self._geometry.locate(run.column + start, run.row), codes
