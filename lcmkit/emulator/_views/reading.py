"""Reads cells as a person would. Where one shape is several characters, its neighbours decide."""

import re
from functools import cache
from itertools import zip_longest

from lcmkit._text import font
from lcmkit._text.glyph import Glyph, RomGlyph
from lcmkit._text.roms import load_rom
from lcmkit._text.shaping import Letter, lines
from lcmkit._text.spelling import in_font
from lcmkit.emulator._chips.chip import ShownCell

UNKNOWN = "\ufffd"

# Latin, Greek and Cyrillic; more of those, with signs and shapes; half-width katakana.
_FONT_BLOCKS = (range(0x20, 0x530), range(0x1E00, 0x2800), range(0xFF61, 0xFFA0))
_COMMON_SIGNS = "✓✗♥★"
_BLANK_CELLS = {"0A": {0xA0: " "}}  # the test card tells this ROM by it
_AS_CYRILLIC = str.maketrans("ABEKMHOPCTXIaeopcyxibËëÏïØΓΠΦκĸ", "АВЕКМНОРСТХІаеорсухіЬЁёЇїФГПФкк")
_CYRILLIC = re.compile("[\u0400-\u04ff]+")
_WORD = re.compile(r"[^\W\d_]+")
_BETA_IN_LATIN = re.compile("(?<=[A-Za-zÄÖÜäöü])β")
_RING_AFTER_NO_KANA = re.compile("(?<![ﾊ-ﾎ])ﾟ")


def read(line: list[ShownCell], rom: str) -> str:
    """One character for each cell."""
    named = {**load_rom(rom).characters, **_BLANK_CELLS.get(rom, {})}
    text = "".join(
        _font_by_dots().get(cell.glyph, UNKNOWN) if cell.glyph else named.get(cell.code, UNKNOWN)
        for cell in line
    )
    text = _BETA_IN_LATIN.sub("ß", _RING_AFTER_NO_KANA.sub("°", text))
    return _WORD.sub(_in_one_alphabet, text) if _CYRILLIC.search(text) else text


def matches(grid: list[list[ShownCell]], rom: str, text: str) -> bool:
    """Whether the cells look like `text`, with nothing but blanks after its rows and below them."""
    rows = [[part for letter in row for part in _in_cells(letter)] for row in lines(text)]
    return all(
        _looks_like(cell, part, rom)
        for line, row in zip_longest(grid, rows, fillvalue=())
        for cell, part in zip_longest(line, row)
    )


def _in_cells(letter: Letter) -> list[Letter]:
    """A letter cell by cell, in the nearest form that the font has."""
    return [letter] if isinstance(letter, Glyph) else [*(in_font(letter) or [letter])]


def _looks_like(cell: ShownCell | None, part: Letter | None, rom: str) -> bool:
    """None is past the end of the glass or of the text, where there must be a blank."""
    part = part or " "
    if cell is None:
        return part == " "
    if isinstance(part, RomGlyph) and part.code == cell.code:
        return True
    table = load_rom(rom)
    if isinstance(part, str) and table.codes.get(part) == bytes([cell.code]):
        return True
    dots = cell.glyph or font.bitmap(table.characters.get(cell.code, UNKNOWN))
    wanted = part.rows if isinstance(part, Glyph) else font.bitmap(part)
    return dots is not None and dots == wanted


def _in_one_alphabet(match: re.Match[str]) -> str:
    word = match[0]
    cyrillic = word.translate(_AS_CYRILLIC)
    return cyrillic if _CYRILLIC.search(word) and _CYRILLIC.fullmatch(cyrillic) else word


@cache
def _font_by_dots() -> dict[bytes, str]:
    """Of characters that look alike, a common sign wins, and then the lowest code point."""
    chars = [*_COMMON_SIGNS, *(chr(point) for block in _FONT_BLOCKS for point in block)]
    return {dots: char for char in reversed(chars) if (dots := font.bitmap(char))}
