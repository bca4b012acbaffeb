"""Character glass as something to draw on."""

from collections.abc import Iterable, Sequence
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple, Self, TypeAlias

from lcmkit._drawing import typeset
from lcmkit._drawing.colors import Color
from lcmkit._drawing.surface import Box, Kind, Line, Polyline, Style
from lcmkit._text.font import HEIGHT, WIDTH
from lcmkit._text.glyph import Dots
from lcmkit._text.shaping import Letter
from lcmkit._text.spelling import Speller, harm
from lcmkit._text.words import WordLetter

if TYPE_CHECKING:
    from PIL.Image import Image

BLANK = 0x20
SOLID = b"\x1f" * HEIGHT


class Lettering(NamedTuple):
    """A letter's cell that needs a slot."""

    dots: Dots
    harm: int
    word: frozenset[bytes]
    """The bitmaps that its word needs, if it is in one that is only spelled whole."""


Cell: TypeAlias = int | Lettering | bytes
"""A ROM code, a letter's glyph, or the eight rows of a drawing."""
Rows: TypeAlias = tuple[tuple[Cell, ...], ...]


@dataclass(frozen=True)
class CellFace:
    """The module's own font, and the glyphs that have a slot. With None, all have one."""

    speller: Speller
    granted: frozenset[bytes] | None
    height = HEIGHT
    lines = staticmethod(typeset.lines)
    one_line = staticmethod(typeset.one_line)

    def row_height(self, row: Line) -> int:
        return HEIGHT

    def set_again(self, row: Line) -> Line:
        return row

    def clearance(self, letter: Letter) -> int:
        return 0

    def baseline(self, row: Line) -> int:
        return HEIGHT

    def ink(self, row: Line) -> tuple[int, int]:
        return 0, HEIGHT

    def runs_backwards(self, row: Line) -> bool:
        return False

    def smaller(self) -> None:
        return None

    def allows(self, rows: bytes) -> bool:
        return self.granted is None or rows in self.granted

    def advance(self, letter: Letter) -> int:
        return WIDTH * len(self.speller.spell(letter, self.allows))

    def cells(self, letter: Letter) -> list[Cell]:
        spelled = self.speller.spell(letter, self.allows)
        return [
            cell if isinstance(cell, int) else self._lettering(cell, letter) for cell in spelled
        ]

    def _lettering(self, dots: Dots, letter: Letter) -> Lettering:
        word = self.speller.glyphs_of_word(letter.word) if type(letter) is WordLetter else None
        return Lettering(dots, harm(letter), word or frozenset())


