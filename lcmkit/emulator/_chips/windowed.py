"""What Solomon's grey and colour OLED chips share: windows, the command lock and the scan.

Scrolling by the chip is not animated.
"""

from abc import abstractmethod
from collections.abc import Mapping, Sequence
from random import Random
from typing import ClassVar, NamedTuple, TypeVar

from lcmkit._modules import ColorModule, MonoModule
from lcmkit.emulator._chips.resettable import ResettableChip

M = TypeVar("M", MonoModule, ColorModule)

_ROWS = 128
_WRITE_RAM, _REMAP, _LOCK = 0x5C, 0xA0, 0xFD


class Remap(NamedTuple):
    """The first parameter of A0: its value for upright glass, and the bit for each setting."""

    upright: int
    downwards: int
    columns: int
    nibbles: int
    rows: int
    split: int


class WindowedChip(ResettableChip[M]):
    """A column of the RAM is `column_bytes` bytes that hold `column_dots` dots."""

    ram_width: ClassVar[int]
    column_bytes: ClassVar[int]
    column_dots: ClassVar[int]
    parameters: ClassVar[Mapping[int, int]]
    parameters_are_data: ClassVar[bool] = True
    remap: ClassVar[Remap]
    modes: ClassVar[Mapping[int, str]] = {
        0xA4: "dark",
        0xA5: "lit",
        0xA6: "normal",
        0xA7: "inverse",
    }
    multiplex_command: ClassVar[int] = 0xCA
    power_on_wait: ClassVar[float] = 0.0

    def power_on(self) -> None:
        self.scramble(Random(0))
        self._unwritten = bytearray(b"\1" * len(self._ram))
        self._powered_at = self.now
        own = (codes[1] for codes in self.module.setup if codes[0] == _REMAP and codes[1:])
        self._wired: int = next(own, self.remap.upright)
        super().power_on()

    def _reset(self) -> None:
        self._pending: list[int] = []
        self._column_data: list[int] = []
        self._display = self._locked = self._scrolling = self._in_ram = False
        self._regulator = True
        self._mode, self._remap, self._start_line, self._offset = "normal", 0, 0, 0
        self._scanned_rows = _ROWS
        self._columns, self._rows = (0, self.ram_width // self.column_dots - 1), (0, _ROWS - 1)
        self._column = self._row = 0
        self.contrast = 0x7F / 0xFF

    def scramble(self, random: Random) -> None:
        most = 1 << 8 * self.column_bytes // self.column_dots
        words = memoryview(random.randbytes(2 * self.ram_width * _ROWS)).cast("H")
        self._ram: list[int] = [word % most for word in words]
        self._unwritten = bytearray(len(self._ram))

    @property
    def is_on(self) -> bool:
        return self._display and self._regulator and self._held_since is None

    def write(self, is_data: bool, value: int) -> None:
        rule = "A write was lost. The wait after power-on"
        waited = self.now - self._powered_at
        if not (self._listening() and self._record.require(rule, waited, self.power_on_wait)):
            return
        if is_data and (self._in_ram or not self.parameters_are_data):
            self._store(value)
            return
        self._record.executed("data" if is_data else "instruction", value, 0)
        if self.parameters_are_data and not is_data:
            self._pending, self._in_ram = [], False
        elif is_data and not self._pending:
            return
        self._pending.append(value)
        code, *values = self._pending
        if len(values) == self.parameters.get(code, 0):
            self._pending, self._column_data, was_on = [], [], self.is_on
            if code == _LOCK or not self._locked:
                self._execute(code, values)
            if self.is_on and not was_on and any(self._seen(self._unwritten)):
                self._unwritten = bytearray(len(self._ram))
                self._showed_noise()

    def _execute(self, code: int, values: list[int]) -> None:
        if code == 0x15:
            count = self.ram_width // self.column_dots
            self._column, _ = self._columns = values[0] % 128 % count, values[1] % 128 % count
        elif code == 0x75:
            self._row, _ = self._rows = values[0] % _ROWS, values[1] % _ROWS
        elif code == _WRITE_RAM:
            self._in_ram = True
        elif code == _REMAP:
            self._remap = values[0]
        elif code == 0xA1:
            self._start_line = values[0]
        elif code == 0xA2:
            self._offset = values[0]
        elif code in self.modes:
            self._mode = self.modes[code]
        elif code == 0xAB:
            self._regulator = bool(values[0] & 1)
        elif code in (0xAE, 0xAF):
            self._display = code == 0xAF
        elif code == self.multiplex_command:
            self._scanned_rows = values[0] % _ROWS + 1
        elif code == _LOCK:
            self._locked = bool(values[0] & 0x04)

    def _differs(self, bit: int) -> bool:
        return bool((self._remap ^ self._wired) & bit)

    @abstractmethod
    def _dots(self, data: list[int]) -> list[int]:
        """The dots of one column of the RAM, as they lie on upright glass."""

    def _store(self, value: int) -> None:
        if self._locked:
            return
        self._column_data.append(value)
        if len(self._column_data) < self.column_bytes:
            return
        if self._scrolling:
            self.violate("RAM was written while the chip was scrolling.")
        count, x = self.column_dots, self._column * self.column_dots
        x = self.ram_width - count - x if self._differs(self.remap.columns) else x
        cells = slice(self._row * self.ram_width + x, self._row * self.ram_width + x + count)
        self._ram[cells], self._unwritten[cells] = self._dots(self._column_data), bytes(count)
        self._column_data = []
        self._record.executed("pixels", count, 0)
        downwards = self._remap & self.remap.downwards
        column_ends, row_ends = self._column >= self._columns[1], self._row >= self._rows[1]
        if row_ends or not downwards:
            self._column = self._columns[0] if column_ends else self._column + 1
        if column_ends or downwards:
            self._row = self._rows[0] if row_ends else self._row + 1

    def _seen(self, ram: Sequence[int]) -> list[int]:
        width, height, (left, top), *_ = self.module._glass()
        count, seen = self._scanned_rows, list[int]()
        for com in range(top, top + height):
            com = com // 2 + com % 2 * 64 if self._differs(self.remap.split) else com
            line = count - 1 - com if self._differs(self.remap.rows) else com
            start = (line + self._start_line + self._offset) % _ROWS * self.ram_width + left
            seen += ram[start : start + width] if com < count else [0] * width
        return seen

    def _shown(self, full: int) -> list[int]:
        mode = self._mode if self.is_on else "dark"
        if mode in ("dark", "lit"):
            return [full * (mode == "lit")] * (self.module.width * self.module.height)
        return [dot ^ full * (mode == "inverse") for dot in self._seen(self._ram)]
