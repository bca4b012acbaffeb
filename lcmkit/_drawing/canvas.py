"""What a widget draws on."""

import math
from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Any

from lcmkit._drawing import checks, typeset
from lcmkit._drawing.checks import Fonts
from lcmkit._drawing.colors import Color
from lcmkit._drawing.surface import Box, Kind, Polyline, Style, Surface
from lcmkit._drawing.widget import Widget

if TYPE_CHECKING:
    from lcmkit._drawing.pen import Pen

SHORTEST_WAIT = 0.01
ROUNDING = 1e-6
"""Seconds. A render at the very time that was asked for must see the change."""


class Canvas:
    """One widget's box, measured in dots from its top left. Nothing can be drawn outside it.

    Its size is `width` by `height`, and one character takes `cell_width` by `line_height`. A cell
    of character glass is 5 by 8 dots. lcmkit makes canvases and hands them to `draw`.
    """

    def __init__(
        self,
        surface: Surface,
        time: float,
        wall: float,
        draw_child: Callable[["Canvas", Widget, Box, Color | None], None],
    ) -> None:
        self.kind: Kind = surface.kind
        """`character`, `mono` or `color`."""
        self.width, self.height = surface.size
        self.cell_width, self.line_height = surface.cell
        self.time = time
        """Seconds since this widget, or one equal to it, came on screen."""
        self.wall = wall
        """Unix time."""
        self.grain = surface.grain
        """Text and widgets stand at multiples of this: a cell on character glass, or else a dot."""
        self.modern = surface.modern
        """True on colour glass, and on mono glass with the modern theme."""
        self.memory: Any = None
        """What the widget left here when it was last drawn, if it has stayed on screen."""
        self._surface = surface
        self._measure = surface.measure
        self._draw_child = draw_child
        self._wait = math.inf
        self._unread = 0.0
        """Seconds until all that scrolls here, children included, has been seen once."""
        self._scene = 0
        """A child carries on from one that is only like it if both were drawn in the same scene."""

    def redraw_in(self, seconds: float) -> None:
        """Ask to be drawn again after that many seconds."""
        self._wait = min(self._wait, max(seconds, SHORTEST_WAIT))

    def tick(self, seconds: float) -> int:
        """Return how many such periods have passed, and ask for a redraw at the next."""
        seconds = checks.number("A tick", seconds, 0.001, 1e9)
        count = int((self.time + ROUNDING) // seconds)
        self._wait = min(self._wait, (count + 1) * seconds - self.time)
        return count

    def text(
        self,
        text: str,
        x: float = 0,
        y: float = 0,
        *,
        color: Color = "text",
        font: Fonts = None,
        scale: float = 1,
        size: float | None = None,
    ) -> None:
        """Write text with its top left at (x, y), which on character glass means that cell."""
        text, top = checks.text("text", text), _dot(y)
        face = self._pen(Style(font, scale, checks.size(size)), text).face
        for line in face.lines(text):
            self._surface.write(line, _dot(x), top, face, checks.color(color))
            top += face.row_height(line)

    def text_width(
        self, text: str, *, font: Fonts = None, scale: float = 1, size: float | None = None
    ) -> int:
        """How many dots wide `text` would be drawn. Of several lines, the widest counts."""
        text = checks.text("text", text)
        face = self._pen(Style(font, scale, checks.size(size)), text).face
        return max(typeset.width(line, face) for line in face.lines(text))

    def text_height(
        self, text: str, *, font: Fonts = None, scale: float = 1, size: float | None = None
    ) -> int:
        """How many dots high all its lines would be."""
        text = checks.text("text", text)
        face = self._pen(Style(font, scale, checks.size(size)), text).face
        return sum(map(face.row_height, face.lines(text)))

    def spacing(self, pixels: int) -> int:
        """A gap that suits a large TFT, made to suit the text of a small one."""
        return round(pixels * self._surface.text_size)

    def _pen(self, style: Style, text: str, *, one_line: bool = False) -> "Pen":
        from lcmkit._drawing.pen import Pen  # Plain text on character glass needs none.

        return Pen(self._surface, style, text, one_line=one_line)

    def fill(
        self,
        x: float,
        y: float,
        width: float,
        height: float,
        *,
        color: Color = "text",
        radius: float = 0,
    ) -> None:
        """Fill a rectangle. Without colour, `background` clears dots and all else sets them."""
        box = Box(_dot(x), _dot(y), _dot(width), _dot(height)).within(self.width, self.height)
        if box.width and box.height:
            self._surface.fill(box, checks.color(color), max(_dot(radius), 0))

    def line(self, points: Iterable[tuple[float, float]], *, color: Color = "text") -> None:
        """Draw a line through points. Those that are not finite are left out."""
        path = [(_near(x), _near(y)) for x, y in points if math.isfinite(x) and math.isfinite(y)]
        if path:
            self._surface.stroke(
                [Polyline(path, 2 if self.kind == "color" else 1)], checks.color(color)
            )

    def draw(
        self,
        widget: Widget,
        x: float = 0,
        y: float = 0,
        width: float = math.inf,
        height: float = math.inf,
        *,
        background: Color | None = None,
    ) -> None:
        """Draw another widget in a box, which is cut down to this canvas and cleared first."""
        across, down = self.grain
        box = Box(
            _dot(x) // across * across,
            _dot(y) // down * down,
            _dot(width) // across * across,
            _dot(height) // down * down,
        ).within(self.width, self.height)
        if box.width and box.height:
            ground = None if background is None else checks.color(background)
            self._draw_child(self, widget, box, ground)


def _near(value: float) -> float:
    """A coordinate within reach, so that no drawing takes long."""
    return max(-10_000, min(value, 10_000))


def _dot(value: float) -> int:
    if type(value) is int:
        return value
    return 0 if math.isnan(value) else round(max(-1e9, min(value, 1e9)))
