"""The three kinds of font, each at one size: the 5x8, outlines, and bitmaps."""

import os
import re
from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import cache, lru_cache
from importlib.util import find_spec
from typing import TYPE_CHECKING, Any

from PIL import Image, ImageDraw, ImageFont

from lcmkit._drawing.fonts.installed import BITMAP_SIZES, FontFile, is_bitmap
from lcmkit._drawing.fonts.stamps import FONT_BYTES, Shape, Stamp, cached_glyphs
from lcmkit._errors import InputError
from lcmkit._loading.cache import cached, weightless
from lcmkit._text.font import HEIGHT, WIDTH, bitmap
from lcmkit._text.shaping import Letter
from lcmkit._text.spelling import bitmaps

if TYPE_CHECKING:
    from lcmkit._drawing.fonts.shaper import Shaper

_LARGE_FILE = 2 << 20
_NO_CHARACTER = "\uffff"


@cache
def has_shaper() -> bool:
    """Whether the extra `text` is installed."""
    try:
        from lcmkit._drawing.fonts.shaper import hb  # type: ignore[attr-defined]
    except ImportError:
        return False
    return hasattr(hb, "RasterPaint")


class Font(ABC):
    shaper: "Shaper | None" = None

    def __init__(self) -> None:
        self.draw: Callable[[Any], Shape] = cached_glyphs(self._draw)
        self.has = cached(self._has, weightless)

    @abstractmethod
    def _has(self, text: str) -> bool: ...

    @abstractmethod
    def _draw(self, text: str) -> Shape:
        """Letter by letter, from left to right."""


class DotFont(Font):
    """The 5x8 font. It draws a `Glyph` too, and spells whatever it lacks."""

    def __init__(self, zoom: int) -> None:
        super().__init__()
        self._zoom = zoom

    def _has(self, text: str) -> bool:
        return bitmap(text) is not None

    def _draw(self, text: Letter) -> Shape:
        shapes = bitmaps(text)
        mask = Image.new("L", ((WIDTH + 1) * len(shapes), HEIGHT))
        for at, rows in enumerate(shapes):
            packed = bytes(row << 8 - WIDTH for row in rows)
            mask.paste(Image.frombytes("1", (WIDTH, HEIGHT), packed), (at * (WIDTH + 1), 0))
        return _zoomed(mask, 0, 1 - HEIGHT, mask.width, self._zoom)


class _PillowFont(Font):
    _file: FontFile
    _size = 0
    _mode, _zoom = "1", 1

    @property
    def _font(self) -> ImageFont.FreeTypeFont:
        return _open(self._file, self._size)

    def _has(self, text: str) -> bool:
        # Pillow cannot say what a font lacks, but all that it lacks looks the same.
        missing = self._draw(_NO_CHARACTER)
        return all(char == " " or self._draw(char) != missing for char in text)

    def _draw(self, text: str) -> Shape:
        font = self._font
        left, top, right, bottom = map(int, font.getbbox(text, self._mode, anchor="ls"))
        mask = Image.new("L", (max(right - left, 1), max(bottom - top, 1)))
        pen = ImageDraw.Draw(mask)
        pen.fontmode = self._mode
        pen.text((-left, -top), text, 255, font, anchor="ls")
        advance = round(font.getlength(text, self._mode))
        return _zoomed(mask, left, top, advance, self._zoom)


class OutlineFont(_PillowFont):
    """TrueType or OpenType."""

    def __init__(self, file: FontFile, em: int, *, smooth: bool, ligatures: bool = True) -> None:
        super().__init__()
        self._file, self._mode = file, "L" if smooth else "1"
        if has_shaper():
            from lcmkit._drawing.fonts.shaper import Shaper, can_shape, has_color

            if can_shape(file):
                hinted = None if has_color(file) else self.draw
                self.shaper = Shaper(file, em, hinted, smooth=smooth, ligatures=ligatures)
                if not hinted:
                    return
        try:
            _open(file, em)
        except OSError as error:
            raise _unloadable(file, error) from error
        self._size = em

    def _has(self, text: str) -> bool:
        if not self.shaper:
            return super()._has(text)
        from lcmkit._drawing.fonts.shaper import covers, has_color

        # An emoji font has digits and a space only as parts of its pictures.
        return covers(self._file, text) and not (text.isascii() and has_color(self._file))

    def _draw(self, text: str) -> Shape:
        if self.shaper and not self._size:  # Pillow cannot scale colour bitmaps.
            return self.shaper.shape([text], False, "en")[0] or Shape((), 0)
        return super()._draw(text)