class CellSurface:
    kind: Kind = "character"
    text_size = 1.0
    ground = "background"
    cell = grain = (WIDTH, HEIGHT)
    shows_through = has_own_font = modern = False

    def __init__(self, columns: int, rows: int, face: CellFace) -> None:
        self.size = (columns * WIDTH, rows * HEIGHT)
        self.look, self.measure = face, (self.size, face)
        self.rows: list[list[Cell]] = [[BLANK] * columns for _ in range(rows)]
        self.reserved: list[tuple[Box, list[Cell]]] = []
        """Cells that need slots though they may be out of sight, and where they would show."""
        self._columns = columns

    def beneath(self, box: Box) -> Rows:
        columns = slice(box.x // WIDTH, (box.x + box.width) // WIDTH)
        rows = self.rows[box.y // HEIGHT : (box.y + box.height) // HEIGHT]
        return tuple(tuple(row[columns]) for row in rows)

    def blank(
        self, width: int, height: int, background: Color | None, beneath: Rows | None
    ) -> Self:
        surface = type(self)(width // WIDTH, height // HEIGHT, self.look)
        if beneath:
            surface.rows, surface.shows_through = list(map(list, beneath)), True
        return surface

    def inside_margin(self) -> Box:
        return Box(0, 0, *self.size)

    def paste(self, other: Self, x: int, y: int) -> None:
        for row, cells in enumerate(other.rows, y // HEIGHT):
            self.rows[row][x // WIDTH : x // WIDTH + len(cells)] = cells
        self.reserved = [
            (box, cells)
            for box, cells in self.reserved
            if other.shows_through
            or Box(box.x - x, box.y - y, *box[2:]).within(*other.size)[2:] != box[2:]
        ]
        self.reserved += [(Box(b.x + x, b.y + y, *b[2:]), cells) for b, cells in other.reserved]

    def face(self, style: Style) -> CellFace:
        return self.look

    def write(self, line: Line, x: int, y: int, face: CellFace, color: Color) -> None:
        if not 0 <= y // HEIGHT < len(self.rows):
            return
        row, column = self.rows[y // HEIGHT], x // WIDTH
        for letter in line:
            for cell in self.look.cells(letter):
                if column >= self._columns:
                    return
                if column >= 0:
                    row[column] = cell
                column += 1

    def fill(self, box: Box, color: Color, radius: int) -> None:
        for row in range(box.y // HEIGHT, (box.y + box.height - 1) // HEIGHT + 1):
            for column in range(box.x // WIDTH, (box.x + box.width - 1) // WIDTH + 1):
                part = Box(box.x - column * WIDTH, box.y - row * HEIGHT, *box[2:])
                x, y, width, height = part.within(WIDTH, HEIGHT)
                bits = (1 << width) - 1 << WIDTH - x - width
                rows = (bytes(y) + bytes([bits]) * height).ljust(HEIGHT, b"\0")
                self._paint(column, row, rows, color != "background")

    def highlight(self, box: Box, color: Color, radius: int) -> AbstractContextManager[None]:
        """A cell cannot be inverted."""
        return nullcontext()

    def stencil(self, mask: "Image", x: int, y: int, color: Color) -> None:
        self.picture(mask.point(lambda level: 255 - level), x, y, False)

    def stroke(self, strokes: Sequence[Polyline], color: Color, fade: bool = False) -> None:
        for points, *_ in strokes:
            for (x0, y0), (x1, y1) in zip(points, [*points[1:], points[-1]], strict=True):
                steps = max(round(abs(x1 - x0)), round(abs(y1 - y0)), 1)
                for step in range(steps + 1):
                    x = round(x0 + (x1 - x0) * step / steps)
                    y = round(y0 + (y1 - y0) * step / steps)
                    if 0 <= x < self.size[0] and 0 <= y < self.size[1]:
                        self.fill(Box(x, y, 1, 1), color, 0)

    def picture(self, image: "Image", x: int, y: int, dither: bool) -> None:
        """Never dithered: that would make every cell a glyph of its own."""
        from PIL import Image

        page = Image.new("L", self.size, 255)
        page.paste(image.convert("L"), (x, y), image if image.mode == "RGBA" else None)
        levels, stride = page.tobytes(), page.width
        for row in range(len(self.rows)):
            for column in range(self._columns):
                corner = row * HEIGHT * stride + column * WIDTH
                rows = bytes(
                    sum(16 >> dot for dot in range(WIDTH) if levels[left + dot] < 128)
                    for left in range(corner, corner + HEIGHT * stride, stride)
                )
                self._paint(column, row, rows, True)

    def reserve_letters(self, letters: Line) -> None:
        # A letter of a word may be spelled another way in the next word.
        in_words = {(each, each.word): each for each in letters if type(each) is WordLetter}
        distinct = [*set(letters), *in_words.values()]
        self._reserve([*{cell for letter in distinct for cell in self.look.cells(letter)}])

    def reserve_shapes(self, shapes: Iterable[bytes]) -> bool:
        wanted = list(shapes)
        if not all(map(self.look.allows, wanted)):
            return False
        self._reserve([*wanted])
        return True

    def _reserve(self, cells: list[Cell]) -> None:
        self.reserved.append((Box(0, 0, *self.size), cells))

    def _paint(self, column: int, row: int, rows: bytes, dark: bool) -> None:
        """Dots join the drawing in a cell, and take the place of a letter."""
        old = self.rows[row][column]
        had = int.from_bytes(old) if isinstance(old, bytes) else 0
        bits = had | int.from_bytes(rows) if dark else had & ~int.from_bytes(rows)
        self.rows[row][column] = bits.to_bytes(HEIGHT) if bits else BLANK
