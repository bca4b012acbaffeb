"""Frames for graphic glass."""

from collections.abc import Sequence

import numpy as np
from PIL import Image

from lcmkit._drawing.frames import ColorFrame, MonoFrame
from lcmkit._drawing.pixel_surfaces import ColorSurface, LitSurface, MonoSurface, SmallColorSurface
from lcmkit._drawing.render_pass import Layer, RenderPass, drawing_layer
from lcmkit._drawing.surface import Box
from lcmkit._drawing.theme import BACKGROUND
from lcmkit._drawing.widget import Widget

_MARGIN = 8
_SQUARE_IN_DISC = 0.7


class _PixelRenderer:
    def __init__(self, size: tuple[int, int], surface: type[MonoSurface | ColorSurface]) -> None:
        self._size = size
        self._surface_type = surface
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
    def __init__(self, size: tuple[int, int], *, lit_dots: bool) -> None:
        super().__init__(size, LitSurface if lit_dots else MonoSurface)

    def render(
        self, layers: Sequence[Layer], now: float, wall: float
    ) -> tuple[MonoFrame, float | None]:
        image, due = self._paint(layers, now, wall)
        return np.asarray(image) > 127, due


class ColorRenderer(_PixelRenderer):
    def __init__(self, size: tuple[int, int], *, disc: bool, small_text: bool) -> None:
        super().__init__(size, SmallColorSurface if small_text else ColorSurface)
        self._disc = disc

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
        if self._disc:
            return self._inside_disc(box)
        line = self._surface_type.cell[1]
        margin = int(_MARGIN * self._surface_type.text_size)
        across = margin if box.width >= 8 * margin else 0
        down = min(max((box.height - line) // 2, 0), margin)
        return Box(box.x + across, box.y + down, box.width - 2 * across, box.height - 2 * down)

    def _inside_disc(self, box: Box) -> Box:
        """The box, scaled with the whole glass to the square that lies within the disc."""

        def scaled(edge: int, side: int) -> int:
            return round(side / 2 + (edge - side / 2) * _SQUARE_IN_DISC)

        width, height = self._size
        left, right = scaled(box.x, width), scaled(box.x + box.width, width)
        top, bottom = scaled(box.y, height), scaled(box.y + box.height, height)
        return Box(left, top, max(right - left, 1), max(bottom - top, 1))
