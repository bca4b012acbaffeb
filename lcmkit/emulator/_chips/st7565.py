"""The ST7565 and its kin, from the UC1701's sheet. The voltage on the glass is not worked out."""

from lcmkit.emulator._chips.paged import PagedChip

_ALL_SUPPLIES = 7


class EmulatedSt7565(PagedChip):
    segments = 132
    reset_pulse = 3e-6  # page 42
    start_up = 5e-3  # page 31
    highest_contrast = 0x3F
    upright = (False, True)
    parameters = dict.fromkeys((0x81, 0xAD, 0xE4, 0xE5, 0xE6, 0xE7, 0xF8, 0xFA, 0xFB), 1)  # page 12

    def _reset(self) -> None:
        super()._reset()
        self._supplies = 0

    def _has_supply(self) -> bool:
        return self._supplies == _ALL_SUPPLIES

    def _execute(self, code: int, values: list[int]) -> None:
        if code >> 3 == 5:
            self._supplies = code & 7
        elif code == 0xE2:  # it resets less than the line does (page 31)
            self._page = self._column = self._start_line = 0
            self._reversed, self._modify_from, self.contrast = False, None, 0x20 / 0x3F
        else:
            super()._execute(code, values)
