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

# Clients set digits side by side, so each keeps a margin. Six glyphs leave two for other things.
_LEFT, _RIGHT = _glyph("..### " * 8, "|"), _glyph("###.. " * 8, "|")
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


def digit_text(cell: DigitCell) -> str:
    """Upright segments fill the outer columns, and level ones lie in the middle one."""
    character, column, row, height = cell
    half = height // 2
    if character == ":":
        return _DOT if row in (half - 1, half) else " "
    lit = SEGMENTS[character]
    if column == 0:
        return _LEFT if ("f" if row < half else "e") in lit else " "
    if column == 2:
        return _RIGHT if ("b" if row < half else "c") in lit else " "
    below = "g" if row == half - 1 else "d" if row == height - 1 else "none"
    return _BARS[row == 0 and "a" in lit, below in lit]
