"""Frames for graphic glass."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from lcmkit._drawing.color_surfaces import ColorSurface, SmallColorSurface
from lcmkit._drawing.frames import ColorFrame, MonoFrame
from lcmkit._drawing.pixel_surfaces import LitSurface, MonoSurface, PixelSurface
from lcmkit._drawing.render_pass import Layer, RenderPass, drawing_layer
from lcmkit._drawing.surface import Box, Style
from lcmkit._drawing.theme import Theme
from lcmkit._drawing.widget import Widget


class _PixelRenderer:
    def __init__(self, glass: PixelSurface) -> None:
        self._size, self._glass = glass.size, glass
        self._last_pass = RenderPass()
        glass.face(Style()).advance("?")  # Loads the font now.

    def _ready_made(self, layers: Sequence[Layer], *channels: int) -> NDArray[Any] | None:
        """A short cut for an app that draws with Pillow: one image that is the whole frame."""
        width, height = self._size
        if len(layers) != 1 or layers[0].box != (0, 0, width, height):
            return None
        pixels = layers[0].widget._as_pixels()
        if pixels is None or pixels.shape != (height, width, *channels):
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
                    box = box if widget._reaches_the_edge() else surface.inside_margin(box)
                    surface.paste(drawing.draw(widget, surface, box), box.x, box.y)
        self._last_pass = drawing
        return surface.image, drawing.finish()


class MonoRenderer(_PixelRenderer):
    def __init__(
        self, size: tuple[int, int], theme: Theme | None = None, *, lit_dots: bool = False
    ) -> None:
        super().__init__((LitSurface if lit_dots else MonoSurface)(size, theme or Theme()))
        self._lit_dots = lit_dots

    def render_quickly(self, layers: Sequence[Layer]) -> "MonoFrame | None":
        white = self._ready_made(layers)
        return white if white is None or self._lit_dots else ~white

    def render(
        self, layers: Sequence[Layer], now: float, wall: float
    ) -> tuple[MonoFrame, float | None]:
        image, due = self._paint(layers, now, wall)
        return np.asarray(image) > 127, due


class ColorRenderer(_PixelRenderer):
    def __init__(
        self,
        size: tuple[int, int],
        theme: Theme | None = None,
        *,
        disc: bool = False,
        small_text: bool = False,
    ) -> None:
        kind = SmallColorSurface if small_text else ColorSurface
        super().__init__(kind(size, theme or Theme(), size if disc else None))

    def render_quickly(self, layers: Sequence[Layer]) -> "ColorFrame | None":
        return self._ready_made(layers, 3)

    def render(
        self, layers: Sequence[Layer], now: float, wall: float
    ) -> tuple[ColorFrame, float | None]:
        if len(layers) == 1 and (image := self._whole_still(*layers[0])):
            self._last_pass = RenderPass()
            return np.asarray(image), None
        image, due = self._paint(layers, now, wall)
        return np.asarray(image), due

    def _whole_still(self, widget: Widget, box: Box) -> Image.Image | None:
        """A short cut for video: a still that is the whole frame as it stands."""
        with drawing_layer(0):
            image = widget._as_still() if box == (0, 0, *self._size) else None
        return image if image and (image.mode, image.size) == ("RGB", self._size) else None
