"""What all graphic glass shares as something to draw on, and mono glass."""

import math
import os
from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from itertools import product
from typing import Any, Self

from PIL import Image, ImageChops, ImageDraw, ImageFilter

from lcmkit._drawing.checks import Fonts, built_in_font
from lcmkit._drawing.colors import Color, Rgb
from lcmkit._drawing.fonts.face import PixelFace
from lcmkit._drawing.fonts.loading import MODERN, MONO, Look, Name, load_face
from lcmkit._drawing.fonts.stamps import Placed
from lcmkit._drawing.palette import resolve
from lcmkit._drawing.surface import Box, Kind, Line, Polyline, Style
from lcmkit._drawing.theme import Theme

_OVERSAMPLING = 4
_HALF = [0] * 128 + [255] * 128
HALO = 6
"""Dots. Over a picture, letters are set off from it by a halo that reaches no further than this."""


class PixelSurface(ABC):
    """An image in which, on mono glass, 255 is a set dot: dark on an LCD, lit on an OLED."""

    kind: Kind
    cell: tuple[int, int]
    grain = (1, 1)
    _mode: str
    _text: Look
    _modern_text = MODERN
    text_size = 1.0

    def __init__(
        self,
        size: tuple[int, int],
        theme: Theme,
        disc: tuple[int, int] | None = None,
        background: Color = "background",
        beneath: bytes | None = None,
    ) -> None:
        """`disc` is the size of the glass, if that is round."""
        self.size, self.look, self._theme, self._disc = size, background, theme, disc
        self.modern = self.kind == "color" or theme.modern
        if self.modern and self.kind == "mono":
            self.cell, self._text = self._modern_text.cell, self._modern_text
        self.ground = background
        self.measure = size, self.cell, self._text, theme.font, theme.language, theme.system_fonts
        self.has_own_font = theme.font is not None
        self.shows_through = beneath is not None
        self._ground: Rgb | None = resolve(background, theme)
        if beneath is None:
            self.image = Image.new(self._mode, size, self._ink(background, on_ground=False))
        else:
            self.image = Image.frombytes(self._mode, size, beneath)

    def _ink(self, color: Color, *, on_ground: bool = True) -> Rgb | int:
        return resolve(color, self._theme, self._ground if on_ground else None)

    def beneath(self, box: Box) -> bytes:
        return self.image.crop(edges(box)).tobytes()

    def blank(
        self, width: int, height: int, background: Color | None, beneath: bytes | None
    ) -> Self:
        return type(self)(
            (width, height), self._theme, self._disc, background or self.look, beneath
        )

    def inside_margin(self, box: Box | None = None) -> Box:
        return box or Box(0, 0, *self.size)

    def paste(self, other: "PixelSurface", x: int, y: int) -> None:
        self.image.paste(other.image, (x, y))

    def face(self, style: Style) -> PixelFace:
        """Large text shrinks to fit the box's height, but not below the plain size."""
        # A modern line has room above and below its letters that it can do without.
        most = self.size[1] * (5 if self.modern else 4) // self.cell[1] / 4
        scale = min(style.scale, max(most, 1)) * (1 if style.size else self.text_size)
        theme = self._theme
        names = (*_names(style.font), *_names(theme.font))
        return load_face(
            names, scale, style.size, self._text, theme.language, theme.system_fonts, 0
        )

    def write(self, line: Line, x: int, y: int, face: PixelFace, color: Color) -> None:
        if not -4 * face.height < y < self.size[1] + face.height:
            return
        stamps = [
            (image, x + across, y + down)
            for image, across, down in face.stamps(line, -x, self.size[0] - x)
        ]
        ink = self._ink(color)
        if self.shows_through and stamps:
            band = Box(0, y, self.size[0], face.row_height(line)).within(*self.size)
            ink = self._set_off(stamps, band, color) if band.height else ink
        for image, across, down in stamps:
            self.image.paste(image if image.mode == "RGBA" else ink, (across, down), image)

    @abstractmethod
    def _set_off(self, stamps: list[Placed], band: Box, color: Color) -> Rgb | int:
        """Put a halo where letters are about to lie over other layers, and return their ink."""

    def _silhouette(self, stamps: list[Placed], band: Box) -> tuple[Image.Image, int]:
        mask, top = Image.new("L", (band.width, band.height + 2 * HALO)), band.y - HALO
        for image, x, y in stamps:
            mask.paste(255, (x, y - top), image)
        return mask, top

    def fill(self, box: Box, color: Color, radius: int) -> None:
        self.image.paste(self._ink(color), edges(box))

    @abstractmethod
    def highlight(self, box: Box, color: Color, radius: int) -> AbstractContextManager[Color]: ...

    @abstractmethod
    def stencil(self, mask: Image.Image, x: int, y: int, color: Color) -> None: ...

    @abstractmethod
    def stroke(self, strokes: Sequence[Polyline], color: Color, fade: bool = False) -> None: ...

    @abstractmethod
    def picture(self, image: Image.Image, x: int, y: int, dither: bool) -> None: ...

    def reserve_letters(self, letters: Line) -> None:  # noqa: B027
        """Graphic glass has no slots to run out of."""

    def reserve_shapes(self, shapes: Iterable[bytes]) -> bool:
        return True


