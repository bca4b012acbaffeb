"""The fonts of modern.txt: proportional letters for mono glass, and narrow digits."""

import os
import unicodedata
from functools import cache

from PIL import Image

from lcmkit._drawing.fonts.kinds import Font, zoomed
from lcmkit._drawing.fonts.stamps import Shape
from lcmkit._text.font import read_bands
from lcmkit._text.lookalikes import with_lookalikes

LINE, BASELINE = 12, 10
_ROWS, _HEADROOM = 10, 2
_MARK = "◌"
_DOTLESS = {"i": "ı", "і": "ı"}

Points = frozenset[tuple[int, int]]


class ModernFont(Font):
    """`form` is `bold`, `narrow`, or empty for the regular letters."""

    def __init__(self, form: str) -> None:
        super().__init__()
        self._form = form

    def _has(self, text: str) -> bool:
        return all(_letter(char, self._form) for char in text)

    def _draw(self, text: str) -> Shape:
        letters = [letter for char in text if (letter := _letter(char, self._form))]
        mask, pen = Image.new("L", (sum(width + 1 for _, width in letters), LINE)), 0
        for dots, width in letters:
            for x, y in dots:
                mask.putpixel((pen + x, y), 255)
            pen += width + 1
        return zoomed(mask, 0, -BASELINE, pen, 1)


def _letter(char: str, form: str) -> tuple[Points, int] | None:
    """Its dots, from the top of the line, and its width."""
    if char == " ":
        return frozenset(), 2
    if art := _drawings(form).get(char):
        return _dots(art), len(art[0])
    if form == "narrow":
        return None
    if art := _drawings("").get(char):
        return _dots(art) | {(x + 1, y) for x, y in _dots(art)}, len(art[0]) + 1
    base, *marks = list(unicodedata.normalize("NFD", char))
    mark = _drawings(_MARK).get("".join(marks))
    is_above = bool(mark and "#" in mark[0])
    body = _letter(_DOTLESS.get(base, base) if is_above else base, form) if mark else None
    return _accented(*body, mark, is_above) if mark and body and body[0] else None


def _accented(
    body: Points, width: int, mark: tuple[str, ...], is_above: bool
) -> tuple[Points, int]:
    accent, whole = _dots(mark), max(width, len(mark[0]))
    if is_above:  # with a clear row between, where the line has room for one
        drop = min(y for _, y in body) - 2 - max(y for _, y in accent)
        accent = frozenset((x, y + max(drop, -_HEADROOM)) for x, y in accent)
    dots = {(x + (whole - width) // 2, y) for x, y in body}
    return frozenset(dots | {(x + (whole - len(mark[0])) // 2, y) for x, y in accent}), whole


def _dots(art: tuple[str, ...]) -> Points:
    rows = enumerate(art, _HEADROOM)
    return frozenset((x, y) for y, row in rows for x, dot in enumerate(row) if dot == "#")


@cache
def _drawings(form: str) -> dict[str, tuple[str, ...]]:
    drawn = read_bands(os.path.join(os.path.dirname(__file__), "modern.txt"), _ROWS)
    return with_lookalikes({name[-1]: art for name, art in drawn.items() if name[:-1] == form})
