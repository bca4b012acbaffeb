"""The 5x8 font: what font5x8.txt draws, its look-alikes, and letters joined to an accent."""

import os
import sys
import unicodedata
from functools import cache, lru_cache

from lcmkit._text.lookalikes import with_lookalikes

WIDTH, HEIGHT = 5, 8
_TO_BITS = str.maketrans("#.", "10")
_COMMENT = "//"
_MARK = "◌"
_LOW = "low"


def bitmap(char: str) -> bytes | None:
    """Eight rows, bit 4 leftmost, or None if the font lacks `char`."""
    return _bitmap(char) if len(char) == 1 else None


def row_bits(row: str) -> int:
    return int(row.ljust(WIDTH, ".").translate(_TO_BITS), 2)


@lru_cache(maxsize=2048)
def _bitmap(char: str) -> bytes | None:
    return _drawn(char) or _accented(char)


def _accented(char: str) -> bytes | None:
    base, *marks = list(unicodedata.normalize("NFD", char))
    if len(marks) != 1 or not base.isalpha() or not (mark := _drawn(_MARK + marks[0])):
        return None
    for body in (_drawn(base), _drawn(_LOW + base)):
        if body and not any(a and b for a, b in zip(body, mark, strict=True)):
            return bytes(a | b for a, b in zip(body, mark, strict=True))
    return None


def _drawn(name: str) -> bytes | None:
    art = _drawings().get(name)
    return bytes(map(row_bits, art)) if art else None


def read_bands(path: str, height: int) -> dict[str, tuple[str, ...]]:
    """The rows of dots under each name in a font's file."""
    # importlib.resources takes longer to import than the font takes to load.
    with open(path, encoding="utf-8") as file:
        lines = (line for line in file if line.strip() and not line.startswith(_COMMENT))
        rows = [list(map(sys.intern, line.split())) for line in lines]  # few rows of dots differ
    drawings: dict[str, tuple[str, ...]] = {}
    for top in range(0, len(rows), height + 1):
        names, *art = rows[top : top + height + 1]
        drawings.update(zip(names, zip(*art, strict=True), strict=True))
    return drawings


@cache
def _drawings() -> dict[str, tuple[str, ...]]:
    drawings = read_bands(os.path.join(os.path.dirname(__file__), "font5x8.txt"), HEIGHT)
    drawings[" "] = (".",) * HEIGHT
    low = {name[-1]: art for name, art in drawings.items() if name.startswith(_LOW)}
    low = {_LOW + char: art for char, art in with_lookalikes(low).items()}
    return with_lookalikes(drawings) | low
