"""Random content whose right look is known without any of lcmkit's drawing or driving code.

A letter must be its ASCII code, a glyph the dots of its art, and a picture itself.
"""

from dataclasses import dataclass, replace

from PIL import Image, ImageChops

from lcmkit import CharacterModule, Glyph
from tests.support.pictures import same, scribble

LETTERS = "abcXYZ 012"  # every character ROM has these at their ASCII codes
CELL_WIDTH, CELL_HEIGHT = 5, 8
# More than a chip has slots, so that slots are used again. No scene has more than four.
ARTS = [
    tuple(f"{(7 * number + 11 * y) % 31 + 1:05b}" for y in range(CELL_HEIGHT))
    for number in range(12)
]


@dataclass(frozen=True)
class CharacterScene:
    cells: list[list[str | tuple[str, ...]]]
    """Row by row: a letter, or a glyph's rows of bits."""
    cursor: tuple[int, int] | None
    light: bool | None

    def calls(self, lcd):
        text = "\n".join("".join(map(_as_text, row)) for row in self.cells)
        return [(lcd.show, text), (lcd.set_cursor, self.cursor), *_light_calls(lcd, self.light)]

    def nudged(self):
        """The same, but for the first cell."""
        (first, *rest), *rows = self.cells
        return replace(self, cells=[["b" if first == "a" else "a", *rest], *rows])

    def mistakes(self, glass):
        codes, dots = glass.codes, glass.pixels()
        wrong = [
            (column, row)
            for row, cells in enumerate(self.cells)
            for column, cell in enumerate(cells)
            if not self._holds(codes, dots, column, row, cell)
        ]
        if wrong:
            yield f"wrong cells: {len(wrong)}, from {wrong[0]}"
        if glass.cursor != (self.cursor and (*self.cursor, True, False)):
            yield f"wrong cursor: {glass.cursor}, not at {self.cursor}"
        yield from _light_mistakes(glass, self.light)

    def _holds(self, codes, dots, column, row, cell):
        if isinstance(cell, str):
            return codes[row][column] == ord(cell)
        if self.cursor == (column, row):
            cell = (*cell[:-1], "1" * CELL_WIDTH)  # the underline
        left, top = column * CELL_WIDTH, row * CELL_HEIGHT
        return all(
            (dots.getpixel((left + x, top + y)) == 0) == (bit == "1")
            for y, bits in enumerate(cell)
            for x, bit in enumerate(bits)
        )


@dataclass(frozen=True)
class GraphicScene:
    picture: Image.Image
    light: bool | None

    def calls(self, lcd):
        return [(lcd.show, self.picture.copy()), *_light_calls(lcd, self.light)]

    def nudged(self):
        """The same, but for the first pixel."""
        picture = self.picture.copy()
        picture.paste(ImageChops.invert(picture.crop((0, 0, 1, 1))))
        return replace(self, picture=picture)

    def mistakes(self, glass):
        if not same(glass.pixels(), self.picture):
            yield "wrong pixels"
        yield from _light_mistakes(glass, self.light)


def random_scene(module, board, rng):
    light = (board.stores_light or rng.random() < 0.7) if board.has_light else None
    if not isinstance(module, CharacterModule):
        return GraphicScene(scribble(module, module._turned_size(), rng.random()), light)
    columns, rows = module.size
    choices = [*LETTERS, *rng.sample(ARTS, 0 if board.stores_glyphs else 4)]
    cursor = rng.choice([None, (rng.randrange(columns), rng.randrange(rows))])
    return CharacterScene([rng.choices(choices, k=columns) for _ in range(rows)], cursor, light)


def _as_text(cell):
    if isinstance(cell, str):
        return cell
    return str(Glyph("\n".join(cell).replace("1", "#").replace("0", ".")))


def _light_calls(lcd, light):
    return [] if light is None else [(lcd.set_backlight, light)]


def _light_mistakes(glass, light):
    if light is not None and glass.backlight != light:
        yield f"wrong backlight: {glass.backlight}, not {light}"
    if not glass.is_on:
        yield "switched off"
