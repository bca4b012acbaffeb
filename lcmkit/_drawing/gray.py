"""Glass with 16 levels of one colour. It is laid out as modern mono glass, with smooth edges."""

from collections.abc import Sequence
from dataclasses import replace

from PIL import Image

from lcmkit._drawing.colors import Color, rgb
from lcmkit._drawing.fonts.loading import GRAY
from lcmkit._drawing.frames import MonoFrame
from lcmkit._drawing.pixel_surfaces import MonoSurface, smooth
from lcmkit._drawing.pixels import PixelRenderer
from lcmkit._drawing.render_pass import Layer
from lcmkit._drawing.surface import Polyline
from lcmkit._drawing.theme import Theme

_STEP = 17
_NEAREST = [round(value / _STEP) * _STEP for value in range(256)]
_FAINT = [value // 4 for value in range(256)]


class GraySurface(MonoSurface):
    _modern_text = GRAY

    def _ink(self, color: Color, *, on_ground: bool = True) -> int:
        """A hue is as bright as it can be, so that it stays readable. A grey is itself."""
        return 255 if color == "text" else max(rgb(color))

    def stencil(self, mask: Image.Image, x: int, y: int, color: Color) -> None:
        self.image.paste(self._ink(color), (x, y), mask)

    def stroke(self, strokes: Sequence[Polyline], color: Color, fade: bool = False) -> None:
        mask = smooth(strokes, *self.size)
        self.stencil(mask.point(_FAINT) if fade else mask, 0, 0, color)

    def _tones(self, page: Image.Image, dither: bool) -> Image.Image:
        if not dither or page.point(_NEAREST) == page:
            return page
        levels = Image.new("P", (1, 1))
        levels.putpalette([value for value in range(0, 256, _STEP) for _ in "RGB"])
        return page.convert("RGB").quantize(palette=levels).convert("L")


class LitGraySurface(GraySurface):
    _lit = True


class GrayRenderer(PixelRenderer):
    def __init__(
        self, size: tuple[int, int], theme: Theme | None, *, lit_dots: bool, pixel_shift: bool
    ) -> None:
        kind = LitGraySurface if lit_dots else GraySurface
        super().__init__(kind(size, replace(theme or Theme(), modern=True)), pixel_shift)

    def render_quickly(self, layers: Sequence[Layer]) -> None:
        return None

    def render(
        self, layers: Sequence[Layer], now: float, wall: float
    ) -> tuple[MonoFrame, float | None]:
        image, due = self._paint(layers, now, wall)
        return image.point(_NEAREST), due
