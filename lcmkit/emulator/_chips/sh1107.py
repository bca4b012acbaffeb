"""The SH1107, from its sheet. Its COM lines are the columns of the glass (pages 24 to 42)."""

from lcmkit.emulator._chips.paged import PagedChip

_LINES = 128


class EmulatedSh1107(PagedChip):
    segments = ram_rows = _LINES
    reset_pulse = 10e-6
    upright = (False, False)
    parameters = dict.fromkeys((0x81, 0xA8, 0xAD, 0xD3, 0xD5, 0xD9, 0xDB, 0xDC), 1)

    def _reset(self) -> None:
        super()._reset()
        self._downwards = False
        self._scanned_lines, self._offset = _LINES, 0

    def _has_supply(self) -> bool:
        return True

    def _execute(self, code: int, values: list[int]) -> None:
        if code in (0x20, 0x21):
            self._downwards = code == 0x21
        elif code == 0xA8:
            self._scanned_lines = values[0] % _LINES + 1
        elif code == 0xD3:
            self._offset = values[0] % _LINES
        elif code == 0xDC:
            self._start_line = values[0] % _LINES
        elif code == 0xAD and self._display:
            self.violate("The DC-DC command was sent while the display was on.")
        elif not 0x18 <= code < 0x80:
            super()._execute(code, values)

    def _store(self, value: int) -> None:
        page = self._page
        if self._remap:  # both the pages and their bits run the other way (page 25)
            page, value = 15 - page, int(f"{value:08b}"[::-1], 2)
        column, others = self._column % _LINES, ~(0xFF << 8 * page)
        self._ram[column] = self._ram[column] & others | value << 8 * page
        self._unwritten[column] &= others
        if self._downwards:
            self._page = (self._page + 1) % 16
        else:
            self._column = (column + 1) % _LINES

    def _seen(self, ram: list[int]) -> list[int]:
        width, height, (first_com, _), *_ = self.module._glass()
        upside_down, backwards = self._wiring()
        count, shown = self._scanned_lines, []
        for x in range(width):
            com = (first_com + x) % _LINES
            line = count - 1 - com if self._reversed != backwards else com
            dots = ram[(line + self._offset + self._start_line) % _LINES] if com < count else 0
            dots = int(f"{dots:0128b}"[::-1], 2) if upside_down else dots
            shown.append(dots & (1 << height) - 1)
        return shown
