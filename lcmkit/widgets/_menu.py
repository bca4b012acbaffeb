"""A list to choose from."""

from collections.abc import Sequence
from contextlib import AbstractContextManager
from dataclasses import KW_ONLY, dataclass
from typing import SupportsIndex

from lcmkit._drawing import checks
from lcmkit._drawing.canvas import Canvas
from lcmkit._drawing.checks import Fonts
from lcmkit._drawing.colors import Color
from lcmkit._drawing.surface import Box
from lcmkit._drawing.widget import Inset
from lcmkit._errors import InputError
from lcmkit.widgets._text import Marquee, Text

_INDENT = 4
_MEASURED = 16
"""Items on either side of the selection, at least, that set the height of a row."""


@checks.keywords
@dataclass(frozen=True)
class Menu(Inset):
    """Items that scroll to keep the selected one in view. The app moves the selection."""

    items: Sequence[str]
    _: KW_ONLY
    selected: int | None = 0
    """An index, held to the items that there are. None selects nothing."""
    color: Color = "accent"
    font: Fonts = None

    def __post_init__(self) -> None:
        items = tuple(checks.text("Each item", x) for x in checks.listed("items", self.items))
        checks.keep(self, items=items, color=checks.color(self.color), font=checks.font(self.font))
        if isinstance(self.selected, SupportsIndex):
            checks.keep(self, selected=max(min(int(self.selected), len(items) - 1), 0))
        elif self.selected is not None:
            raise InputError(f"selected must be an item's index, not {self.selected!r:.60}.")

    def draw(self, canvas: Canvas) -> None:
        canvas._scene = self.selected or 0
        pitch = self._line_height(canvas)
        if canvas.kind == "color" and canvas.height >= 4 * pitch:
            pitch = canvas.height // (canvas.height // (pitch + canvas.spacing(8)))
        room = max(canvas.height // pitch, 1)
        first = max(min((self.selected or 0) - room // 2, len(self.items) - room), 0)
        width = canvas.width
        if len(self.items) > room and canvas.kind != "character":
            width -= self._draw_scrollbar(canvas, first, room)
        for row, item in enumerate(self.items[first : first + room]):
            chosen = first + row == self.selected
            self._draw_item(canvas, item, chosen, row * pitch, width, pitch)

    def _line_height(self, canvas: Canvas) -> int:
        """That of the tallest item near the selection, so that rows hold still as it moves."""
        start = max((self.selected or 0) - _MEASURED, 0) // _MEASURED * _MEASURED
        others = [item for item in self.items[start : start + 3 * _MEASURED] if not item.isascii()]
        heights = (Marquee(item, font=self.font).needed_height(canvas, 0).dots for item in others)
        return max(heights, default=canvas.text_height("", font=self.font))

    def _draw_item(
        self, canvas: Canvas, item: str, chosen: bool, y: int, width: int, pitch: int
    ) -> None:
        is_color = canvas.kind == "color"
        x = canvas.spacing(10) if is_color else _INDENT if canvas.modern else canvas.cell_width
        bold = "bold" if is_color and not canvas._surface.has_own_font else None
        moving = Marquee(item, font=self.font or (bold if chosen else None))
        height = min(moving.needed_height(canvas, width).dots, pitch)
        box = (x, y + (pitch - height) // 2, width - x - x * canvas.modern, height)
        if not chosen:
            canvas.draw(Text(item, ellipsis=canvas.modern, font=self.font), *box)
        elif canvas.modern:
            with selection(canvas, Box(0, y, width, pitch), self.color) as ground:
                canvas.draw(moving, *box, background=ground)
        else:
            canvas.text(">", 0, y + (pitch - canvas.line_height) // 2, font="5x8")
            canvas.draw(moving, *box)

    def _draw_scrollbar(self, canvas: Canvas, first: int, room: int, top: int = 0) -> int:
        """Return the width that it takes."""
        thickness = 4 if canvas.kind == "color" else 3 if canvas.modern else 2
        x, height = canvas.width - thickness, canvas.height - top
        length = max(height * room // len(self.items), 2 * thickness)
        y = top + (height - length) * first // (len(self.items) - room)
        if canvas.kind == "color":
            canvas.fill(x, 0, thickness, canvas.height, color="surface", radius=2)
        elif canvas.modern:
            for dot in range(top, canvas.height, 2):
                canvas.fill(x + 1, dot, 1, 1)
        canvas.fill(x, y, thickness, length, color="muted", radius=2)
        return thickness + (6 if canvas.kind == "color" else 2)


def selection(canvas: Canvas, box: Box, color: Color) -> AbstractContextManager[Color | None]:
    """A rounded box of that colour, or an inverse one, for what is drawn in the block."""
    radius = canvas.spacing(9) if canvas.kind == "color" else 2
    return canvas._surface.highlight(box.within(canvas.width, canvas.height), color, radius)
