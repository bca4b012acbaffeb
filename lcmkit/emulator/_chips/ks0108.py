"""One KS0108. No sheet was at hand, so its times are those that openGLCD and modm give."""

from math import inf
from random import Random

from lcmkit._modules import MonoModule
from lcmkit.emulator._chips.chip import MonoChip, nanoseconds
from lcmkit.emulator._chips.resettable import ResettableChip
from lcmkit.emulator._clock import SLACK

_SIDE = 64
_BUSY = 12e-6  # three clocks at 250 kHz


class EmulatedKs0108(ResettableChip[MonoModule], MonoChip):
    reset_pulse = 1e-6
    _has_busy_flag = True
    _write_strobe = nanoseconds(
        address_setup=140, pulse=450, rest=450, cycle=1000, data=200, hold=10
    )
    _read_strobe = _write_strobe._replace(data=320e-9)

    def power_on(self) -> None:
        self.scramble(Random(self.index))
        self._latch, self._taken_at = 0, -inf
        super().power_on()

    def _reset(self) -> None:
        self._display = False
        self._start_line = self._page = self._column = 0

    def scramble(self, random: Random) -> None:
        self._ram = bytearray(random.randbytes(8 * _SIDE))

    @property
    def is_on(self) -> bool:
        return self._display and self._held_since is None

    def columns(self) -> list[int]:
        count = min(_SIDE, self.module.width - _SIDE * self.index)
        lines = (int.from_bytes(self._ram[x::_SIDE], "little") for x in range(count))
        return [(dots | dots << _SIDE) >> self._start_line if self.is_on else 0 for dots in lines]

    def write(self, is_data: bool, value: int) -> None:
        if not (self._listening() and self._is_free()):
            return
        self._record.executed("data" if is_data else "instruction", value, self.index)
        if is_data:
            self._ram[self._next_cell()] = value
        elif value >> 1 == 0x3E >> 1:
            self._display = bool(value & 1)
        elif value >> 6 == 1:
            self._column = value & 63
        elif value >> 3 == 0xB8 >> 3:
            self._page = value & 7
        elif value >> 6 == 3:
            self._start_line = value & 63
        else:
            self.violate(f"{value:02X} is not a command.")

    def output(self, is_data: bool) -> int:
        if is_data:
            return self._latch
        is_busy = self._stuck or self.now < self._taken_at + _BUSY - SLACK
        return is_busy << 7 | (not self._display) << 5 | (self._held_since is not None) << 4

    def read(self, is_data: bool, began: float) -> None:
        """A read fetches the byte that the next one gives."""
        if is_data and not self._stuck and self._is_free():
            self._latch = self._ram[self._next_cell()]

    def _is_free(self) -> bool:
        rule = "A strobe was lost. The wait after the last"
        if is_free := self._record.require(rule, self.now - self._taken_at, _BUSY):
            self._taken_at = self.now
        return is_free

    def _next_cell(self) -> int:
        cell, self._column = self._page * _SIDE + self._column, (self._column + 1) % _SIDE
        return cell
