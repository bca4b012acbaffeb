"""The ST7920 on glass of 128x64, with an 8-bit bus or a serial one.

It has no font here. Any text but a space shows as a bar, so that stray text can be seen.
"""

from random import Random

from lcmkit._modules import MonoModule
from lcmkit.emulator._chips.chip import MonoChip, nanoseconds
from lcmkit.emulator._chips.resettable import ResettableChip
from lcmkit.emulator._clock import SLACK

_BUSY, _CLEARING, _POWER_ON = 72e-6, 1.6e-3, 40e-3
_ROW_BYTES, _ROWS = 32, 64
_WHOLE_ROW = (1 << 128) - 1


class EmulatedSt7920(ResettableChip[MonoModule], MonoChip):
    reset_pulse = 10e-6
    _has_busy_flag = True
    _write_strobe = nanoseconds(address_setup=10, pulse=160, cycle=1800, data=40, hold=20)
    _read_strobe = nanoseconds(address_setup=10, pulse=320, cycle=1800, data=260, hold=20)

    def power_on(self) -> None:
        self.scramble(Random(0))
        self._text = bytearray(b" " * 64)
        self._taken_at, self._needs = self.now, _POWER_ON
        self._latch = 0
        super().power_on()

    def _reset(self) -> None:
        self._display = self._extended = self._graphics = self._standby = False
        self._sets_scroll = self._in_graphics = False
        self._eight_bit, self._step, self._scroll = True, 1, 0
        self._reversed_lines: set[int] = set()
        self._row: int | None = None  # the first half of a graphics address
        self._cell = 0
        self.deselect()

    def scramble(self, random: Random) -> None:
        self._ram = bytearray(random.randbytes(_ROW_BYTES * _ROWS))
        self._text = bytearray(random.randbytes(64))

    @property
    def is_on(self) -> bool:
        return self._display and self._graphics and not self._standby and self._held_since is None

    def rows(self) -> list[int]:
        rows = [self._row_of_dots(y) if self._display else 0 for y in range(self.module.height)]
        return [row >> 128 - self.module.width for row in rows]

    def _row_of_dots(self, y: int) -> int:
        half, row = divmod(y, 32)
        row = (row + self._scroll) % _ROWS
        start = row * _ROW_BYTES + 16 * half
        dots = int.from_bytes(self._ram[start : start + 16]) * self._graphics
        cell = row // 16 * 32 + 16 * half
        dots ^= int.from_bytes(
            bytes(0x3C * (code != 0x20) for code in self._text[cell : cell + 16])
        )
        return dots ^ _WHOLE_ROW * (row // 16 in self._reversed_lines)

    def deselect(self) -> None:
        self._is_data: bool | None = None
        self._nibble: int | None = None

    def write(self, is_data: bool, value: int) -> None:
        if self.pins.data:
            self._take(is_data, value)
        elif value >> 3 == 0x1F:  # five ones, then R/W and RS
            self._is_data, self._nibble = bool(value & 2), None
        elif self._is_data is None or value & 0x0F:
            self.violate(f"The serial byte {value:02X} is neither a start nor a nibble after one.")
        elif self._nibble is None:
            self._nibble = value
        else:
            high, self._nibble = self._nibble, None
            self._take(self._is_data, high | value >> 4)

    def output(self, is_data: bool) -> int:
        if is_data:
            return self._latch
        return (self._stuck or self.now < self._taken_at + self._needs - SLACK) << 7

    def read(self, is_data: bool, began: float) -> None:
        """A read fetches the byte that the next one gives."""
        if is_data and not self._stuck and self._is_free():
            memory, cell = self._next_cell()
            self._latch = memory[cell]

    def _take(self, is_data: bool, value: int) -> None:
        if not (self._listening() and self._is_free()):
            return
        self._record.executed("data" if is_data else "instruction", value, 0)
        row, self._row = self._row, None
        if is_data:
            memory, cell = self._next_cell()
            memory[cell] = value
            return
        self._standby = False
        if value >> 5 == 1:
            self._function_set(value)
        elif self._extended:
            self._execute_extended(value, row)
        else:
            self._execute_basic(value)

    def _function_set(self, value: int) -> None:
        """Only one of its three settings changes at a time."""
        eight_bit, extended, graphics = (bool(value & bit) for bit in (0x10, 0x04, 0x02))
        if eight_bit != self._eight_bit:
            self._eight_bit = eight_bit
            if not eight_bit:
                self.violate("The 4-bit bus was chosen, which is not emulated.")
        elif extended != self._extended:
            self._extended = extended
        elif extended:
            self._graphics = graphics
            if graphics and not self._display:
                self.violate("Graphics were on with the display off, which may harm the glass.")

    def _execute_basic(self, value: int) -> None:
        if value >= 0x80:
            self._in_graphics, self._cell = False, 2 * (value & 0x1F)
        elif value >> 3 == 1:
            self._display = bool(value & 4)
        elif value >> 2 == 1:
            self._step = 1 if value & 2 else -1
        elif value == 1:
            self._text[:] = b" " * 64
            self._in_graphics, self._cell, self._step, self._needs = False, 0, 1, _CLEARING

    def _execute_extended(self, value: int, row: int | None) -> None:
        if value >= 0x80 and row is None:
            self._row = value & 0x3F
        elif row is not None and value >= 0x80:
            self._in_graphics, self._cell = True, row * _ROW_BYTES + 2 * (value & 0x0F)
        elif value >> 6 == 1 and self._sets_scroll:
            self._scroll = value & 0x3F
        elif value >> 2 == 1:
            self._reversed_lines ^= {value & 3}
        elif value >> 1 == 1:
            self._sets_scroll = bool(value & 1)
        elif value == 1:
            self._standby = True

    def _next_cell(self) -> tuple[bytearray, int]:
        """The address moves after each word of two bytes, and in graphics wraps within its row."""
        cell, span = self._cell, _ROW_BYTES if self._in_graphics else len(self._text)
        following = cell + 1 if cell % 2 == 0 else cell - 1 + 2 * self._step
        self._cell = cell - cell % span + following % span
        return self._ram if self._in_graphics else self._text, cell

    def _is_free(self) -> bool:
        rule = "A byte was lost. The wait after the last"
        if is_free := self._record.require(rule, self.now - self._taken_at, self._needs):
            self._taken_at, self._needs = self.now, _BUSY
        return is_free
