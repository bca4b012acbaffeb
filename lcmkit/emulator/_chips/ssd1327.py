"""The SSD1327, from table 8-1 of its sheet."""

from collections.abc import Mapping
from typing import ClassVar

from lcmkit._modules import MonoModule
from lcmkit.emulator._chips.chip import GrayChip
from lcmkit.emulator._chips.windowed import Remap, WindowedChip

_LINEAR = [0, *range(0, 29, 2)]  # the drive of each level, in clocks


class EmulatedSsd1327(WindowedChip[MonoModule], GrayChip):
    ram_width, column_bytes, column_dots = 128, 1, 2
    reset_pulse, power_on_wait = 100e-6, 0.3
    remap = Remap(upright=0x51, downwards=0x04, columns=0x01, nibbles=0x02, rows=0x10, split=0x40)
    parameters_are_data, multiplex_command = False, 0xA8
    modes: ClassVar[Mapping[int, str]] = {
        0xA4: "normal",
        0xA5: "lit",
        0xA6: "dark",
        0xA7: "inverse",
    }
    parameters: ClassVar[Mapping[int, int]] = {
        **dict.fromkeys(bytes.fromhex("81 A0 A1 A2 A8 AB B1 B3 B5 B6 BC BE D5 FD"), 1),
        0x15: 2,
        0x75: 2,
        0x26: 7,
        0x27: 7,
        0xB8: 15,
    }

    def _reset(self) -> None:
        super()._reset()
        self._drive = _LINEAR

    def levels(self) -> bytes:
        return bytes(level * (self._drive[level] > 0) for level in self._shown(15))

    def _execute(self, code: int, values: list[int]) -> None:
        if code == 0x81:
            self.contrast = values[0] / 0xFF
        elif code in (0xB8, 0xB9):
            self._drive = [0, *(value & 0x3F for value in values)] if values else _LINEAR
        elif code in (0x2E, 0x2F):
            self._scrolling = code == 0x2F
        else:
            super()._execute(code, values)

    def _dots(self, data: list[int]) -> list[int]:
        dots = [*divmod(data[0], 16)]
        return dots[::-1] if self._differs(self.remap.nibbles) else dots
