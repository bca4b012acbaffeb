"""A level as an arc."""

from dataclasses import KW_ONLY, dataclass

from lcmkit._drawing import checks
from lcmkit._drawing.canvas import Canvas
from lcmkit._drawing.checks import Fonts
from lcmkit._drawing.colors import Color
from lcmkit._drawing.surface import Point, Polyline
from lcmkit._drawing.widget import Need, Widget
from lcmkit.widgets._charts import Bar
from lcmkit.widgets._digits import BigDigits
from lcmkit.widgets._icon_art import arc
from lcmkit.widgets._layout import Row
from lcmkit.widgets._text import Text

_START, _SWEEP = -135, 270
_ARC_HEIGHT = 0.88
"""As a share of its width, since the circle is open at the bottom."""
_LEAST_DOTS, _LEAST_LINES_IN_COLOR = 32, 2.5


@checks.keywords
@dataclass(frozen=True)
class Gauge(Widget):
    """An arc with its reading in the middle. With too little room it is a bar."""

    value: float | None
    _: KW_ONLY
    low: float = 0
    high: float = 1
    label: str | None = None
    """None is the value, which on the scale from 0 to 1 is a percentage."""
    color: Color = "accent"
    font: Fonts = None

    def __post_init__(self) -> None:
        bar = self._bar()
        checks.keep(self, value=bar.value, low=bar.low, high=bar.high, color=bar.color)
        checks.keep(self, font=checks.font(self.font))
        if self.label is not None:
            checks.keep(self, label=checks.text("label", self.label))

    def draw(self, canvas: Canvas) -> None:
        in_color = canvas.kind == "color"
        side = _side(canvas, canvas.width, canvas.height)
        if not self._fits(canvas, canvas.width, canvas.height):
            self._draw_bar(canvas)
            return
        thickness = max(side / 11, 4)
        radius = (side - thickness) / 2 - (side / 40 if in_color else 1)
        x = (canvas.width - 1) / 2
        y = (canvas.height - 1) / 2 + (0 if in_color else side * (1 - _ARC_HEIGHT) / 2)
        label, width, height = self._label(), 1.7 * (radius - thickness / 2), 0.85 * radius
        # Room for a full scale is kept, so that the label stays put as the value changes.
        needed = max(canvas.text_width(text, font=self.font) for text in (label, "100%"))
        if label and (in_color or needed <= width):
            box = (x + 1 - width / 2, y + 1 - height / 2, width, height)
            canvas.draw(BigDigits(label, font=self.font), *box)
        elif label and side + needed <= canvas.width:
            x = (side - 1) / 2
            canvas.draw(
                BigDigits(label, font=self.font), side + 2, canvas.height / 4, height=side / 2
            )
        elif label:
            self._draw_bar(canvas)
            return
        (_draw_in_color if in_color else _draw_in_dots)(
            canvas, (x, y), radius, thickness, _SWEEP * self._bar()._filled(), self.color
        )

    def _draw_bar(self, canvas: Canvas) -> None:
        parts: list[Widget] = [self._bar()]
        if label := self._label():
            parts.append(Text(label, font=self.font))
        x, y, width, height = canvas._surface.inside_margin()
        row = Row(*parts)
        if row.needed_width(canvas).dots > width:  # The reading says more than a stub of a bar.
            row = Row(parts[-1])
        needed = min(row.needed_height(canvas, width).dots, height)
        canvas.draw(row, x, y + (height - needed) // 2, width, needed)

    def _bar(self) -> Bar:
        return Bar(self.value, low=self.low, high=self.high, color=self.color)

    def _label(self) -> str:
        if self.label is not None:
            return self.label
        if self.value is None:
            return "--"
        if (self.low, self.high) == (0, 1):
            return f"{self.value:z.0%}"
        return f"{self.value:z.0f}" if 100 <= abs(self.value) < 1e9 else f"{self.value:z.3g}"

    def needed_width(self, canvas: Canvas) -> Need:
        return Need(4 * canvas.cell_width, grows=True)

    def needed_height(self, canvas: Canvas, width: int) -> Need:
        return Need(canvas.line_height, grows=canvas.kind != "character")

    def _fits(self, canvas: Canvas, width: int, height: int) -> bool:
        in_color = canvas.kind == "color"
        least = _LEAST_LINES_IN_COLOR * canvas.line_height if in_color else _LEAST_DOTS
        return canvas.kind != "character" and _side(canvas, width, height) >= least


def _side(canvas: Canvas, width: int, height: int) -> float:
    return min(width, height if canvas.kind == "color" else height / _ARC_HEIGHT)


def _draw_in_color(
    canvas: Canvas, middle: Point, radius: float, thickness: float, angle: float, color: Color
) -> None:
    canvas._surface.stroke([Polyline(_curve(middle, radius, _SWEEP), thickness)], "track")
    if angle:
        canvas._surface.stroke([Polyline(_curve(middle, radius, angle), thickness)], color)


def _draw_in_dots(
    canvas: Canvas, middle: Point, radius: float, thickness: float, angle: float, color: Color
) -> None:
    """A thin line for the scale, and a band inside it for the level."""
    outer, inner = radius + thickness / 2, radius - thickness / 2 + 1
    strokes = [Polyline(_curve(middle, outer, _SWEEP), 1)]
    if angle:
        band = [*_curve(middle, outer, angle), *reversed(_curve(middle, inner, angle))]
        strokes.append(Polyline(band, 1, filled=True))
    canvas._surface.stroke(strokes, "text")


def _curve(middle: Point, radius: float, angle: float) -> list[Point]:
    """In four pieces, so that a large one has no corners."""
    ends = [_START + angle * quarter / 4 for quarter in range(5)]
    return [point for at in range(4) for point in arc(*middle, radius, *ends[at : at + 2])]
