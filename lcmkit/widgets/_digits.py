"""Numbers to be read from across a room."""

import math
from dataclasses import KW_ONLY, dataclass, field
from itertools import product

from lcmkit._drawing import checks, typeset
from lcmkit._drawing.canvas import Canvas
from lcmkit._drawing.checks import Fonts
from lcmkit._drawing.colors import Color
from lcmkit._drawing.surface import Line, Style, offset
from lcmkit._drawing.widget import Inset, Need
from lcmkit._text.shaping import Letter, split_lines
from lcmkit.widgets._text import ALIGNS, Align, Text

# The seven segments by their usual letters: a at the top, then clockwise, and g in the middle.
SEGMENTS: dict[Letter, str] = {
    "0": "abcdef",
    "1": "bc",
    "2": "abdeg",
    "3": "abcdg",
    "4": "bcfg",
    "5": "acdfg",
    "6": "acdefg",
    "7": "abc",
    "8": "abcdefg",
    "9": "abcdfg",
    "-": "g",
    "\N{MINUS SIGN}": "g",
}
_COMMA = b"\0\0\x1f\x1f\x1f\x07\x0e\x1c"
_MAX_LENGTH = 40


@checks.keywords
@dataclass(frozen=True)
class BigDigits(Inset):
    """A short text, as large as its box allows. With too little room it is plain text."""

    text: str | float
    _: KW_ONLY
    align: Align = "center"
    color: Color = "text"
    font: Fonts = None
    _whole: str = field(init=False, repr=False)
    """The text with all that only graphic glass can draw, such as an icon font's characters."""

    def __post_init__(self) -> None:
        given = self.text
        if not isinstance(given, str):
            value = checks.reading("text", given)
            given = "--" if value is None else f"{value:.12g}"
        letters = typeset.one_line(given)
        checks.keep(self, text="".join(map(str, letters[:_MAX_LENGTH])))
        is_short = len(letters) <= _MAX_LENGTH
        checks.keep(self, _whole=" ".join(split_lines(given)) if is_short else f"{self.text}…")
        checks.keep(self, color=checks.color(self.color), font=checks.font(self.font))
        checks.keep(self, align=checks.choice("align", self.align, ALIGNS))

    def draw(self, canvas: Canvas) -> None:
        if canvas.kind == "character" and self._draw_segments(canvas):
            return
        font = self.font
        if not (font or canvas._surface.has_own_font):
            font = "bold" if canvas.modern else "5x8"
        scale = self._scale(canvas, font)
        text = self._whole
        canvas.draw(
            Text(text, align=self.align, valign="middle", color=self.color, font=font, scale=scale)
        )

    def _scale(self, canvas: Canvas, font: Fonts) -> float:
        if canvas.kind == "character":
            return 1
        # The surface holds a scale to the box's height, so only the width is in question.
        text = self._whole
        estimate = canvas.width / max(canvas.text_width(text, font=font), 1)
        scale = min(math.ceil(4 * estimate) / 4, checks.MAX_SCALE)
        while scale > 0.75 and canvas.text_width(text, font=font, scale=scale) > canvas.width:
            scale -= 0.25
        return max(scale, 1 if canvas.kind == "mono" else 0.75)

    def _draw_segments(self, canvas: Canvas) -> bool:
        """Digits three cells wide and two or four high, from a few glyphs that all share."""
        text = typeset.one_line(str(self.text))
        height = min(canvas.height // 16 * 16, 32)
        places, width = _places(canvas, text)
        if not height or width > canvas.width or not SEGMENTS.keys() & set(text):
            return False
        bar = 3 if height == 16 else 4
        upper, lower = b"\x1f" * bar + bytes(8 - bar), bytes(8 - bar) + b"\x1f" * bar
        shapes = [b"\x1f" * 8, upper, lower]
        if height == 16:
            shapes.append(upper[:4] + lower[4:])
        if ":" in text:
            shapes.append(b"\0\0\0\x0e\x0e\x0e\0\0")
        points = _points(text)
        if "," in (text[at] for at in points):
            shapes.append(_COMMA)
        if not canvas._surface.reserve_shapes(shapes):
            return False
        left = offset(canvas.width - width, ALIGNS.index(self.align), 5)
        top = offset(canvas.height - height, 1, 8)
        for at, (character, x) in enumerate(zip(text, places, strict=True)):
            if at in points:
                _draw_shape(
                    canvas, lower if character == "." else _COMMA, left + x, top + height - 8
                )
            else:
                _draw_character(canvas, character, left + x, top, height, bar)
        return True

    def needed_width(self, canvas: Canvas) -> Need:
        plain = Text(self._whole, font=self.font).needed_width(canvas)
        least = max(plain.least or 0, canvas.cell_width)
        return Need(least, grows=True, least=least)

    def needed_height(self, canvas: Canvas, width: int) -> Need:
        return Need(2 * canvas.line_height, grows=True)

    def _fits(self, canvas: Canvas, width: int, height: int) -> bool:
        if canvas.kind == "character":
            needed = _places(canvas, typeset.one_line(str(self.text)))[1]
        else:
            needed = 2 * canvas.text_width(self._whole, font=self.font)
        return needed <= width and 2 * canvas.line_height <= height


def _points(text: Line) -> set[int]:
    """Where a point or a comma stands before a digit. The ROM's would be lost beside big ones."""
    return {
        at for at in range(len(text) - 1) if text[at] in (".", ",") and text[at + 1] in SEGMENTS
    }


def _draw_shape(canvas: Canvas, rows: bytes, x: int, y: int) -> None:
    for down, across in product(range(8), range(5)):
        if rows[down] & 16 >> across:
            canvas.fill(x + across, y + down, 1, 1)


def _places(canvas: Canvas, text: Line) -> tuple[list[int], int]:
    """Where each character starts on character glass, and the width of them all."""
    places, x = [], 0
    big = _points(text) | {at for at, character in enumerate(text) if character in SEGMENTS}
    for at, character in enumerate(text):
        x += 5 * ({at - 1, at} <= big)
        places.append(x)
        x += 15 if character in SEGMENTS else canvas._surface.face(Style()).advance(character)
    return places, x


def _draw_character(
    canvas: Canvas, character: Letter, x: int, y: int, height: int, bar: int
) -> None:
    half = height // 2
    if character == ":":
        canvas.fill(x + 1, y + half - 5, 3, 3)
        canvas.fill(x + 1, y + half + 3, 3, 3)
    elif character not in SEGMENTS:
        top = y if character in ("°", "'", '"') else y + height - 8
        canvas._surface.write([character], x, top, canvas._surface.face(Style()), "text")
    boxes = {
        "a": (0, 0, 15, bar),
        "b": (10, 0, 5, half),
        "c": (10, half, 5, half),
        "d": (0, height - bar, 15, bar),
        "e": (0, half, 5, half),
        "f": (0, 0, 5, half),
        "g": (0, half - bar, 15, bar),
    }
    for segment in SEGMENTS.get(character, ""):
        across, down, *size = boxes[segment]
        canvas.fill(x + across, y + down, *size)
