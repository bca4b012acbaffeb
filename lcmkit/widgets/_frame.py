"""What lies round a widget's content: padding, a border, a card, or an inverse box."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

from lcmkit._drawing.canvas import Canvas
from lcmkit._drawing.colors import Color
from lcmkit._drawing.surface import Box
from lcmkit._drawing.widget import Inset, Need, Widget
from lcmkit.widgets._sizing import Claim, height_of, width_of

_CARD_RADIUS, _INVERSE_RADIUS, _MONO_RADIUS = 12, 8, 2
_LINE_IN_COLOR = 2


class Frame(NamedTuple):
    """Its insets count both sides together. Axis 0 runs across, and axis 1 down."""

    padding: float | None = None
    border: bool = False
    inverse: bool = False
    background: Color | None = None
    color: Color = "text"
    """Of an inverse box."""

    def around(self, content: Claim, canvas: Canvas, axis: int) -> Need:
        least, full = self._insets(canvas, axis)
        if self.inverse and axis:  # Letters would merge with the edge.
            content = content._replace(enough=content.natural)
        enough = content.enough + least
        return Need(content.natural + full, bool(content.weight), enough, content.least + least)

    def inset(self, canvas: Canvas, axis: int, length: int, content: Callable[[], Claim]) -> int:
        """Padding gives way for the content to be whole, and the rest for it to show at all."""
        least, full = self._insets(canvas, axis)
        if not full:
            return 0
        claim = content()
        inset = max(min(max(length - claim.enough, least), full, length - claim.least), 0)
        step = 2 * canvas.grain[axis]
        return inset if canvas.kind == "mono" else inset // step * step

    def inside(
        self,
        canvas: Canvas,
        width: int,
        height: int,
        across: Callable[[], Claim],
        down: Callable[[int], Claim],
    ) -> Box:
        """The content's place in a box of that size."""
        x = self.inset(canvas, 0, width, across)
        y = self.inset(canvas, 1, height, lambda: down(width - x))
        return Box((x + 1) // 2, (y + 1) // 2, width - x, height - y)

    @contextmanager
    def drawn(self, canvas: Canvas, inside: Box) -> Iterator[Color | None]:
        """Draw the content in the block, on the background that it gives."""
        whole, in_color = Box(0, 0, canvas.width, canvas.height), canvas.kind == "color"
        card = self.background if in_color else None
        radius = _MONO_RADIUS
        if in_color:
            radius = _CARD_RADIUS if card or self.border else canvas.spacing(_INVERSE_RADIUS)
        if canvas.kind == "character" and (self.border or self.inverse) and inside.x:
            _draw_sides(canvas, "[]" if self.inverse else "||")
        elif self.inverse and not card:
            if canvas.kind == "mono" and not canvas.modern and whole.height - inside.height > 1:
                whole = whole._replace(height=whole.height - 1)  # to part it from the next line
            with canvas._surface.highlight(whole, self.color, radius) as ground:
                yield ground
            return
        elif self.border and inside.x and inside.y:
            line, card = _LINE_IN_COLOR if in_color else 1, card or canvas._surface.ground
            canvas.fill(*whole, color="track", radius=radius)
            hole = Box(line, line, whole.width - 2 * line, whole.height - 2 * line)
            canvas.fill(*hole, color=card, radius=radius - line)
        elif card:
            canvas.fill(*whole, color=card, radius=radius)
        yield card

    def is_seen(self, canvas: Canvas) -> bool:
        return self.border or self.inverse or bool(self.background and canvas.kind == "color")

    def _insets(self, canvas: Canvas, axis: int) -> tuple[int, int]:
        """What it keeps while the content shrinks, and what it would like."""
        least = full = 0
        if self.is_seen(canvas):
            least, full = self._usual_insets(canvas)[axis]
        if self.padding is None:
            return least, full
        grain = canvas.grain[axis]
        padding = 2 * (int(self.padding * canvas.cell_width) // grain * grain)
        if canvas.kind == "character":
            return 0, full + padding
        line = 2 * self.border * (_LINE_IN_COLOR if canvas.kind == "color" else 1)
        return min(least, line + padding), line + padding

    def _usual_insets(self, canvas: Canvas) -> list[tuple[int, int]]:
        if canvas.kind == "character":
            return [(0, 2 * canvas.cell_width), (0, 0)]
        if canvas.kind == "mono" and self.inverse:  # The 5x8 font has its clear row at the bottom.
            return [(2, 6), (0, 0)] if canvas.modern else [(2, 4), (0, 2)]
        if canvas.kind == "mono":
            return [(4, 6), (2, 4)]
        sides = [(4, 12), (2, 6)] if self.background or self.border else [(4, 8), (0, 2)]
        return [(2 * canvas.spacing(least), 2 * canvas.spacing(full)) for least, full in sides]


@dataclass(frozen=True)
class Framed(Inset):
    """One widget in a frame."""

    content: Widget
    frame: Frame

    def draw(self, canvas: Canvas) -> None:
        across, down = (
            partial(width_of, self.content, canvas),
            partial(height_of, self.content, canvas),
        )
        inside = self.frame.inside(canvas, canvas.width, canvas.height, across, down)
        with self.frame.drawn(canvas, inside) as ground:
            canvas.draw(self.content, *inside, background=ground)

    def needed_width(self, canvas: Canvas) -> Need:
        return self.frame.around(width_of(self.content, canvas), canvas, 0)

    def needed_height(self, canvas: Canvas, width: int) -> Need:
        width -= self.frame.inset(canvas, 0, width, partial(width_of, self.content, canvas))
        return self.frame.around(height_of(self.content, canvas, width), canvas, 1)


def _draw_sides(canvas: Canvas, marks: str) -> None:
    for y in range(0, canvas.height, canvas.line_height):
        canvas.text(marks[0], 0, y)
        canvas.text(marks[1], canvas.width - canvas.cell_width, y)
