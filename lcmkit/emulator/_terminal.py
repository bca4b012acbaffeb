"""Draws the glass with Rich, as well as the terminal allows."""

from collections.abc import Iterator
from math import ceil
from typing import NamedTuple

from rich.cells import cell_len
from rich.color import Color
from rich.console import Console, ConsoleOptions
from rich.measure import Measurement
from rich.segment import Segment
from rich.style import Style

from lcmkit._modules import CharacterModule, ColorModule, Module, MonoModule
from lcmkit.emulator import _glass
from lcmkit.emulator._palette import Rgb, palette
from lcmkit.emulator._panel import Panel
from lcmkit.emulator._reading import UNKNOWN, read

Line = list[Segment]

_BORDER = 2
_TFT_COLUMNS, _TFT_ROWS = 48, 20
_SHADES = " .:-=+*#%@"
_FRAME_STYLE = Style(color="bright_black")


class _Tiles(NamedTuple):
    """Characters that each stand for a block of dots."""

    weights: tuple[tuple[int, ...], ...]
    """For each dot of the block, what it adds to the index when it is dark."""
    characters: str


_HALF_BLOCKS = _Tiles(((1,), (2,)), " ▀▄█")
_BRAILLE = _Tiles(
    ((1, 8), (2, 16), (4, 32), (64, 128)), "".join(chr(0x2800 + dots) for dots in range(256))
)
_ASCII_HALVES = _Tiles(((1,), (2,)), ' "o#')
_ASCII_QUARTERS = _Tiles(((1, 2), (4, 8)), " `'\",[/F.\\]7_LJ#")


def measure(module: Module) -> Measurement:
    if isinstance(module, CharacterModule):
        least = most = module.columns + 2
    elif isinstance(module, MonoModule):
        least, most = ceil(module.width / 2), module.width
    else:
        least, most = 1, _tft_size(module, _TFT_COLUMNS, _TFT_ROWS)[0]
    return Measurement(least + _BORDER, most + _BORDER)


def render(panel: Panel, console: Console, options: ConsoleOptions) -> Iterator[Segment]:
    module, room = panel.module, max(1, options.max_width - _BORDER)
    if isinstance(module, ColorModule):
        plain = options.ascii_only or console.no_color or console.color_system is None
        rows = min(_TFT_ROWS, max(1, (options.height or options.max_height) - _BORDER))
        lines = _tft(panel, _tft_size(module, min(room, _TFT_COLUMNS), rows), plain=plain)
    else:
        glass, ink = palette(module.glass, panel.backlight, panel.backlight_color)
        style = _style(ink, glass)
        if isinstance(module, CharacterModule):
            lines = _characters(panel, module, style, options.encoding)
        else:
            wide, narrow = (
                (_ASCII_HALVES, _ASCII_QUARTERS) if options.ascii_only else (_HALF_BLOCKS, _BRAILLE)
            )
            tiles = wide if module.width <= room else narrow
            lines = [[Segment(text, style)] for text in _tile(_glass.dots(panel, module), tiles)]
    yield from _framed(lines, room, "++++-|" if options.ascii_only else "╭╮╰╯─│")


def _framed(lines: list[Line], room: int, pieces: str) -> Iterator[Segment]:
    top_left, top_right, bottom_left, bottom_right, level, upright = tuple(pieces)
    width = min(room, Segment.get_line_length(lines[0]))
    side = Segment(upright, _FRAME_STYLE)
    yield from (Segment(top_left + level * width + top_right, _FRAME_STYLE), Segment.line())
    for line in lines:
        yield from (side, *Segment.adjust_line_length(line, width), side, Segment.line())
    yield from (Segment(bottom_left + level * width + bottom_right, _FRAME_STYLE), Segment.line())


def _style(ink: Rgb, ground: Rgb) -> Style:
    return Style(color=Color.from_rgb(*ink), bgcolor=Color.from_rgb(*ground))


def _characters(panel: Panel, module: CharacterModule, style: Style, encoding: str) -> list[Line]:
    def segment(cell: _glass.Cell, char: str) -> Segment:
        if char == UNKNOWN or not char.isprintable() or cell_len(char) != 1:
            char = "▒"
        marks = Style(underline=cell.underline or None, reverse=cell.blink or None)
        return Segment(char.encode(encoding, "replace").decode(encoding), style + marks)

    edge = Segment(" ", style)
    return [
        list(Segment.simplify([edge, *map(segment, line, read(line, module.rom)), edge]))
        for line in _glass.cells(panel, module)
    ]


def _tile(dots: list[list[int]], tiles: _Tiles) -> Iterator[str]:
    height, width = len(tiles.weights), len(tiles.weights[0])
    for top in range(0, len(dots), height):
        indices = [0] * ceil(len(dots[0]) / width)
        for row, weights in zip(dots[top : top + height], tiles.weights, strict=True):
            for x, dot in enumerate(row):
                indices[x // width] += dot * weights[x % width]
        yield "".join(tiles.characters[index] for index in indices)


def _tft_size(module: ColorModule, columns: int, rows: int) -> tuple[int, int]:
    """The most characters, across and down, that keep the shape. Each is two pixels tall."""
    scale = min(columns / module.width, 2 * rows / module.height, 1)
    return max(1, round(module.width * scale)), max(1, round(module.height * scale / 2))


def _tft(panel: Panel, size: tuple[int, int], *, plain: bool) -> list[Line]:
    from PIL.Image import Resampling

    columns, rows = size
    image = _glass.lit_pixels(panel)
    if plain:
        greys = image.convert("L").resize(size, Resampling.BOX).tobytes()
        text = "".join(_SHADES[grey * len(_SHADES) // 256] for grey in greys)
        return [[Segment(text[row * columns : (row + 1) * columns])] for row in range(rows)]
    data = image.resize((columns, 2 * rows), Resampling.BOX).tobytes()
    colors = list(zip(data[0::3], data[1::3], data[2::3], strict=True))
    return [
        [
            Segment("▀", _style(colors[top], colors[top + columns]))
            for top in range(start, start + columns)
        ]
        for start in range(0, len(colors), 2 * columns)
    ]