class BitmapFont(_PillowFont):
    """BDF, PCF or OTB, in the size nearest to `height`, and grown by whole dots."""

    def __init__(self, file: FontFile, height: int) -> None:
        super().__init__()
        for size in sorted(BITMAP_SIZES, key=lambda size: abs(size - height)):
            try:
                _open(file, size)
                break
            except OSError as error:
                failure = error
        else:
            raise _unloadable(file, failure)
        self._file, self._size, self._zoom = file, size, max(height // size, 1)
        ascent, descent = self._font.getmetrics()
        self.ascent, self.height = ascent * self._zoom, (ascent + descent) * self._zoom
        self._codes = _bdf_codes(file.path) if file.path.lower().endswith(".bdf") else None

    def _has(self, text: str) -> bool:
        if self._codes is not None:
            return self._codes.issuperset(map(ord, text))
        return text == "?" or super()._has(text)  # It is often what stands for a missing letter.


@lru_cache(maxsize=8)
def _bdf_codes(path: str) -> frozenset[int]:
    """FreeType may draw a BDF font's first letter for a missing one, so the file is asked."""
    with open(path, "rb") as file:
        return frozenset(map(int, re.findall(rb"(?m)^ENCODING +(\d{1,7})", file.read())))


def check_loads(path: str) -> None:
    """A widget loads its font only when it is drawn, which is too late for a file's check."""
    file = FontFile(path)
    if is_bitmap(file):
        BitmapFont(file, 12)
    else:
        OutlineFont(file, 12, smooth=True)


def source_sans(weight: str) -> FontFile:
    package = find_spec("font_source_sans_pro")
    if package is None or package.origin is None:
        raise InputError("The built-in font is missing: pip install font-source-sans-pro")
    folder = os.path.dirname(package.origin)
    return FontFile(os.path.join(folder, "files", f"SourceSansPro-{weight}.ttf"))


def _open(file: FontFile, size: int) -> ImageFont.FreeTypeFont:
    """FreeType maps the file again for each size, so only two of a large one stay open."""
    return (_open_large if _is_large(file) else _open_small)(file, size)


@lru_cache(maxsize=1024)
def _is_large(file: FontFile) -> bool:
    return os.path.getsize(file.path) > _LARGE_FILE


def _open_anew(file: FontFile, size: int) -> ImageFont.FreeTypeFont:
    # The basic engine is the one that every Pillow has, so text is the same everywhere.
    return ImageFont.FreeTypeFont(file.path, size, file.face, layout_engine=ImageFont.Layout.BASIC)


_open_large = lru_cache(maxsize=2)(_open_anew)
_open_small = cached(_open_anew, lambda font: FONT_BYTES + os.path.getsize(str(font.path)))


def _unloadable(file: FontFile, error: OSError) -> InputError:
    return InputError(
        f"Cannot load the font {file.path!r:.200} ({error}). "
        "Give a whole .ttf, .otf, .bdf, .pcf or .otb file."
    )


def _zoomed(mask: Image.Image, x: int, y: int, advance: int, zoom: int) -> Shape:
    if not (ink := mask.getbbox()):
        return Shape((), advance * zoom)
    mask = mask.crop(ink)
    mask = mask.resize((mask.width * zoom, mask.height * zoom), Image.Resampling.NEAREST)
    return Shape((Stamp(mask, (x + ink[0]) * zoom, (y + ink[1]) * zoom),), advance * zoom)
