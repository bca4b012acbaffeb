"""Icons and the pieces of big digits, as characters of 5 by 8 dots."""

from functools import cache

from lcmkit._serve.lcdproc.grid import DigitCell
from lcmkit.widgets import Glyph, Icon
from lcmkit.widgets._digits import SEGMENTS


def _glyph(art: str, fallback: str) -> str:
    return str(Glyph(art.replace(" ", "\n"), fallback))


OWN_ICONS = {
    "blank": " ",
    "block": "█",
    "open heart": _glyph("..... .#.#. #.#.# #...# .#.#. ..#..", "-"),
    "reverse": _glyph("...#. ..##. .###. ####. .###. ..##. ...#.", "<"),
    "empty box": _glyph("..... ##### #...# #...# #...# #####", "_"),
    "gray box": _glyph("..... ##### #...# #.#.# #...# #####", "o"),
    "ellipsis": _glyph("..... ..... ..... ..... ..... ..... #.#.#", "_"),
    "record": _glyph("..... .###. ##### ##### ##### .###.", "o"),
}
"""Those that `Icon` lacks."""

# Clients set digits side by side, so each keeps a margin. Any digits need eight glyphs at most.
_SIDES = {0: ("..### ", "fe"), 2: ("###.. ", "bc")}
"""For the outer columns: a row of their dots, and their upper and lower segments."""
_DOT = _glyph("..... ..... ..... .###. .###. .###.", ".")
_BARS = {
    (False, False): " ",
    (True, False): _glyph("##### " * 2, "-"),
    (False, True): _glyph("..... " * 6 + "##### " * 2, "_"),
    (True, True): _glyph("##### " * 2 + "..... " * 4 + "##### " * 2, "="),
}


@cache
def icon_text(name: str) -> str:
    return OWN_ICONS.get(name) or str(Icon(name))


@cache
def digit_text(cell: DigitCell) -> str:
    """Upright segments fill the outer columns, and level ones cross the middle one."""
    character, column, row, height = cell
    half = height // 2
    if character == ":":
        return _DOT if row in (half - 1, half) else " "
    lit = SEGMENTS[character]
    above = row == 0 and "a" in lit
    below = (row == half - 1 and "g" in lit) or (row == height - 1 and "d" in lit)
    if column == 1:
        return _BARS[above, below]
    dots, upright = _SIDES[column]
    if upright[row >= half] in lit:
        return _glyph(dots * 8, "|")
    if height > 2 and (above or below):  # in two rows, these ends would take too many glyphs
        return _glyph("..... " * 6 * below + dots * 2, " ")
    return " "
