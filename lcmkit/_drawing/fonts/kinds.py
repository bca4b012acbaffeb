"""The kinds of font, each at one size: the 5x8, outlines, bitmaps, and Pillow's own objects."""

import os
from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import cache
from importlib.util import find_spec
from typing import TYPE_CHECKING, Any

from PIL import Image, ImageDraw, ImageFont

from lcmkit._drawing.fonts.files import bdf_codes, open_font, unloadable
from lcmkit._drawing.fonts.installed import BITMAP_SIZES, FontFile, is_bitmap
from lcmkit._drawing.fonts.stamps import Shape, Stamp, cached_glyphs
from lcmkit._errors import InputError
from lcmkit._loading.cache import cached, weightless
from lcmkit._text.font import HEIGHT, WIDTH, bitmap
from lcmkit._text.shaping import Letter
from lcmkit._text.spelling import bitmaps

if TYPE_CHECKING:
    from lcmkit._drawing.fonts.shaper import Shaper

AnyPillowFont = ImageFont.FreeTypeFont | ImageFont.ImageFont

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
    ascent = height = 0
    """Of a font that sets the height of its rows by itself."""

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
        return zoomed(mask, 0, 1 - HEIGHT, mask.width, self._zoom)


class _PillowFont(Font):
    _file: FontFile
    _size = 0
    _mode, _zoom = "1", 1

    @property
    def _font(self) -> ImageFont.FreeTypeFont:
        return open_font(self._file, self._size)

    def _has(self, text: str) -> bool:
        return _differs_from_missing(self, text)

    def _draw(self, text: str) -> Shape:
        mask, left, top, advance = render(self._font, text, self._mode)
        return zoomed(mask, left, top, round(advance), self._zoom)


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
            open_font(file, em)
        except OSError as error:
            raise unloadable(file, error) from error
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
                open_font(file, size)
                break
            except OSError as error:
                failure = error
        else:
            raise unloadable(file, failure)
        self._file, self._size, self._zoom = file, size, max(height // size, 1)
        ascent, descent = self._font.getmetrics()
        self.ascent, self.height = ascent * self._zoom, (ascent + descent) * self._zoom
        self._codes = bdf_codes(file.path) if file.path.lower().endswith(".bdf") else None

    def _has(self, text: str) -> bool:
        if self._codes is not None:
            return self._codes.issuperset(map(ord, text))
        return text == "?" or super()._has(text)  # It is often what stands for a missing letter.


class GivenFont(Font):
    """A font that a program has loaded with Pillow, at its own size."""

    def __init__(self, font: AnyPillowFont, zoom: int, *, smooth: bool) -> None:
        super().__init__()
        self._font, self._zoom, self._mode = font, zoom, "L" if smooth else "1"
        if isinstance(font, ImageFont.FreeTypeFont):
            ascent, descent = font.getmetrics()
            self._rise = 0
        else:  # Pillow's own bitmaps hang from their top, and have Latin-1 only.
            ascent = self._rise = (render(font, "H", "1")[0].getbbox() or [1])[-1]
            descent = font.getbbox("H")[3] - ascent
        self.ascent, self.height = ascent * zoom, max((ascent + descent) * zoom, 1)

    def _has(self, text: str) -> bool:
        if self._rise:
            return all(char < "Ā" and self._draw(char).advance for char in text)
        return _differs_from_missing(self, text)

    def _draw(self, text: str) -> Shape:
        mask, left, top, advance = render(self._font, text, self._mode)
        return zoomed(mask, left, top - self._rise, round(advance), self._zoom)


def _differs_from_missing(font: Font, text: str) -> bool:
    """Pillow cannot say what a font lacks, but all that it lacks looks the same."""
    missing = font._draw(_NO_CHARACTER)
    return all(char == " " or font._draw(char) != missing for char in text)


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


def render(font: AnyPillowFont, text: str, mode: str) -> tuple[Image.Image, int, int, float]:
    """The mask, where its top left is from the pen on the baseline, and the advance."""
    left, top, right, bottom = map(int, font.getbbox(text, mode, anchor="ls"))
    mask = Image.new("L", (max(right - left, 1), max(bottom - top, 1)))
    pen = ImageDraw.Draw(mask)
    pen.fontmode = mode
    pen.text((-left, -top), text, 255, font, anchor="ls")
    return mask, left, top, font.getlength(text, mode)


def zoomed(mask: Image.Image, x: int, y: int, advance: int, zoom: int) -> Shape:
    if not (ink := mask.getbbox()):
        return Shape((), advance * zoom)
    mask = mask.crop(ink)
    mask = mask.resize((mask.width * zoom, mask.height * zoom), Image.Resampling.NEAREST)
    return Shape((Stamp(mask, (x + ink[0]) * zoom, (y + ink[1]) * zoom),), advance * zoom)
