"""Graphic glass as something to draw on."""

import math
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import Self

from PIL import Image, ImageChops, ImageDraw

from lcmkit._drawing.faces import COLOR_CELL, MONO_CELL, PixelFace, load_face
from lcmkit._drawing.surface import Box, Kind, Line, Polyline
from lcmkit._drawing.theme import BACKGROUND, Rgb

_OVERSAMPLING = 4
_FADE_TOP, _FADE_BOTTOM = 120, 10


class PixelSurface:
    """An image in which, on mono glass, 255 is a set dot: dark on an LCD, lit on an OLED."""

    kind: Kind
    cell: tuple[int, int]
    grain = (1, 1)
    _mode: str
    text_size = 1.0

    def __init__(self, width: int, height: int, background: Rgb = BACKGROUND) -> None:
        self.size = (width, height)
        self.look = background
        self.image = Image.new(self._mode, self.size, self._ink(background))

    def _ink(self, color: Rgb) -> Rgb | int:
        return color

    def blank(self, width: int, height: int, background: Rgb | None) -> Self:
        return type(self)(width, height, background or self.look)

    def paste(self, other: "PixelSurface", x: int, y: int) -> None:
        self.image.paste(other.image, (x, y))

    def face(self, font: str | None, scale: float) -> PixelFace:
        """Large text shrinks to fit the box's height, but not below the plain size."""
        in_color = self.kind == "color"
        # A line on colour glass has room above and below its letters that it can do without.
        most = self.size[1] * (5 if in_color else 4) // self.cell[1] / 4
        return load_face(font, min(scale, max(most, 1)) * self.text_size, in_color)

    def write(self, line: Line, x: int, y: int, font: str | None, scale: float, color: Rgb) -> None:
        face, ink = self.face(font, scale), self._ink(color)
        if not -2 * face.height < y < self.size[1] + face.height:
            return
        for letter in line:
            if x >= self.size[0]:
                return
            mask, across, down, advance = face.stamp(letter)
            if x + across + mask.width > 0 and letter != " ":
                self.image.paste(ink, (x + across, y + down), mask)
            x += advance

    def fill(self, box: Box, color: Rgb, radius: int) -> None:
        self.image.paste(self._ink(color), (box.x, box.y, box.x + box.width, box.y + box.height))

    def reserve_letters(self, letters: Line) -> None:
        """Graphic glass has no slots to run out of."""

    def reserve_shapes(self, shapes: Iterable[bytes]) -> bool:
        return True


class MonoSurface(PixelSurface):
    kind: Kind = "mono"
    cell = MONO_CELL
    _mode = "L"

    def _ink(self, color: Rgb) -> int:
        return 0 if color is BACKGROUND else 255

    def stroke(self, strokes: Sequence[Polyline], color: Rgb, fade: bool = False) -> None:
        pen = ImageDraw.Draw(self.image)
        for points, *_ in strokes:
            pen.line([(round(x), round(y)) for x, y in (points[0], *points)], self._ink(color))

    def picture(self, image: Image.Image, x: int, y: int, dither: bool) -> None:
        self.image.paste(ImageChops.invert(_two_tones(image, 255, dither)), (x, y))


class LitSurface(MonoSurface):
    """Glass whose dots give light. A white pixel is lit, and a transparent one is not."""

    def picture(self, image: Image.Image, x: int, y: int, dither: bool) -> None:
        self.image.paste(_two_tones(image, 0, dither), (x, y))


def _two_tones(image: Image.Image, ground: int, dither: bool) -> Image.Image:
    page = Image.new("L", image.size, ground)
    page.paste(image.convert("L"), mask=image if image.mode == "RGBA" else None)
    return page.convert("1", dither=Image.Dither.FLOYDSTEINBERG if dither else Image.Dither.NONE)


class ColorSurface(PixelSurface):
    kind: Kind = "color"
    cell = COLOR_CELL
    _mode = "RGB"

    def fill(self, box: Box, color: Rgb, radius: int) -> None:
        radius = min(radius, box.width // 2, box.height // 2)
        if not radius:
            super().fill(box, color, 0)
            return
        x, y, width, height = box
        super().fill(Box(x, y + radius, width, height - 2 * radius), color, 0)
        super().fill(Box(x + radius, y, width - 2 * radius, height), color, 0)
        corners = iter(_corners(radius))
        for top in (y, y + height - radius):
            for left in (x, x + width - radius):
                self.image.paste(color, (left, top), next(corners))

    def stroke(self, strokes: Sequence[Polyline], color: Rgb, fade: bool = False) -> None:
        mask = _smooth(strokes, *self.size)
        if fade:
            ramp = Image.frombytes("L", (1, 2), bytes([_FADE_TOP, _FADE_BOTTOM]))
            ramp = ramp.resize(self.size, Image.Resampling.BILINEAR, (0, 0.5, 1, 1.5))
            mask = ImageChops.multiply(mask, ramp)
        self.image.paste(color, (0, 0), mask)

    def picture(self, image: Image.Image, x: int, y: int, dither: bool) -> None:
        self.image.paste(image, (x, y), image if image.mode == "RGBA" else None)


class SmallColorSurface(ColorSurface):
    """Colour glass of so few pixels that the usual text would leave room for a word or two."""

    cell = (8, 17)
    text_size = cell[1] / COLOR_CELL[1]


@lru_cache(maxsize=32)
def _corners(radius: int) -> list[Image.Image]:
    """The quarters of a disc, in reading order."""
    middle = radius - 0.5
    disc = _smooth([Polyline([(middle, middle)], 2 * radius)], 2 * radius, 2 * radius)
    return [disc.crop((x, y, x + radius, y + radius)) for y in (0, radius) for x in (0, radius)]


def _smooth(strokes: Sequence[Polyline], width: int, height: int) -> Image.Image:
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
