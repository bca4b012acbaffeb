"""The SSD1322, from table 9-1 of its sheet."""

from collections.abc import Mapping
from typing import ClassVar

from lcmkit._modules import MonoModule
from lcmkit.emulator._chips.chip import GrayChip
from lcmkit.emulator._chips.windowed import Remap, WindowedChip

_LINEAR = [0, *range(0, 113, 8)]  # the drive of each level, in clocks


class EmulatedSsd1322(WindowedChip[MonoModule], GrayChip):
    ram_width, column_bytes, column_dots = 480, 2, 4
    reset_pulse, power_on_wait = 100e-6, 0.3  # section 8.9
    remap = Remap(upright=0x14, downwards=0x01, columns=0x02, nibbles=0x04, rows=0x10, split=0x20)
    parameters: ClassVar[Mapping[int, int]] = {
        **dict.fromkeys(bytes.fromhex("A1 A2 AB B1 B3 B5 B6 BB BE C1 C7 CA FD"), 1),
        **dict.fromkeys(bytes.fromhex("15 75 A0 A8 B4 D1"), 2),
        0xB8: 15,
    }

    def _reset(self) -> None:
        super()._reset()
        self._drive = self._next_drive = _LINEAR
        self._lit_rows = range(128)

    def levels(self) -> bytes:
        width = self.module.width
        return bytes(
            level * (self._drive[level] > 0 and place // width in self._lit_rows)
            for place, level in enumerate(self._shown(15))
        )

    def _execute(self, code: int, values: list[int]) -> None:
        if code == 0xC1:
            self.contrast = values[0] / 0xFF
        elif code == 0xB8:
            self._next_drive = [0, *values]
        elif code == 0x00:
            self._drive = self._next_drive
        elif code == 0xB9:
            self._drive = _LINEAR
        elif code in (0xA8, 0xA9):
            self._lit_rows = range(values[0], values[1] + 1) if values else range(128)
        else:
            super()._execute(code, values)

    def _dots(self, data: list[int]) -> list[int]:
        dots = [level for byte in data for level in divmod(byte, 16)]
        backwards = self._differs(self.remap.nibbles) != self._differs(self.remap.columns)
        return dots[::-1] if backwards else dots
