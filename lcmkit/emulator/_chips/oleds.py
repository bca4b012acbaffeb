"""The SSD1306, SSD1309 and SH1106, from their sheets. Scrolling by the chip is not animated."""

from collections.abc import Mapping
from typing import ClassVar

from lcmkit.emulator._chips.paged import ROWS, PagedChip

_ALTERNATE, _SWAP_SIDES = 0x10, 0x20
_ACROSS, _DOWN, _BY_PAGE = range(3)
_ONE_PARAMETER = dict.fromkeys((0x81, 0xA8, 0xAD, 0xD3, 0xD5, 0xD9, 0xDA, 0xDB), 1)


class _EmulatedOled(PagedChip):
    upright = (True, True)

    def _reset(self) -> None:
        super()._reset()
        self._scanned_rows, self._row_offset, self._com_pins = ROWS, 0, _ALTERNATE

    def _execute(self, code: int, values: list[int]) -> None:
        if code == 0xA8:
            self._scanned_rows = values[0] % ROWS + 1
        elif code == 0xD3:
            self._row_offset = values[0] % ROWS
        elif code == 0xDA:
            self._com_pins = values[0]
        else:
            super()._execute(code, values)

    def _scanned(self) -> list[int | None]:
        count, height, first = self._scanned_rows, self.module.height, self._start_line
        driven = {
            _com(count - 1 - line if self._reversed else line, self._com_pins): (
                (first + self._row_offset + line) % ROWS
            )
            for line in range(count)
        }
        layout = next((codes[-1] for codes in self.module.setup if codes[0] == 0xDA), _ALTERNATE)
        rows = reversed(range(height)) if self._wiring()[1] else range(height)
        return [driven.get(_com(row, layout)) for row in rows]


def _com(row: int, layout: int) -> int:
    """The pin that drives a row (SSD1306, table 10-3)."""
    pin = row // 2 + row % 2 * 32 if layout & _ALTERNATE else row
    return pin ^ 32 if layout & _SWAP_SIDES else pin


class EmulatedSsd1306(_EmulatedOled):
    segments = 128
    reset_pulse = 3e-6  # section 8.9
    parameters: ClassVar[Mapping[int, int]] = {
        **_ONE_PARAMETER,
        0x20: 1,
        0x21: 2,
        0x22: 2,
        0x26: 6,
        0x27: 6,
        0x29: 5,
        0x2A: 5,
        0x8D: 1,
        0xA3: 2,
    }

    def _reset(self) -> None:
        super()._reset()
        self._mode, self._columns, self._pages = _BY_PAGE, (0, 127), (0, 7)
        self._pump = self._scrolling = False

    def _has_supply(self) -> bool:
        return self._pump

    def _execute(self, code: int, values: list[int]) -> None:
        if code == 0x20:
            self._mode = values[0] & 3
        elif code == 0x21:
            self._column, _ = self._columns = values[0] & 0x7F, values[1] & 0x7F
        elif code == 0x22:
            self._page, _ = self._pages = values[0] & 7, values[1] & 7
        elif code in (0x2E, 0x2F):
            self._scrolling = code == 0x2F
        elif code == 0x8D:
            self._pump = bool(values[0] & 0x04)
        elif code not in (0xE0, 0xEE):
            super()._execute(code, values)

    def _store(self, value: int) -> None:
        if self._scrolling:
            self.violate("RAM was written while the chip was scrolling.")
        super()._store(value)

    def _advance(self) -> None:
        """Section 10.1.3."""
        column_ends, page_ends = self._column >= self._columns[1], self._page >= self._pages[1]
        if self._mode != _DOWN or page_ends:
            self._column = self._columns[0] if column_ends else self._column + 1
        if self._mode == _DOWN or (self._mode == _ACROSS and column_ends):
            self._page = self._pages[0] if page_ends else self._page + 1


class EmulatedSsd1309(EmulatedSsd1306):
    parameters: ClassVar[Mapping[int, int]] = {
        **_ONE_PARAMETER,
        **dict.fromkeys((0x26, 0x27, 0x29, 0x2A, 0x2C, 0x2D), 7),
        0x20: 1,
        0x21: 2,
        0x22: 2,
        0xA3: 2,
        0xDC: 1,
        0xFD: 1,
    }

    def _reset(self) -> None:
        super()._reset()
        self._locked = False

    def _has_supply(self) -> bool:
        return True

    def _execute(self, code: int, values: list[int]) -> None:
        if code == 0xFD:  # section 10.22
            self._locked = bool(values[0] & 0x04)
        elif code != 0x8D and not self._locked:
            super()._execute(code, values)

    def _store(self, value: int) -> None:
        if not self._locked:
            super()._store(value)


class EmulatedSh1106(_EmulatedOled):
    """It has no 20, 21 or 8D (pages 30 and 31), so it takes their parameters for commands."""

    segments = 132
    reset_pulse = 10e-6  # page 44
    parameters = _ONE_PARAMETER

    def _reset(self) -> None:
        super()._reset()
        self._converter = True

    def _has_supply(self) -> bool:
        return self._converter

    def _execute(self, code: int, values: list[int]) -> None:
        if code == 0xAD and self._display:
            self.violate("The DC-DC command was sent while the display was on (page 22).")
        elif code == 0xAD:
            self._converter = bool(values[0] & 1)
        else:
            super()._execute(code, values)
