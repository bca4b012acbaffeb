"""What all graphic glass shares as something to draw on, and mono glass."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from typing import Self

from PIL import Image, ImageChops, ImageDraw, ImageFilter

from lcmkit._drawing.checks import Fonts, built_in_font
from lcmkit._drawing.colors import Color, Rgb
from lcmkit._drawing.fonts.face import PixelFace
from lcmkit._drawing.fonts.loading import MONO_CELL, load_face
from lcmkit._drawing.fonts.stamps import Placed
from lcmkit._drawing.palette import resolve
from lcmkit._drawing.surface import Box, Kind, Line, Polyline
from lcmkit._drawing.theme import Theme

HALO = 6
"""Dots. Over a picture, letters are set off from it by a halo that reaches no further than this."""


class PixelSurface(ABC):
    """An image in which, on mono glass, 255 is a set dot: dark on an LCD, lit on an OLED."""

    kind: Kind
    cell: tuple[int, int]
    grain = (1, 1)
    _mode: str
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

    def face(self, font: Fonts, scale: float) -> PixelFace:
        """Large text shrinks to fit the box's height, but not below the plain size."""
        in_color, theme = self.kind == "color", self._theme
        # A line on colour glass has room above and below its letters that it can do without.
        most = self.size[1] * (5 if in_color else 4) // self.cell[1] / 4
        scale = min(scale, max(most, 1)) * self.text_size
        names = (*_names(font), *_names(theme.font))
        return load_face(names, scale, in_color, theme.language, theme.system_fonts, 0)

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
    def stroke(self, strokes: Sequence[Polyline], color: Color, fade: bool = False) -> None: ...

    @abstractmethod
    def picture(self, image: Image.Image, x: int, y: int, dither: bool) -> None: ...

    def reserve_letters(self, letters: Line) -> None:  # noqa: B027
        """Graphic glass has no slots to run out of."""

    def reserve_shapes(self, shapes: Iterable[bytes]) -> bool:
        return True


def _names(font: Fonts) -> tuple[str, ...]:
    given = () if not font else font if isinstance(font, list | tuple) else (font,)
    return tuple(built_in_font(name) or name for name in map(str, given))


def edges(box: Box) -> tuple[int, int, int, int]:
    return box.x, box.y, box.x + box.width, box.y + box.height


class MonoSurface(PixelSurface):
    kind: Kind = "mono"
    cell = MONO_CELL
    _mode = "L"

    def _ink(self, color: Color, *, on_ground: bool = True) -> int:
        return 0 if color == "background" else 255

    def _set_off(self, stamps: list[Placed], band: Box, color: Color) -> int:
        halo, top = self._silhouette(stamps, band)
        self.image.paste(255 - self._ink(color), (0, top), halo.filter(ImageFilter.MaxFilter(5)))
        return self._ink(color)

    def stroke(self, strokes: Sequence[Polyline], color: Color, fade: bool = False) -> None:
        pen = ImageDraw.Draw(self.image)
        for points, _, filled in strokes:
            path = [(round(x), round(y)) for x, y in (points[0], *points)]
            (pen.polygon if filled else pen.line)(path, self._ink(color))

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
