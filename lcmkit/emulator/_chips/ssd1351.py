"""The SSD1351, from table 9-1 of its sheet, in 65,536 colours."""

from collections.abc import Mapping
from functools import cache
from typing import ClassVar

from lcmkit._modules import ColorModule
from lcmkit.emulator._chips.chip import ColorChip
from lcmkit.emulator._chips.windowed import Remap, WindowedChip

_GUARDED = bytes.fromhex("A2 B1 B3 BB BE")  # ignored until FD B1
_SWAP_COLORS = 0x04


class EmulatedSsd1351(WindowedChip[ColorModule], ColorChip):
    ram_width, column_bytes, column_dots = 128, 2, 1
    reset_pulse = 2e-6
    remap = Remap(upright=0x70, downwards=0x01, columns=0x02, nibbles=0, rows=0x10, split=0x20)
    parameters: ClassVar[Mapping[int, int]] = {
        **dict.fromkeys(bytes.fromhex("A0 A1 A2 AB B1 B3 B5 B6 BB BE C7 CA FD"), 1),
        0x15: 2,
        0x75: 2,
        0xB4: 3,
        0xC1: 3,
        0x96: 5,
        0xB8: 63,
    }

    def _reset(self) -> None:
        super()._reset()
        self._remap, self._offset, self._guarded = 0x60, 0x60, True

    def pixels(self) -> bytes:
        words = self._shown(0xFFFF)
        if self.module.inversion and self.is_on:
            words = [word ^ 0xFFFF for word in words]
        order = -1 if bool(self._remap & _SWAP_COLORS) != self.module.bgr else 1
        return b"".join([_rgb(word)[::order] for word in words])

    def _execute(self, code: int, values: list[int]) -> None:
        if code == 0xFD and values[0] in (0xB0, 0xB1):
            self._guarded = values[0] == 0xB0
        elif code == 0xC1:
            self.contrast = max(values) / 0xFF
        elif code in (0x9E, 0x9F):
            self._scrolling = code == 0x9F
        elif code == 0x5C and self._remap >> 6 != 1:
            self.violate("Pixels were written in a colour depth that is not emulated.")
        elif not (self._guarded and code in _GUARDED):
            super()._execute(code, values)

    def _dots(self, data: list[int]) -> list[int]:
        return [data[0] << 8 | data[1]]


@cache
def _rgb(word: int) -> bytes:
    red, green, blue = word >> 11, word >> 5 & 63, word & 31
    return bytes([red << 3 | red >> 2, green << 2 | green >> 4, blue << 3 | blue >> 2])
