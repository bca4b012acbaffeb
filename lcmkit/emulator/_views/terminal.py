"""Draws the glass with Rich, as well as the terminal allows."""

from collections.abc import Iterator
from math import ceil
from typing import TYPE_CHECKING, NamedTuple

from rich.cells import cell_len
from rich.color import Color
from rich.console import Console, ConsoleOptions
from rich.segment import Segment
from rich.style import Style

from lcmkit.emulator._chips.chip import ShownCell
from lcmkit.emulator._views.palette import Palette, Rgb
from lcmkit.emulator._views.reading import UNKNOWN, read

if TYPE_CHECKING:
    from PIL.Image import Image

Segments = list[Segment]

BORDER = 2
_SPARE_ROWS = 2
"""Left under a TFT that fills the window, for a note and the prompt."""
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


def draw_cells(
    cells: list[list[ShownCell]], rom: str, colors: Palette, options: ConsoleOptions
) -> Iterator[Segment]:
    style, encoding = _style(colors.ink, colors.glass), options.encoding

    def segment(cell: ShownCell, char: str) -> Segment:
        if char == UNKNOWN or not char.isprintable() or cell_len(char) != 1:
            char = "▒"
        marks = Style(underline=cell.underline or None, reverse=cell.blink or None)
        return Segment(char.encode(encoding, "replace").decode(encoding), style + marks)

    edge = Segment(" ", style)
    lines = ([edge, *map(segment, line, read(line, rom)), edge] for line in cells)
    return _framed([list(Segment.simplify(line)) for line in lines], options)


def draw_dots(dots: list[list[int]], colors: Palette, options: ConsoleOptions) -> Iterator[Segment]:
    wide, narrow = (
        (_ASCII_HALVES, _ASCII_QUARTERS) if options.ascii_only else (_HALF_BLOCKS, _BRAILLE)
    )
    tiles = wide if len(dots[0]) <= _room(options) else narrow
    style = _style(colors.ink, colors.glass)
    return _framed([[Segment(text, style)] for text in _tile(dots, tiles)], options)


def draw_tft(image: "Image", console: Console, options: ConsoleOptions) -> Iterator[Segment]:
    plain = options.ascii_only or console.no_color or console.color_system is None
    # A pipe or a file has no bottom edge.
    window = options.max_height - _SPARE_ROWS if console.is_terminal else image.height
    size = tft_size(image.size, _room(options), max((options.height or window) - BORDER, 1))
    return _framed(_tft(image, size, plain=plain), options)


def _room(options: ConsoleOptions) -> int:
    return max(1, options.max_width - BORDER)


def _framed(lines: list[Segments], options: ConsoleOptions) -> Iterator[Segment]:
    pieces = "++++-|" if options.ascii_only else "╭╮╰╯─│"
    top_left, top_right, bottom_left, bottom_right, level, upright = tuple(pieces)
    width = min(_room(options), Segment.get_line_length(lines[0]))
    side = Segment(upright, _FRAME_STYLE)
    yield from (Segment(top_left + level * width + top_right, _FRAME_STYLE), Segment.line())
    for line in lines:
        yield from (side, *Segment.adjust_line_length(line, width), side, Segment.line())
    yield from (Segment(bottom_left + level * width + bottom_right, _FRAME_STYLE), Segment.line())


def _style(ink: Rgb, ground: Rgb) -> Style:
    return Style(color=Color.from_rgb(*ink), bgcolor=Color.from_rgb(*ground))


def _tile(dots: list[list[int]], tiles: _Tiles) -> Iterator[str]:
    height, width = len(tiles.weights), len(tiles.weights[0])
    for top in range(0, len(dots), height):
        indices = [0] * ceil(len(dots[0]) / width)
        for row, weights in zip(dots[top : top + height], tiles.weights, strict=True):
            for x, dot in enumerate(row):
                indices[x // width] += dot * weights[x % width]
        yield "".join(tiles.characters[index] for index in indices)


def tft_size(size: tuple[int, int], columns: int, rows: int) -> tuple[int, int]:
    """The most characters, across and down, that keep the shape. Each is two pixels tall."""
    width, height = size
    scale = min(columns / width, 2 * rows / height, 1)
    return max(1, round(width * scale)), max(1, round(height * scale / 2))


def _tft(image: "Image", size: tuple[int, int], *, plain: bool) -> list[Segments]:
    from PIL.Image import Resampling

    columns, rows = size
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
