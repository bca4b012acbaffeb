"""Frames for graphic glass."""

from collections.abc import Sequence

import numpy as np
from PIL import Image

from lcmkit._drawing.frames import ColorFrame, MonoFrame
from lcmkit._drawing.pixel_surfaces import ColorSurface, MonoSurface
from lcmkit._drawing.render_pass import Layer, RenderPass, drawing_layer
from lcmkit._drawing.surface import Box
from lcmkit._drawing.theme import BACKGROUND
from lcmkit._drawing.widget import Widget

_MARGIN = 8


class _PixelRenderer:
    _surface_type: type[MonoSurface | ColorSurface]

    def __init__(self, size: tuple[int, int]) -> None:
        self._size = size
        self._last_pass = RenderPass()
        self._surface_type(1, 1).face(None, 1).advance("?")  # Loads the font now.

    def render_quickly(self, layers: Sequence[Layer]) -> None:
        """No frame of pixels is that quick."""

    def _paint(
        self, layers: Sequence[Layer], now: float, wall: float
    ) -> tuple[Image.Image, float | None]:
        drawing = RenderPass(now, wall, self._last_pass)
        surface = self._surface_type(*self._size)
        for depth, (widget, box) in enumerate(layers):
            box = box.within(*self._size)
            if box.width and box.height:
                if depth:
                    surface.fill(box, BACKGROUND, 0)
                with drawing_layer(depth):
                    box = self._inside_margin(widget, box)
                    surface.paste(drawing.draw(widget, surface, box), box.x, box.y)
        self._last_pass = drawing
        return surface.image, drawing.finish()

    def _inside_margin(self, widget: Widget, box: Box) -> Box:
        return box


class MonoRenderer(_PixelRenderer):
    _surface_type = MonoSurface

    def render(
        self, layers: Sequence[Layer], now: float, wall: float
    ) -> tuple[MonoFrame, float | None]:
        image, due = self._paint(layers, now, wall)
        return np.asarray(image) > 127, due


class ColorRenderer(_PixelRenderer):
    _surface_type = ColorSurface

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

    def _inside_margin(self, widget: Widget, box: Box) -> Box:
        if widget._reaches_the_edge():
            return box
        across = _MARGIN if box.width >= 8 * _MARGIN else 0
        down = min(max((box.height - ColorSurface.cell[1]) // 2, 0), _MARGIN)
        return Box(box.x + across, box.y + down, box.width - 2 * across, box.height - 2 * down)
