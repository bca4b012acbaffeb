"""Colour glass as something to draw on."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import cast

from PIL import Image, ImageChops, ImageFilter

from lcmkit._drawing.colors import Color, Rgb
from lcmkit._drawing.fonts.loading import COLOR
from lcmkit._drawing.fonts.stamps import Placed
from lcmkit._drawing.palette import opposite, resolve
from lcmkit._drawing.pixel_surfaces import HALO, PixelSurface, edges, smooth
from lcmkit._drawing.surface import Box, Kind, Polyline
from lcmkit._loading.cache import cached

_FADE_TOP, _FADE_BOTTOM = 120, 10
_MARGIN = 8
_SQUARE_IN_DISC = 0.7
_SHADOW = [min(level * 2, 170) for level in range(256)]


class ColorSurface(PixelSurface):
    kind: Kind = "color"
    cell, _text = COLOR.cell, COLOR
    _mode = "RGB"

    def inside_margin(self, box: Box | None = None) -> Box:
        box = box or Box(0, 0, *self.size)
        if self.size == self._disc:
            return self._inside_disc(box)
        margin = int(_MARGIN * self.text_size)
        across = margin if box.width >= 8 * margin else 0
        down = min(max((box.height - self.cell[1]) // 2, 0), margin)
        return Box(box.x + across, box.y + down, box.width - 2 * across, box.height - 2 * down)

    def _inside_disc(self, box: Box) -> Box:
        """The box, scaled with the whole glass to the square that lies within the disc."""

        def scaled(edge: int, side: int) -> int:
            return round(side / 2 + (edge - side / 2) * _SQUARE_IN_DISC)

        width, height = self.size
        left, right = scaled(box.x, width), scaled(box.x + box.width, width)
        top, bottom = scaled(box.y, height), scaled(box.y + box.height, height)
        return Box(left, top, max(right - left, 1), max(bottom - top, 1))

    def _set_off(self, stamps: list[Placed], band: Box, color: Color) -> Rgb:
        """The whole band decides the ink, so that it holds while a marquee moves."""
        ground = self.image.crop(edges(band))
        ink = resolve(color, self._theme, cast(Rgb, ground.reduce(ground.size).getpixel((0, 0))))
        if not ground.getcolors(1):
            halo, top = self._silhouette(stamps, band)
            shadow = halo.filter(ImageFilter.GaussianBlur(HALO / 3)).point(_SHADOW)
            self.image.paste(opposite(ink), (0, top), shadow)
        return ink

    def fill(self, box: Box, color: Color, radius: int) -> None:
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
                self.image.paste(self._ink(color), (left, top), next(corners))

    @contextmanager
    def highlight(self, box: Box, color: Color, radius: int) -> Iterator[Color]:
        ground = resolve(color, self._theme, self._ground)
        self.fill(box, ground, radius)
        yield ground

    def stencil(self, mask: Image.Image, x: int, y: int, color: Color) -> None:
        self.image.paste(self._ink(color), (x, y), mask)

    def stroke(self, strokes: Sequence[Polyline], color: Color, fade: bool = False) -> None:
        mask = smooth(strokes, *self.size)
        if fade:
            ramp = Image.frombytes("L", (1, 2), bytes([_FADE_TOP, _FADE_BOTTOM]))
            ramp = ramp.resize(self.size, Image.Resampling.BILINEAR, (0, 0.5, 1, 1.5))
            mask = ImageChops.multiply(mask, ramp)
        self.image.paste(self._ink(color), (0, 0), mask)

    def picture(self, image: Image.Image, x: int, y: int, dither: bool) -> None:
        self.image.paste(image, (x, y), image if image.mode == "RGBA" else None)


class SmallColorSurface(ColorSurface):
    """Colour glass of so few pixels that the usual text would leave room for a word or two."""

    cell = (8, 17)
    text_size = cell[1] / COLOR.cell[1]


def _draw_corners(radius: int) -> list[Image.Image]:
    """The quarters of a disc, in reading order."""
    middle = radius - 0.5
    disc = smooth([Polyline([(middle, middle)], 2 * radius)], 2 * radius, 2 * radius)
    return [disc.crop((x, y, x + radius, y + radius)) for y in (0, radius) for x in (0, radius)]


_corners = cached(_draw_corners, lambda corners: 4 * corners[0].width ** 2)
