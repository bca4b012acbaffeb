"""From a screen's widgets to a grid of cells. Places count from 1, as they do for clients."""

from collections.abc import Sequence
from typing import NamedTuple

from lcmkit._serve.lcdproc.grid import (
    BLOCK,
    HEART,
    ICON_CELLS,
    OPEN_HEART,
    BarCell,
    CellGrid,
    DigitCell,
    GridCell,
)
from lcmkit._serve.lcdproc.model import ClientScreen, ClientWidget
from lcmkit._serve.lcdproc.motion import Motion
from lcmkit._text.font import HEIGHT, WIDTH

_TITLE_MARGIN = 3  # two blocks and a space


class _Window(NamedTuple):
    """The glass, or a frame on it."""

    left: int
    top: int
    """The cells of the glass that lie before its first."""
    width: int
    rolled: int
    columns: range
    rows: range
    """The part of the glass, counted from 0, on which it may draw."""


class GridLayout:
    """Later widgets cover earlier ones. No work is spent on what lies out of sight."""

    def __init__(self, size: tuple[int, int], motion: Motion) -> None:
        columns, rows = size
        self._motion = motion
        self._glass = _Window(0, 0, columns, 0, range(columns), range(rows))
        self._cells: list[list[GridCell]] = [[" "] * columns for _ in range(rows)]

    def grid(self) -> CellGrid:
        return tuple(map(tuple, self._cells))

    def screen(self, screen: ClientScreen) -> None:
        speed = max(screen.duration // screen.height, 1)
        rolled = self._motion.roll(screen.height - len(self._cells), speed)
        self._draw_all(self._glass._replace(rolled=rolled), screen.members)

    def heartbeat(self) -> None:
        self._cells[0][-1] = OPEN_HEART if self._motion.count() % 8 in (0, 2) else HEART

    def note(self, text: str) -> None:
        self._put(self._glass, self._glass.width - len(text) + 1, len(self._cells), text)

    def _draw_all(self, window: _Window, widgets: list[ClientWidget]) -> None:
        for widget in widgets:
            if widget.values and widget.kind == "frame":
                self._frame(window, widget.members, *widget.values)  # type: ignore[arg-type]
            elif widget.values:
                getattr(self, f"_{widget.kind}")(window, *widget.values)

    def _put(self, window: _Window, x: int, y: int, cells: Sequence[GridCell]) -> None:
        start, row = window.left + x - 1, window.top + y - 1 - window.rolled
        shown = _overlap(range(start, start + len(cells)), window.columns)
        if shown and row in window.rows:
            part = cells[shown.start - start : shown.stop - start]
            self._cells[row][shown.start : shown.stop] = part

    def _rows_in_sight(self, window: _Window, first: int, last: int) -> range:
        shift = 1 + window.rolled - window.top
        in_sight = range(window.rows.start + shift, window.rows.stop + shift)
        return _overlap(range(first, last + 1), in_sight)

    def _string(self, window: _Window, x: int, y: int, text: str) -> None:
        if x and y:
            self._put(window, min(x, window.width), y, text)

    def _title(self, window: _Window, text: str) -> None:
        """It stays in the first row while the rest rolls."""
        window = window._replace(rolled=0)
        width = min(window.width, self._glass.width)
        room = max(width - 2 * _TITLE_MARGIN, 0)
        start = self._motion.slide(len(text) - room, len(text))
        text = text[start : start + room]
        self._put(window, 1, 1, [BLOCK] * 2)
        self._put(window, _TITLE_MARGIN + 1, 1, text)
        after = _TITLE_MARGIN + len(text) + 1
        self._put(window, after + 1, 1, [BLOCK] * (width - after))

    def _hbar(self, window: _Window, x: int, y: int, dots: int) -> None:
        if x and y and dots > 0:
            full, rest = divmod(min(dots, WIDTH * (self._glass.width + 1)), WIDTH)
            cells = [BarCell(WIDTH, False)] * full + [BarCell(rest, False)] * bool(rest)
            self._put(window, x, y, cells)

    def _vbar(self, window: _Window, x: int, y: int, dots: int) -> None:
        if x and y:
            for row in self._rows_in_sight(window, y - (dots - 1) // HEIGHT, y):
                self._put(window, x, row, [BarCell(min(dots - (y - row) * HEIGHT, HEIGHT), True)])

    def _pbar(
        self, window: _Window, x: int, y: int, cells: int, permille: int, left: str, right: str
    ) -> None:
        room = cells - len(left) - len(right)
        if room < 1:  # the bar says more than its labels
            room, left, right = cells, "", ""
        if x and y and room > 0:
            self._put(window, x, y, left)
            self._hbar(window, x + len(left), y, round(room * WIDTH * min(permille, 1000) / 1000))
            self._put(window, x + len(left) + room, y, right)

    def _icon(self, window: _Window, x: int, y: int, name: str) -> None:
        if x and y:
            self._put(window, x, y, ICON_CELLS[name])

    def _num(self, window: _Window, x: int, digit: int) -> None:
        """It belongs to the glass, and not to a frame."""
        if not x or digit > 10:
            return
        character, rows = "0123456789:"[digit], len(self._cells)
        height = min(rows // 2 * 2, 4)
        if not height:
            self._put(self._glass, x, 1, character)
        for row in range(height):
            columns = range(1 if character == ":" else 3)
            cells = [DigitCell(character, column, row, height) for column in columns]
            self._put(self._glass, x, 1 + (rows - height) // 2 + row, cells)

    def _scroller(
        self,
        window: _Window,
        left: int,
        top: int,
        right: int,
        bottom: int,
        way: str,
        speed: int,
        text: str,
    ) -> None:
        width = right - left + 1
        if width <= 0:
            return
        if len(text) <= width:
            self._put(window, left, top, text)
        elif way == "h":
            start = self._motion.bounce(len(text) - width, speed)
            self._put(window, left, top, text[start : start + width])
        elif way == "m":
            ring = " " * (width // 2) + text
            start = self._motion.loop(len(ring) - 1, speed)
            self._put(window, left, top, (ring + ring)[start : start + width])
        elif bottom >= top:
            rows = -(-len(text) // width)
            first = self._motion.bounce(rows - (bottom - top + 1), speed)
            for y in self._rows_in_sight(window, top, bottom):
                start = (first + y - top) * width
                self._put(window, left, y, text[start : start + width])

    def _frame(
        self,
        window: _Window,
        members: list[ClientWidget],
        left: int,
        top: int,
        right: int,
        bottom: int,
        width: int,
        height: int,
        way: str,
        speed: int,
    ) -> None:
        x, y = window.left + left - 1, window.top + top - 1 - window.rolled
        across, down = right - left + 1, bottom - top + 1
        columns = _overlap(range(x, x + across), window.columns)
        rows = _overlap(range(y, y + down), window.rows)
        if width and height and columns and rows:
            rolled = self._motion.roll(height - down, speed) if way == "v" else 0
            self._draw_all(_Window(x, y, across, rolled, columns, rows), members)


def _overlap(first: range, second: range) -> range:
    return range(max(first.start, second.start), min(first.stop, second.stop))