def _names(font: Fonts) -> tuple[Name, ...]:
    given: Any = () if not font else font if isinstance(font, list | tuple) else (font,)
    names = (str(name) if isinstance(name, os.PathLike) else name for name in given)
    return tuple(built_in_font(name) or name if isinstance(name, str) else name for name in names)


def edges(box: Box) -> tuple[int, int, int, int]:
    return box.x, box.y, box.x + box.width, box.y + box.height


class MonoSurface(PixelSurface):
    kind: Kind = "mono"
    cell, _text = MONO.cell, MONO
    _mode, _lit = "L", False

    def _ink(self, color: Color, *, on_ground: bool = True) -> int:
        return 0 if color == "background" else 255

    def _set_off(self, stamps: list[Placed], band: Box, color: Color) -> int:
        halo, top = self._silhouette(stamps, band)
        self.image.paste(255 - self._ink(color), (0, top), halo.filter(ImageFilter.MaxFilter(5)))
        return self._ink(color)

    def fill(self, box: Box, color: Color, radius: int) -> None:
        self.image.paste(self._ink(color), edges(box), self._rounded(box, radius))

    @contextmanager
    def highlight(self, box: Box, color: Color, radius: int) -> Iterator[Color]:
        self.fill(box, "background", 0)
        yield "background"
        inverse = ImageChops.invert(self.image.crop(edges(box)))
        self.image.paste(inverse, edges(box), self._rounded(box, radius))

    def _rounded(self, box: Box, radius: int) -> Image.Image | None:
        """A mask for the box. The classic look has only square corners."""
        radius = min(radius, (box.width - 1) // 2, (box.height - 1) // 2)
        if radius <= 0 or not self.modern:
            return None
        mask = Image.new("L", box[2:], 255)
        for x, y in product(range(radius), repeat=2):
            if math.hypot(radius - x, radius - y) > radius + 0.3:
                for corner in product((x, box.width - 1 - x), (y, box.height - 1 - y)):
                    mask.putpixel((corner[0], corner[1]), 0)
        return mask

    def stencil(self, mask: Image.Image, x: int, y: int, color: Color) -> None:
        self.image.paste(self._ink(color), (x, y), mask.point(_HALF))

    def stroke(self, strokes: Sequence[Polyline], color: Color, fade: bool = False) -> None:
        if self.modern and any(stroke.thickness > 1 for stroke in strokes):
            self.stencil(smooth(strokes, *self.size), 0, 0, color)
            return
        pen = ImageDraw.Draw(self.image)
        for points, _, filled in strokes:
            path = [(round(x), round(y)) for x, y in (points[0], *points)]
            (pen.polygon if filled else pen.line)(path, self._ink(color))

    def picture(self, image: Image.Image, x: int, y: int, dither: bool) -> None:
        page = Image.new("L", image.size, 0 if self._lit else 255)
        page.paste(image.convert("L"), mask=image if image.mode == "RGBA" else None)
        tones = self._tones(page, dither)
        self.image.paste(tones if self._lit else ImageChops.invert(tones), (x, y))

    def _tones(self, page: Image.Image, dither: bool) -> Image.Image:
        return page.convert(
            "1", dither=Image.Dither.FLOYDSTEINBERG if dither else Image.Dither.NONE
        )


class LitSurface(MonoSurface):
    """Glass whose dots give light. A white pixel is lit, and a transparent one is not."""

    _lit = True


def smooth(strokes: Sequence[Polyline], width: int, height: int) -> Image.Image:
    """Pillow draws no soft edges, so draw large and scale down."""
    mask = Image.new("L", (width * _OVERSAMPLING, height * _OVERSAMPLING))
    pen = ImageDraw.Draw(mask)
    for points, thickness, filled in strokes:
        path = [((x + 0.5) * _OVERSAMPLING, (y + 0.5) * _OVERSAMPLING) for x, y in points]
        if filled:
            pen.polygon(path, 255)
        if wide := math.ceil(thickness * _OVERSAMPLING):
            pen.line([path[0], *path], 255, wide)
            for x, y in path:
                left, top = round(x - wide / 2), round(y - wide / 2)
                pen.ellipse((left, top, left + wide - 1, top + wide - 1), 255)
    return mask.reduce(_OVERSAMPLING)
