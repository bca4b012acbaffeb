"""Which RAM lies behind which place on the glass, and what a viewer sees there."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, NamedTuple, cast

from lcmkit._modules import CharacterModule, ColorModule, MonoModule
from lcmkit._text import font
from lcmkit._text.roms import load_rom
from lcmkit.emulator._panel import Panel
from lcmkit.emulator._sbn1661g import Sbn1661g
from lcmkit.emulator._st7066u import BLANK, St7066u

if TYPE_CHECKING:
    from PIL.Image import Image

    from lcmkit.emulator._st7789 import St7789

CELL_WIDTH, CELL_HEIGHT = 5, 8
_GLYPH_CODES = 0x10
_FULL_ROW = 0x1F


class Cursor(NamedTuple):
    column: int
    row: int
    underline: bool
    blink: bool


class Cell(NamedTuple):
    code: int
    glyph: bytes | None
    """The dots, if they come from CGRAM."""
    underline: bool = False
    blink: bool = False


def cells(panel: Panel, module: CharacterModule) -> list[list[Cell]]:
    chips = cast(list[St7066u], panel.chips)
    return [
        [_cell(chips[chip], line, position) for chip, line, position in _places(module, row)]
        for row in range(module.rows)
    ]


def _places(module: CharacterModule, row: int) -> Iterator[tuple[int, int, int]]:
    """The chip, the line and the position in it, for each cell of a row."""
    lower, line = divmod(row, 2)
    for column in range(module.columns):
        if module.rows == 1 and not module.linear:
            yield 0, *divmod(column, module.columns // 2)
        elif module.chips == 2:
            yield lower, line, column
        else:
            yield 0, line, lower * module.columns + column


def _cell(chip: St7066u, line: int, position: int) -> Cell:
    if (address := chip.shown_address(line, position)) is None:
        return Cell(BLANK, None)
    code, glyph = chip.ddram[address], None
    if code < _GLYPH_CODES:
        start = code % 8 * CELL_HEIGHT
        glyph = bytes(row & _FULL_ROW for row in chip.cgram[start : start + CELL_HEIGHT])
    if address == chip.address and not chip.in_cgram:
        return Cell(code, glyph, chip.underline, chip.blink)
    return Cell(code, glyph)


def cursor(grid: list[list[Cell]]) -> Cursor | None:
    for row, line in enumerate(grid):
        for column, cell in enumerate(line):
            if cell.underline or cell.blink:
                return Cursor(column, row, cell.underline, cell.blink)
    return None


def _cell_dots(cell: Cell, rom: str) -> bytes:
    if cell.blink:  # caught while it is dark
        return bytes([_FULL_ROW] * CELL_HEIGHT)
    char = load_rom(rom).characters.get(cell.code, " ")
    dots = cell.glyph or font.bitmap(char) or bytes(CELL_HEIGHT)
    return dots[:-1] + bytes([_FULL_ROW]) if cell.underline else dots


def dots(panel: Panel, module: CharacterModule | MonoModule) -> list[list[int]]:
    """Rows of a monochrome glass. A dark dot is 1."""
    if isinstance(module, MonoModule):
        left, right = cast(list[Sbn1661g], panel.chips)
        columns = [
            *map(left.dots, range(module.split)),
            *map(right.dots, range(module.width - module.split)),
        ]
        return [[column >> y & 1 for column in columns] for y in range(module.height)]
    lines = [[_cell_dots(cell, module.rom) for cell in line] for line in cells(panel, module)]
    return [
        [cell[y] >> x & 1 for cell in line for x in reversed(range(CELL_WIDTH))]
        for line in lines
        for y in range(CELL_HEIGHT)
    ]


def pixels(panel: Panel) -> "Image":
    from PIL import Image

    if isinstance(panel.module, ColorModule):
        return Image.fromarray(cast("St7789", panel.chips[0]).picture())
    rows = dots(panel, panel.module)
    levels = bytes(not dot for row in rows for dot in row)
    return Image.frombytes("1", (len(rows[0]), len(rows)), levels, "raw", "1;8")


def lit_pixels(panel: Panel) -> "Image":
    """A TFT's pixels, as bright as its backlight makes them look."""
    brightness = panel.backlight ** (1 / 2.2)
    return pixels(panel).point([round(value * brightness) for value in range(256)] * 3)
