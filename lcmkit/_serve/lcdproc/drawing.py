"""A grid of cells on any glass."""

import re
from dataclasses import dataclass, replace
from unicodedata import east_asian_width

from lcmkit._drawing import Box
from lcmkit._drawing.widget import Inset
from lcmkit._serve.lcdproc.art import OWN_ICONS, digit_text, icon_text
from lcmkit._serve.lcdproc.grid import (
    BLOCK,
    OPEN_HEART,
    BarCell,
    CellGrid,
    DigitCell,
    GridCell,
    IconCell,
)
from lcmkit._text.font import HEIGHT, WIDTH
from lcmkit.widgets import BigDigits, Canvas, Icon
from lcmkit_protocols import Cursor

_TALLEST_CELL = 2.4  # times its width
_WIDEST_LETTER = 1.55  # times its cell, which lets m and W keep their size
_ICON_SIDE = 20  # pixels, at a scale of 1
_BLINK_SECONDS = 0.5


@dataclass(frozen=True)
class GridView(Inset):
    """Character glass has a cursor of its own, so this one is only for graphic glass."""

    grid: CellGrid
    cursor: Cursor | None = None

    def draw(self, canvas: Canvas) -> None:
        if canvas.kind == "character":
            for row, cells in enumerate(self.grid):
                _draw_characters(canvas, cells, row * HEIGHT)
        else:
            _PixelGrid(canvas, self.grid).draw(self.cursor)

    def _phase_key(self) -> object:
        return GridView, self.cursor


def _draw_characters(canvas: Canvas, cells: tuple[GridCell, ...], y: int) -> None:
    """Words are spelled whole. One that grows pushes the next along only as far as it must."""
    text, free = "".join(cell if isinstance(cell, str) else " " for cell in cells), 0
    for word in re.finditer("[^ ]+", text):
        x = max(word.start() * WIDTH, free)
        canvas.text(word[0], x, y)
        free = x + canvas.text_width(word[0]) + WIDTH
    for column, cell in enumerate(cells):
        box = Box(column * WIDTH, y, WIDTH, HEIGHT)
        match cell:
            case BarCell():
                canvas.fill(*box, color="background")
                canvas.fill(*_filled(box, cell))
            case IconCell(name):
                canvas.text(icon_text(name), box.x, y)
            case DigitCell():
                canvas.text(digit_text(cell), box.x, y)


def _filled(box: Box, bar: BarCell) -> Box:
    if not bar.upright:
        return box._replace(width=round(box.width * bar.dots / WIDTH))
    height = round(box.height * bar.dots / HEIGHT)
    return box._replace(y=box.y + box.height - height, height=height)


@dataclass(frozen=True)
class _Letters(Inset):
    """A row of letters on graphic glass, each in the middle of its cell.

    One that is too wide is made smaller on colour glass. On mono it pushes the next along.
    """

    letters: tuple[str, ...]
    scale: float
    color: str = "text"

    def draw(self, canvas: Canvas) -> None:
        pitch, free = canvas.width // len(self.letters), 0
        for column, letter in enumerate(self.letters):
            if letter == " ":
                continue
            scale, width = self.scale, canvas.text_width(letter, scale=self.scale)
            room = pitch * (1 if east_asian_width(letter[0]) in "WF" else _WIDEST_LETTER)
            if canvas.kind == "color" and width > room:
                scale = max(round(scale * pitch / width, 2), 0.25)
                width = canvas.text_width(letter, scale=scale)
            x = column * pitch + (pitch - width) // 2
            if canvas.kind == "mono":
                x = max(x, column * pitch, free)
                free = x + width
            y = (canvas.height - canvas.line_height * scale) // 2
            canvas.text(letter, x, y, color=self.color, scale=scale)


class _PixelGrid:
    """Cells of one size, in the middle of graphic glass."""

    def __init__(self, canvas: Canvas, grid: CellGrid) -> None:
        self._canvas, self._grid, self._in_color = canvas, grid, canvas.kind == "color"
        columns, rows = len(grid[0]), len(grid)
        self._width = width = max(canvas.width // columns, 1)
        self._height = height = max(min(canvas.height // rows, int(width * _TALLEST_CELL)), 1)
        self._left = (canvas.width - columns * width) // 2
        self._top = (canvas.height - rows * height) // 2
        scale = min(width / canvas.cell_width, height / canvas.line_height, 8)
        self._scale = max(scale, 0.25) if self._in_color else max(int(scale), 1)

    def draw(self, cursor: Cursor | None) -> None:
        for y, row in enumerate(self._grid):
            letters = tuple(cell if isinstance(cell, str) else " " for cell in row)
            self._canvas.draw(_Letters(letters, self._scale), *self._box(0, y, len(row)))
        cells = [(x, y, cell) for y, row in enumerate(self._grid) for x, cell in enumerate(row)]
        digits = {
            (x - cell.column, y - cell.row, cell.character, cell.height)
            for x, y, cell in cells
            if isinstance(cell, DigitCell)
        }
        for x, y, character, height in sorted(digits):
            self._draw_digit(self._box(x, y, 1 if character == ":" else 3, height), character)
        for x, y, cell in cells:
            if isinstance(cell, BarCell | IconCell):
                self._draw_cell(self._box(x, y), cell)
        if cursor:
            self._draw_cursor(self._box(cursor.column, cursor.row), cursor)

    def _box(self, x: int, y: int, columns: int = 1, rows: int = 1) -> Box:
        width, height = self._width, self._height
        return Box(self._left + x * width, self._top + y * height, columns * width, rows * height)

    def _draw_digit(self, box: Box, character: str) -> None:
        if character != ":":
            self._canvas.draw(BigDigits(character), *box)
            return
        side = max(box.width // 3, 2)
        for middle in box.height // 2 - 2 * side, box.height // 2 + 2 * side:
            x, y = box.x + (box.width - side) // 2, box.y + middle - side // 2
            self._canvas.fill(x, y, side, side, radius=side)

    def _draw_cell(self, box: Box, cell: BarCell | IconCell) -> None:
        # A level bar is a little lower than its row, so that those in two rows stay two.
        gap = box.height // 5 if self._in_color else 0
        band = box._replace(y=box.y + gap, height=box.height - (2 * gap or 1))
        match cell:
            case BarCell():
                room = box._replace(width=box.width - 1) if cell.upright else band
                self._canvas.fill(*_filled(room, cell), color="accent")
            case IconCell() if cell == BLOCK:
                self._canvas.fill(*band, color="muted")
            case IconCell(name) if self._in_color and (name not in OWN_ICONS or cell == OPEN_HEART):
                scale = max(box.width / _ICON_SIDE, 0.25)
                icon = Icon("heart", color="track") if cell == OPEN_HEART else Icon(name)
                y = box.y + (box.height - box.width) // 2
                self._canvas.draw(
                    replace(icon, scale=min(scale, 8)), box.x, y, box.width, box.width
                )
            case IconCell(name):
                self._canvas.draw(_Letters((icon_text(name),), self._scale, "accent"), *box)

    def _draw_cursor(self, box: Box, cursor: Cursor) -> None:
        if cursor.blink and self._canvas.tick(_BLINK_SECONDS) % 2:
            self._canvas.fill(*box)
        elif cursor.underline:
            self._canvas.fill(*_filled(box, BarCell(1, upright=True)))
