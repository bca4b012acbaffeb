"""A line between children."""

from dataclasses import dataclass, field

from lcmkit._drawing import checks
from lcmkit._drawing.canvas import Canvas
from lcmkit._drawing.colors import Color
from lcmkit._drawing.widget import Inset, Need


@checks.keywords
@dataclass(frozen=True, kw_only=True)
class Divider(Inset):
    """A line across a Column, or down a Row. Character glass needs room to spare for it."""

    color: Color = "track"
    _upright: bool = field(default=False, init=False, repr=False)

    def __post_init__(self) -> None:
        checks.keep(self, color=checks.color(self.color))

    def draw(self, canvas: Canvas) -> None:
        if canvas.kind == "character":
            rows, columns = canvas.height // canvas.line_height, canvas.width // canvas.cell_width
            canvas.text("|\n" * rows if self._upright else "-" * columns)
            return
        line = 2 if canvas.kind == "color" else 1
        if self._upright:
            canvas.fill((canvas.width - line) // 2, 0, line, canvas.height, color=self.color)
        else:
            canvas.fill(0, (canvas.height - line) // 2, canvas.width, line, color=self.color)

    def needed_width(self, canvas: Canvas) -> Need:
        if not self._upright:
            return super().needed_width(canvas)
        if canvas.kind == "character":
            return Need(canvas.cell_width, enough=0)
        return Need(2 if canvas.kind == "color" else 1)

    def needed_height(self, canvas: Canvas, width: int) -> Need:
        if self._upright:
            return Need(1, enough=0)
        if canvas.kind == "character":
            return Need(canvas.line_height, enough=0)
        return Need(canvas.spacing(12), enough=4) if canvas.kind == "color" else Need(3, enough=1)

    def _stood_up(self) -> "Divider":
        upright = Divider(color=self.color)
        checks.keep(upright, _upright=True)
        return upright
