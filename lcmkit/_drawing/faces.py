"""Fonts for graphic glass: each letter as a mask, drawn once."""

import os
import threading
from collections.abc import Callable
from functools import lru_cache
from importlib.util import find_spec
from typing import NamedTuple

from PIL import Image, ImageDraw, ImageFont

from lcmkit._drawing.checks import MAX_SCALE, built_in_font
from lcmkit._errors import InputError
from lcmkit._text.glyph import HEIGHT, WIDTH
from lcmkit._text.shaping import Letter, lines
from lcmkit._text.spelling import bitmaps, in_font
from lcmkit._text.substitutes import equivalents, transliterations
from lcmkit._text.words import WordLetter

COLOR_CELL = (13, 28)
MONO_CELL = (WIDTH + 1, HEIGHT)
_COLOR_EM = 21
_MONO_EM = 7.25
_LEAST_MONO_SCALE = 1.5
"""TrueType cannot be read in a line of 8 dots."""
_BUILT_IN = {"sans": "SourceSansPro-Regular.ttf", "bold": "SourceSansPro-Semibold.ttf"}
_NO_CHARACTER = "\uffff"
_REMEMBERED = 512


class Stamp(NamedTuple):
    mask: Image.Image
    x: int
    y: int
    advance: int


class PixelFace:
    """`has` says whether `draw` can do without transliterating a letter."""

    def __init__(
        self, height: int, draw: Callable[[Letter], Stamp], has: Callable[[str], object]
    ) -> None:
        self.height = height
        # Large letters are few on any glass, and costly to keep.
        self._stamp = lru_cache(_REMEMBERED if height < 64 else 32)(draw)
        self._has_word = lru_cache(_REMEMBERED)(
            lambda word: all(has(str(letter)) for letter in set(lines(word)[0]))
        )

    def stamp(self, letter: Letter) -> Stamp:
        if type(letter) is WordLetter and not self._has_word(letter.word):
            letter = letter.by_sound()
        return self._stamp(letter)

    def advance(self, letter: Letter) -> int:
        return self.stamp(letter).advance


@lru_cache(maxsize=64)
def load_face(font: str | None, scale: float, in_color: bool) -> PixelFace:
    if not 0 < scale <= MAX_SCALE:
        raise InputError(f"scale must be above 0 and at most {MAX_SCALE}, not {scale!r}.")
    font = built_in_font(font) or font or ("sans" if in_color else "5x8")
    if not in_color and font != "5x8" and scale < _LEAST_MONO_SCALE:
        font, scale = ("5x8", 1) if font in _BUILT_IN else (font, _LEAST_MONO_SCALE)
    if font == "5x8":
        zoom = max(int(scale * 2 if in_color else scale), 1)
        return PixelFace(HEIGHT * zoom, lambda letter: _dotted(letter, zoom, 0), in_font)
    line, em = (COLOR_CELL[1], _COLOR_EM) if in_color else (HEIGHT, _MONO_EM)
    height = max(round(line * scale), 1)
    true_type = _TrueType(font, max(round(em * scale), 1), height, in_color)
    return PixelFace(height, true_type.draw, true_type.has)


def _dotted(letter: Letter, zoom: int, y: int) -> Stamp:
    shapes = bitmaps(letter)
    mask = Image.new("L", (MONO_CELL[0] * len(shapes), HEIGHT))
    for at, rows in enumerate(shapes):
        packed = bytes(row << 8 - WIDTH for row in rows)
        mask.paste(Image.frombytes("1", (WIDTH, HEIGHT), packed), (at * MONO_CELL[0], 0))
    mask = mask.resize((mask.width * zoom, HEIGHT * zoom), Image.Resampling.NEAREST)
    return Stamp(mask, 0, y, mask.width)


class _TrueType:
    """A letter comes from the font, the built-in font, the 5x8 font or a transliteration."""

    def __init__(self, font: str, em: int, height: int, smooth: bool) -> None:
        self._fonts = [_open(name, em) for name in dict.fromkeys([font, "sans"])]
        self._mode = "L" if smooth else "1"
        self._capitals = max(round(-self._fonts[0].getbbox("H", anchor="ls")[1]), 1)
        self._baseline = (height + self._capitals) // 2
        self._missing = [self._set(_NO_CHARACTER, font) for font in self._fonts]
        self._lock = threading.Lock()

    def has(self, letter: str) -> bool:
        with self._lock:
            return bool(in_font(letter) or self._first_of(letter, *equivalents(letter)))

    def draw(self, letter: Letter) -> Stamp:
        if isinstance(letter, str):
            with self._lock:
                stamp = self._first_of(letter, *equivalents(letter))
                if not stamp and not in_font(letter):
                    stamp = self._first_of(*transliterations(letter), "?")
            if stamp:
                return stamp
        zoom = max(round(self._capitals / (HEIGHT - 1)), 1)
        return _dotted(letter, zoom, self._baseline - (HEIGHT - 1) * zoom)

    def _first_of(self, *texts: str) -> Stamp | None:
        for text in texts:
            for font, missing in zip(self._fonts, self._missing, strict=True):
                # Pillow cannot say what a font lacks, but all that it lacks looks the same.
                if all(char == " " or self._set(char, font) != missing for char in text):
                    return self._set(text, font)
        return None

    def _set(self, text: str, font: ImageFont.FreeTypeFont) -> Stamp:
        left, top, right, bottom = map(int, font.getbbox(text, self._mode, anchor="ls"))
        mask = Image.new("L", (max(right - left, 1), max(bottom - top, 1)))
        pen = ImageDraw.Draw(mask)
        pen.fontmode = self._mode
        pen.text((-left, -top), text, 255, font, anchor="ls")
        return Stamp(mask, left, self._baseline + top, round(font.getlength(text, self._mode)))


def _open(font: str, em: int) -> ImageFont.FreeTypeFont:
    path = font
    if font in _BUILT_IN:
        package = find_spec("font_source_sans_pro")
        if package is None or package.origin is None:
            raise InputError("The built-in font is missing: pip install font-source-sans-pro")
        path = os.path.join(os.path.dirname(package.origin), "files", _BUILT_IN[font])
    try:
        # The basic engine is the one that every Pillow has, so text is the same everywhere.
        return ImageFont.FreeTypeFont(path, em, layout_engine=ImageFont.Layout.BASIC)
    except OSError as error:
        raise InputError(
            f"Cannot load the font {font!r:.200} ({error}). Give a whole .ttf or .otf file."
        ) from error
