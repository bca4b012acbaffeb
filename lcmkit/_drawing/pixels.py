"""Frames for graphic glass."""

from collections.abc import Sequence

from PIL import Image, ImageChops

from lcmkit._drawing.color_surfaces import ColorSurface, SmallColorSurface
from lcmkit._drawing.frames import ColorFrame, MonoFrame, Pixels
from lcmkit._drawing.pixel_shift import room_to_move, shifted
from lcmkit._drawing.pixel_surfaces import LitSurface, MonoSurface, PixelSurface
from lcmkit._drawing.render_pass import Layer, RenderPass, drawing_layer
from lcmkit._drawing.surface import Box, Style
from lcmkit._drawing.theme import Theme
from lcmkit._drawing.widget import Widget


class PixelRenderer:
    def __init__(self, glass: PixelSurface, pixel_shift: bool) -> None:
        self._size, self._glass, self._shifts = glass.size, glass, pixel_shift
        self._room = room_to_move(glass) if pixel_shift else glass.size
        self._last_pass = RenderPass()
        glass.face(Style()).advance("?")  # Loads the font now.

    def _ready_made(self, layers: Sequence[Layer], mode: str) -> Pixels | None:
        """A short cut for an app that draws with Pillow: one image that is the whole frame."""
        width, height = self._size
        if self._shifts or len(layers) != 1 or layers[0].box != (0, 0, width, height):
            return None
        pixels = layers[0].widget._as_pixels()
        if pixels is None or (pixels.mode, pixels.size) != (mode, self._size):
            return None
        self._last_pass = RenderPass()
        return pixels

    def _paint(
        self, layers: Sequence[Layer], now: float, wall: float
    ) -> tuple[Image.Image, float | None]:
        drawing = RenderPass(now, wall, self._last_pass)
        surface = self._glass.blank(*self._size, None, None)
        for depth, (widget, box) in enumerate(layers):
            box = box.within(*self._size)
            if box.width and box.height:
                if depth:
                    surface.fill(box, "background", 0)
                with drawing_layer(depth):
                    if not widget._reaches_the_edge():
                        box = surface.inside_margin(box).within(*self._room)
                    if box.width and box.height:
                        surface.paste(drawing.draw(widget, surface, box), box.x, box.y)
        self._last_pass = drawing
        if not self._shifts:
            return surface.image, drawing.finish()
        image, moves_at = shifted(surface.image, self._glass.image, now)
        return image, min(drawing.finish() or moves_at, moves_at)


class MonoRenderer(PixelRenderer):
    def __init__(
        self,
        size: tuple[int, int],
        theme: Theme | None = None,
        *,
        lit_dots: bool = False,
        pixel_shift: bool = False,
    ) -> None:
        super().__init__(
            (LitSurface if lit_dots else MonoSurface)(size, theme or Theme()), pixel_shift
        )
        self._lit_dots = lit_dots

    def render_quickly(self, layers: Sequence[Layer]) -> "MonoFrame | None":
        if (pixels := self._ready_made(layers, "1")) is None:
            return None
        white = Image.frombytes(*pixels)
        return white if self._lit_dots else ImageChops.invert(white)

    def render(
        self, layers: Sequence[Layer], now: float, wall: float
    ) -> tuple[MonoFrame, float | None]:
        image, due = self._paint(layers, now, wall)
        return image.convert("1", dither=Image.Dither.NONE), due


class ColorRenderer(PixelRenderer):
    def __init__(
        self,
        size: tuple[int, int],
        theme: Theme | None = None,
        *,
        disc: bool = False,
        small_text: bool = False,
        pixel_shift: bool = False,
    ) -> None:
        kind = SmallColorSurface if small_text else ColorSurface
        super().__init__(kind(size, theme or Theme(), size if disc else None), pixel_shift)

    def render_quickly(self, layers: Sequence[Layer]) -> "ColorFrame | None":
        import numpy as np  # Dots can do without it, and it takes 10 MB.

        pixels = self._ready_made(layers, "RGB")
        return pixels and np.frombuffer(pixels.data, np.uint8).reshape(*self._size[::-1], 3)

    def render(
        self, layers: Sequence[Layer], now: float, wall: float
    ) -> tuple[ColorFrame, float | None]:
        import numpy as np

        if len(layers) == 1 and not self._shifts and (image := self._whole_still(*layers[0])):
            self._last_pass = RenderPass()
            return np.asarray(image), None
        image, due = self._paint(layers, now, wall)
        return np.asarray(image), due

    def _whole_still(self, widget: Widget, box: Box) -> Image.Image | None:
        """A short cut for video: a still that is the whole frame as it stands."""
        with drawing_layer(0):
            image = widget._as_still() if box == (0, 0, *self._size) else None
        return image if image and (image.mode, image.size) == ("RGB", self._size) else None
