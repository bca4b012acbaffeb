"""The ST7066U, from Hitachi's HD44780U sheet and Powertip's: the stricter figure of each pair."""

from math import inf
from random import Random

from lcmkit.emulator._chips.chip import CharacterChip, ShownCell, nanoseconds
from lcmkit.emulator._clock import SLACK

BLANK = 0x20
_GLYPH_CODES = 0x10
_POWER_ON_SECONDS = 40e-3
_BEFORE_STATUS_SECONDS = 80e-6
# Oscillator clocks. A data access includes tADD, in which the address counter moves.
_HOME_CLOCKS, _INSTRUCTION_CLOCKS, _DATA_CLOCKS = 410, 10, 11.5


class EmulatedSt7066u(CharacterChip):
    _has_busy_flag = True
    _write_strobe = nanoseconds(address_setup=40, pulse=230, rest=0, cycle=1200, data=80, hold=10)
    _read_strobe = nanoseconds(address_setup=40, pulse=230, rest=0, cycle=1200, data=160, hold=10)
    line_length = 40
    """Places in each of two lines. A single line has twice as many."""

    def power_on(self) -> None:
        self._period = 1 / self.module.oscillator
        # Where the address counter jumps: (address, step) -> address.
        end, last = self.line_length - 1, 2 * self.line_length - 1
        self._one_line_jumps = {(last, 1): 0, (0, -1): last}
        self._two_line_jumps = {
            (end, 1): 0x40,
            (0x40 + end, 1): 0,
            (0x40, -1): end,
            (0, -1): 0x40 + end,
        }
        self.ddram = bytearray([BLANK] * 0x80)
        self.cgram = bytearray(Random(self.index).randbytes(0x40))
        self.address = 0
        self.in_cgram = False
        self.display = self.underline = self.blink = False
        self.two_lines = self.four_bit = False
        self._shift = 0
        self._step = 1
        self._follows = False
        self._second_nibble = False
        self._high_nibble = 0
        self._fetched: int | None = None
        self._stale = BLANK
        self._written_at = -inf
        self._work("power-on", _POWER_ON_SECONDS)

    @property
    def is_on(self) -> bool:
        return self.display

    def rows(self) -> list[list[ShownCell]]:
        columns, count = self.module.columns, self.module.rows // self.module.chips
        if count == 1 and not self.module.linear:
            places = [[divmod(column, columns // 2) for column in range(columns)]]
        else:
            starts = [(row % 2, row // 2 * columns) for row in range(count)]
            places = [[(line, start + x) for x in range(columns)] for line, start in starts]
        return [[self._shown(*place) for place in row] for row in places]

    def _shown(self, line: int, position: int) -> ShownCell:
        if (address := self._shown_address(line, position)) is None:
            return ShownCell(BLANK)
        code, glyph = self.ddram[address], None
        if code < _GLYPH_CODES:
            glyph = bytes(row & 0x1F for row in self.cgram[code % 8 * 8 :][:8])
        if address == self.address and not self.in_cgram:
            return ShownCell(code, glyph, self.underline, self.blink)
        return ShownCell(code, glyph)

    def _shown_address(self, line: int, position: int) -> int | None:
        """The DDRAM address behind a place on the glass, or None if that place is not driven."""
        if not self.is_on or (line and not self.two_lines):
            return None
        length = self.line_length * (1 if self.two_lines else 2)
        return 0x40 * line + (position + self._shift) % length

    def write(self, is_data: bool, value: int) -> None:
        ready = self._ready()
        if self.four_bit:  # a busy chip still counts nibbles, so a slip does not mend itself
            self._second_nibble = not self._second_nibble
            if self._second_nibble:
                self._high_nibble = value & 0xF0
                return
            value = self._high_nibble | value >> 4
        if not ready:
            return
        self._written_at = self._clock.now
        self._record.executed("data" if is_data else "instruction", value, self.index)
        if is_data:
            self._store(value)
            self._work("a data write", _DATA_CLOCKS * self._period)
        else:
            self._execute(value)
            self._work(f"instruction {value:02X}", self._clocks(value) * self._period)

    def output(self, is_data: bool) -> int:
        if is_data:
            value = self._stale if self._fetched is None else self._fetched
        else:
            busy = self._stuck or self._clock.now < self._began + self._needs - SLACK
            value = busy << 7 | self.address
        return value << 4 & 0xF0 if self._second_nibble else value

    def read(self, is_data: bool, began: float) -> None:
        if not is_data and not self._second_nibble:
            rule = "The wait before reading the busy flag"
            self._record.require(rule, began - self._written_at, _BEFORE_STATUS_SECONDS)
        self._second_nibble = self.four_bit and not self._second_nibble
        if is_data and self._ready() and not self._second_nibble:
            if self._fetched is None:
                self._record.violate("Data was read with no address set since the last write.")
            self._move(self._step)
            self._fetched = self._cell()
            self._work("a data read", _DATA_CLOCKS * self._period)

    def scramble(self, random: Random) -> None:
        self.ddram[:] = random.randbytes(len(self.ddram))
        self.cgram[:] = random.randbytes(len(self.cgram))

    def _slip(self, random: Random) -> None:
        self._second_nibble = self.four_bit and not self._second_nibble
        self._high_nibble = random.randrange(16) << 4

    def _clocks(self, code: int) -> float:
        return _HOME_CLOCKS if 0 < code < 4 else _INSTRUCTION_CLOCKS

    def _work(self, job: str, seconds: float) -> None:
        self._job, self._began, self._needs = job, self._clock.now, seconds

    def _ready(self) -> bool:
        waited = self._clock.now - self._began
        if waited >= self._needs or self._stuck:
            return not self._stuck
        rule = f"A strobe came while the chip was busy. The wait after {self._job}"
        return self._record.require(rule, waited, self._needs)

    def _execute(self, code: int) -> None:
        match code.bit_length():
            case 8 | 7:
                self.in_cgram = code < 0x80
                self.address = code & (0x3F if self.in_cgram else 0x7F)
                if self.two_lines and code == 0x80 + self.line_length:
                    self.address = 0x40  # a real HD44780 takes 28 for the start of line 2
                self._fetched = self._cell()
            case 6:
                self.four_bit, self.two_lines = not code & 0x10, bool(code & 0x08)
            case 5 if code & 0x08:
                self._shift += -1 if code & 0x04 else 1
            case 5:
                self._move(1 if code & 0x04 else -1)
                self._fetched = self._cell()
            case 4:
                self.display, self.underline, self.blink = (bool(code & bit) for bit in (4, 2, 1))
            case 3:
                self._step, self._follows = 1 if code & 0x02 else -1, bool(code & 0x01)
            case 2 | 1:
                self.address, self.in_cgram, self._shift, self._fetched = 0, False, 0, None
                if code == 1:
                    self.ddram[:] = [BLANK] * len(self.ddram)
                    self._step = 1

    def _cell(self) -> int:
        return (self.cgram if self.in_cgram else self.ddram)[self.address]

    def _store(self, value: int) -> None:
        address, length = self.address, self.line_length
        if self.in_cgram:
            self.cgram[address] = value
        elif address & 0x3F < length if self.two_lines else address < 2 * length:
            self.ddram[address] = value
            self._shift += self._follows * self._step
        else:
            self._record.violate(f"Data was written to {address:02X}, where there is no DDRAM.")
        self._fetched, self._stale = None, value
        self._move(self._step)

    def _move(self, step: int) -> None:
        if self.in_cgram:
            self.address = (self.address + step) & 0x3F
        else:
            jumps = self._two_line_jumps if self.two_lines else self._one_line_jumps
            self.address = jumps.get((self.address, step), (self.address + step) & 0x7F)
