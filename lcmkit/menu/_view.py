"""One page of a menu on the glass: labels at the left, and values lined up at the right."""

from contextlib import nullcontext
from dataclasses import dataclass
from typing import NamedTuple

from lcmkit._drawing.canvas import Canvas
from lcmkit._drawing.colors import Color
from lcmkit._drawing.surface import Box
from lcmkit._drawing.widget import Inset, Widget
from lcmkit.widgets import Marquee, Menu, Text
from lcmkit.widgets._menu import selection

_ROWS_FOR_A_TITLE = 5
_LEAST_LABEL, _LEAST_VALUE = 4, 6  # characters
_PADDING, _MODERN_PADDING = 8, 4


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
            pitch = canvas.height // (canvas.height // (pitch + canvas.spacing(_PADDING)))
        room, top = max(canvas.height // pitch, 1), 0
        if room >= _ROWS_FOR_A_TITLE or not self.rows:
            self._draw_title(canvas, pitch)
            spare = canvas.height - room * pitch if _is_modern_mono(canvas) else 0
            room, top = max(room - 1, 1), pitch + max(min(spare, 3), 0)
        first = max(min(self.selected - (room - 1) // 2, len(self.rows) - room), 0)
        width = canvas.width
        if len(self.rows) > room and canvas.kind == "character":
            width -= self._draw_arrows(canvas, first, room)
        elif len(self.rows) > room:
            width -= plain._draw_scrollbar(canvas, first, room, top * _is_modern_mono(canvas))
        for index, row in enumerate(self.rows[first : first + room]):
            y = top + index * pitch
            self._draw_row(canvas, row, first + index == self.selected, y, width, pitch)

    def _draw_title(self, canvas: Canvas, pitch: int) -> None:
        if canvas.kind == "color":
            font = None if canvas._surface.has_own_font else "bold"
            title = Text(self.title, font=font, color="muted", ellipsis=True, valign="middle")
            canvas.draw(title, canvas.spacing(_PADDING), height=pitch)
        elif canvas.modern:
            canvas.draw(Text(self.title, font="bold", ellipsis=True), _MODERN_PADDING, height=pitch)
            canvas.fill(0, pitch, canvas.width, canvas.height % pitch > 1)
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
        editing, modern, is_color = chosen and self.editing, canvas.modern, canvas.kind == "color"
        value = ("›" if modern else "→") if row.opens else " ".join(row.value.splitlines())
        if editing and not modern:
            value = f"[{value}]"
        gap = (
            canvas.spacing(_PADDING)
            if is_color
            else _MODERN_PADDING
            if modern
            else canvas.cell_width
        )
        left, right = gap, width - gap * modern
        # A value matters more than the end of its label, and one being edited more than all of it.
        least = min(canvas.text_width(row.label), _LEAST_LABEL * canvas.cell_width) + gap
        room = max(right - left - least * (not editing), _LEAST_VALUE * canvas.cell_width)
        value_width = min(canvas.text_width(value), room, right - left)
        gaps = 2 * modern if editing else bool(value)  # a bracket parts them well enough
        # No wider than the label, or one that reads from the right would move up to its value.
        label_width = min(right - left - value_width - gaps * gap, canvas.text_width(row.label))
        x = right - value_width

        def write(line: Widget, x: int, width: int, ground: Color | None = None) -> None:
            height = min(line.needed_height(canvas, width).dots, pitch)
            canvas.draw(line, x, y + (pitch - height) // 2, width, height, background=ground)

        if not chosen:
            write(Text(row.label, ellipsis=modern), left, label_width)
            write(Text(value, color="accent", ellipsis=True), x, value_width)
        elif not modern:
            canvas.text(">", 0, y + (pitch - canvas.line_height) // 2, font="5x8")
            write(Text(row.label) if editing else Marquee(row.label), left, label_width)
            write(Marquee(value), x, value_width)
        elif not editing:
            with selection(canvas, Box(0, y, width, pitch), "accent") as ground:
                write(Marquee(row.label), left, label_width, ground)
                write(Marquee(value), x, value_width, ground)
        else:
            whole = Box(0, y, width, pitch)
            with selection(canvas, whole, "surface") if is_color else nullcontext() as ground:
                write(Text(row.label, ellipsis=True), left, label_width, ground)
            with selection(canvas, Box(x - gap, y, width - x + gap, pitch), "accent") as ground:
                write(Marquee(value), x, value_width, ground)


def _is_modern_mono(canvas: Canvas) -> bool:
    return canvas.modern and canvas.kind == "mono"
