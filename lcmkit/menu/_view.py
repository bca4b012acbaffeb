"""One page of a menu on the glass: labels at the left, and values lined up at the right."""

from dataclasses import dataclass
from typing import NamedTuple

from lcmkit._drawing.canvas import Canvas
from lcmkit._drawing.colors import Color
from lcmkit._drawing.widget import Inset
from lcmkit.widgets import Marquee, Menu, Text

_ROWS_FOR_A_TITLE = 5
_LEAST_LABEL, _LEAST_VALUE = 4, 6  # characters
_PADDING = 8
_RADIUS = 9


class MenuRow(NamedTuple):
    label: str
    value: str
    opens: bool


@dataclass(frozen=True)
class MenuView(Inset):
    title: str
    rows: tuple[MenuRow, ...]
    selected: int
    editing: bool

    def draw(self, canvas: Canvas) -> None:
        canvas._scene = self.selected
        plain = Menu([row.label + row.value for row in self.rows], selected=self.selected)
        pitch = plain._line_height(canvas)
        if canvas.kind == "color" and canvas.height >= 4 * pitch:
            pitch = canvas.height // (canvas.height // (pitch + canvas._to_scale(_PADDING)))
        room, top = max(canvas.height // pitch, 1), 0
        if room >= _ROWS_FOR_A_TITLE or not self.rows:
            self._draw_title(canvas, pitch)
            room, top = max(room - 1, 1), pitch
        first = max(min(self.selected - (room - 1) // 2, len(self.rows) - room), 0)
        width = canvas.width
        if len(self.rows) > room and canvas.kind == "character":
            width -= self._draw_arrows(canvas, first, room)
        elif len(self.rows) > room:
            width -= plain._draw_scrollbar(canvas, first, room)
        for index, row in enumerate(self.rows[first : first + room]):
            y = top + index * pitch
            self._draw_row(canvas, row, first + index == self.selected, y, width, pitch)

    def _draw_title(self, canvas: Canvas, pitch: int) -> None:
        if canvas.kind == "color":
            font = None if canvas._surface.has_own_font else "bold"
            title = Text(self.title, font=font, color="muted", ellipsis=True, valign="middle")
            canvas.draw(title, canvas._to_scale(_PADDING), height=pitch)
        else:
            canvas.draw(Text(self.title, align="center"), height=pitch)

    def _draw_arrows(self, canvas: Canvas, first: int, room: int) -> int:
        """Return the width that they take."""
        above, below = first > 0, first + room < len(self.rows)
        x = canvas.width - canvas.cell_width
        if above:
            canvas.text("↕" if below and room == 1 else "↑", x, 0)
        if below and not (above and room == 1):
            canvas.text("↓", x, (room - 1) * canvas.line_height)
        return canvas.cell_width

    def _draw_row(
        self, canvas: Canvas, row: MenuRow, chosen: bool, y: int, width: int, pitch: int
    ) -> None:
        editing, is_color = chosen and self.editing, canvas.kind == "color"
        value = ("›" if is_color else "→") if row.opens else " ".join(row.value.splitlines())
        if editing and not is_color:
            value = f"[{value}]"
        gap = canvas._to_scale(_PADDING) if is_color else canvas.cell_width
        left, right, radius = gap, width - gap * is_color, canvas._to_scale(_RADIUS)
        # A value matters more than the end of its label, and one being edited more than all of it.
        least = min(canvas.text_width(row.label), _LEAST_LABEL * canvas.cell_width) + gap
        room = max(right - left - least * (not editing), _LEAST_VALUE * canvas.cell_width)
        value_width = min(canvas.text_width(value), room, right - left)
        gaps = 2 * is_color if editing else bool(value)  # a bracket parts them well enough
        # No wider than the label, or one that reads from the right would move up to its value.
        label_width = min(right - left - value_width - gaps * gap, canvas.text_width(row.label))

        ground: Color | None = None
        if chosen and is_color:
            ground = "surface" if editing else "accent"
            canvas.fill(0, y, width, pitch, color=ground, radius=radius)
        elif chosen:
            canvas.text(">", 0, y + (pitch - canvas.line_height) // 2, font="5x8")
        x = right - value_width

        def write(text: str, x: int, width: int, ink: Color, *, moving: bool, mark: bool) -> None:
            ink = "text" if ground == "accent" else ink
            line = Marquee(text, color=ink) if moving else Text(text, color=ink, ellipsis=mark)
            height = min(line._needed_height(canvas, width).dots, pitch)
            canvas.draw(line, x, y + (pitch - height) // 2, width, height, background=ground)

        write(row.label, left, label_width, "text", moving=chosen and not editing, mark=is_color)
        if editing and is_color:
            ground = "accent"
            canvas.fill(x - gap, y, width - x + gap, pitch, color=ground, radius=radius)
        write(value, x, value_width, "accent", moving=chosen, mark=True)  # or 120 could read as 12
