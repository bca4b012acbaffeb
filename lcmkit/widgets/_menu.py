"""A list to choose from."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from typing import SupportsIndex

from lcmkit._drawing import checks
from lcmkit._drawing.canvas import Canvas
from lcmkit._drawing.checks import Fonts
from lcmkit._drawing.colors import Color
from lcmkit._drawing.widget import Inset
from lcmkit._errors import InputError
from lcmkit.widgets._text import Marquee, Text

_MEASURED = 16
"""Items on either side of the selection, at least, that set the height of a row."""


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
            pitch = canvas.height // (canvas.height // (pitch + canvas._to_scale(8)))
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
        face = canvas._surface.face(self.font, 1)
        start = max((self.selected or 0) - _MEASURED, 0) // _MEASURED * _MEASURED
        others = [item for item in self.items[start : start + 3 * _MEASURED] if not item.isascii()]
        heights = (Marquee(item, font=self.font)._needed_height(canvas, 0).dots for item in others)
        return max(heights, default=face.height)

    def _draw_item(
        self, canvas: Canvas, item: str, chosen: bool, y: int, width: int, pitch: int
    ) -> None:
        is_color = canvas.kind == "color"
        x = canvas._to_scale(10) if is_color else canvas.cell_width
        bold = "bold" if is_color and not canvas._surface.has_own_font else None
        moving = Marquee(item, font=self.font or (bold if chosen else None))
        height = min(moving._needed_height(canvas, width).dots, pitch)
        box = (x, y + (pitch - height) // 2, width - x - x * is_color, height)
        if not chosen:
            canvas.draw(Text(item, ellipsis=is_color, font=self.font), *box)
        elif is_color:
            canvas.fill(0, y, width, pitch, color=self.color, radius=canvas._to_scale(9))
            canvas.draw(moving, *box, background=self.color)
        else:
            canvas.text(">", 0, y + (pitch - canvas.line_height) // 2, font="5x8")
            canvas.draw(moving, *box)

    def _draw_scrollbar(self, canvas: Canvas, first: int, room: int) -> int:
        """Return the width that it takes."""
        thickness = 4 if canvas.kind == "color" else 2
        x = canvas.width - thickness
        length = max(canvas.height * room // len(self.items), 2 * thickness)
        y = (canvas.height - length) * first // (len(self.items) - room)
        if canvas.kind == "color":
            canvas.fill(x, 0, thickness, canvas.height, color="surface", radius=2)
        canvas.fill(x, y, thickness, length, color="muted", radius=2)
        return 3 * thickness - 2
