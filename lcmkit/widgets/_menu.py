"""A list to choose from."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from typing import SupportsIndex

from lcmkit._drawing import checks
from lcmkit._drawing.canvas import Canvas
from lcmkit._drawing.theme import Color, rgb
from lcmkit._drawing.widget import Inset
from lcmkit._errors import InputError
from lcmkit.widgets._text import Marquee, Text


@dataclass(frozen=True)
class Menu(Inset):
    """Items that scroll to keep the selected one in view. The app moves the selection."""

    items: Sequence[str]
    _: KW_ONLY
    selected: int | None = 0
    """An index, held to the items that there are. None selects nothing."""
    color: Color = "accent"

    def __post_init__(self) -> None:
        items = tuple(checks.text("Each item", x) for x in checks.listed("items", self.items))
        checks.keep(self, items=items, color=checks.color(self.color))
        if isinstance(self.selected, SupportsIndex):
            checks.keep(self, selected=max(min(int(self.selected), len(items) - 1), 0))
        elif self.selected is not None:
            raise InputError(f"selected must be an item's index, not {self.selected!r:.60}.")

    def draw(self, canvas: Canvas) -> None:
        canvas._scene = self.selected or 0
        pitch = canvas.line_height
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

    def _draw_item(
        self, canvas: Canvas, item: str, chosen: bool, y: int, width: int, pitch: int
    ) -> None:
        is_color = canvas.kind == "color"
        x = canvas._to_scale(10) if is_color else canvas.cell_width
        box = (
            x,
            y + (pitch - canvas.line_height) // 2,
            width - x - x * is_color,
            canvas.line_height,
        )
        if not chosen:
            canvas.draw(Text(item, ellipsis=is_color), *box)
        elif is_color:
            red, green, blue = rgb(self.color)
            ink = "black" if 3 * red + 6 * green + blue > 1100 else "white"
            canvas.fill(0, y, width, pitch, color=self.color, radius=canvas._to_scale(9))
            canvas.draw(Marquee(item, color=ink, font="bold"), *box, background=self.color)
        else:
            canvas.text(">", 0, y)
            canvas.draw(Marquee(item), *box)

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
