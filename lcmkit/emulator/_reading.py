"""Reads cells as a person would. Where one shape is several characters, its neighbours decide."""

import re
import unicodedata
from functools import cache

from lcmkit._text import font
from lcmkit._text.roms import load_rom
from lcmkit.emulator._glass import Cell

UNKNOWN = "\ufffd"

# Latin, Greek and Cyrillic; more of those, with signs and shapes; half-width katakana.
_FONT_BLOCKS = (range(0x20, 0x530), range(0x1E00, 0x2800), range(0xFF61, 0xFFA0))
_COMMON_SIGNS = "✓✗♥★"
_BLANK_CELLS = {"0A": {0xA0: " "}}  # the test card tells this ROM by it
_AS_CYRILLIC = str.maketrans("ABEKMHOPCTXIaeopcyxibËëÏïØΓΠΦκĸ", "АВЕКМНОРСТХІаеорсухіЬЁёЇїФГПФкк")
_CYRILLIC = re.compile("[\u0400-\u04ff]+")
_WORD = re.compile(r"[^\W\d_]+")
_RING_AFTER_NO_KANA = re.compile("(?<![ﾊ-ﾎ])ﾟ")


def read(line: list[Cell], rom: str) -> str:
    """One character for each cell."""
    named = {**load_rom(rom).characters, **_BLANK_CELLS.get(rom, {})}
    text = "".join(
        _font_by_dots().get(cell.glyph, UNKNOWN) if cell.glyph else named.get(cell.code, UNKNOWN)
        for cell in line
    )
    text = _RING_AFTER_NO_KANA.sub("°", text)
    return _WORD.sub(_in_one_alphabet, text) if _CYRILLIC.search(text) else text


def matches(grid: list[list[Cell]], rom: str, text: str) -> bool:
    """Whether the cells look like `text`, with nothing but blanks after its rows and below them."""
    rows = [row.rstrip(" ") for row in unicodedata.normalize("NFC", text).rstrip(" \n").split("\n")]
    if len(rows) > len(grid) or max(map(len, rows)) > len(grid[0]):
        return False
    return all(
        _looks_like(cell, char, rom)
        for line, row in zip(grid, rows + [""] * len(grid), strict=False)
        for cell, char in zip(line, row.ljust(len(line)), strict=True)
    )


def _looks_like(cell: Cell, char: str, rom: str) -> bool:
    if cell.glyph:
        return cell.glyph == font.bitmap(char)
    return load_rom(rom).codes.get(char) == bytes([cell.code])


def _in_one_alphabet(match: re.Match[str]) -> str:
    word = match[0]
    cyrillic = word.translate(_AS_CYRILLIC)
    return cyrillic if _CYRILLIC.search(word) and _CYRILLIC.fullmatch(cyrillic) else word


@cache
def _font_by_dots() -> dict[bytes, str]:
    """Of characters that look alike, a common sign wins, and then the lowest code point."""
    chars = [*_COMMON_SIGNS, *(chr(point) for block in _FONT_BLOCKS for point in block)]
    return {dots: char for char in reversed(chars) if (dots := font.bitmap(char))}
