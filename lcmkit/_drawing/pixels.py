"""Frames for graphic glass."""

from collections.abc import Sequence

import numpy as np
from PIL import Image

from lcmkit._drawing.color_surfaces import ColorSurface, SmallColorSurface
from lcmkit._drawing.frames import ColorFrame, MonoFrame
from lcmkit._drawing.pixel_surfaces import LitSurface, MonoSurface, PixelSurface
from lcmkit._drawing.render_pass import Layer, RenderPass, drawing_layer
from lcmkit._drawing.surface import Box
from lcmkit._drawing.theme import Theme
from lcmkit._drawing.widget import Widget


class _PixelRenderer:
    def __init__(self, glass: PixelSurface) -> None:
        self._size, self._glass = glass.size, glass
        self._last_pass = RenderPass()
        glass.face(None, 1).advance("?")  # Loads the font now.

    def render_quickly(self, layers: Sequence[Layer]) -> None:
        """No frame of pixels is that quick."""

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
    def __init__(self, size: tuple[int, int], theme: Theme, *, lit_dots: bool) -> None:
        super().__init__((LitSurface if lit_dots else MonoSurface)(size, theme))

    def render(
        self, layers: Sequence[Layer], now: float, wall: float
    ) -> tuple[MonoFrame, float | None]:
        image, due = self._paint(layers, now, wall)
        return np.asarray(image) > 127, due


class ColorRenderer(_PixelRenderer):
    def __init__(
        self, size: tuple[int, int], theme: Theme, *, disc: bool, small_text: bool
    ) -> None:
        kind = SmallColorSurface if small_text else ColorSurface
        super().__init__(kind(size, theme, size if disc else None))

    def render(
        self, layers: Sequence[Layer], now: float, wall: float
    ) -> tuple[ColorFrame, float | None]:
        if len(layers) == 1 and (image := self._ready_made(*layers[0])):
            self._last_pass = RenderPass()
            return np.asarray(image), None
        image, due = self._paint(layers, now, wall)
        return np.asarray(image), due

    def _ready_made(self, widget: Widget, box: Box) -> Image.Image | None:
        """A short cut for video: a still that is the whole frame as it stands."""
        with drawing_layer(0):
            image = widget._as_still() if box == (0, 0, *self._size) else None
        return image if image and (image.mode, image.size) == ("RGB", self._size) else None
