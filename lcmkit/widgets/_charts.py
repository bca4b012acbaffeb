"""Numbers as shapes."""

import math
from collections.abc import Sequence
from copy import copy
from dataclasses import KW_ONLY, dataclass
from functools import partial
from itertools import groupby

from lcmkit._drawing import checks
from lcmkit._drawing.canvas import Canvas
from lcmkit._drawing.colors import Color
from lcmkit._drawing.surface import Polyline
from lcmkit._drawing.widget import Inset, Need, Widget
from lcmkit._errors import InputError
from lcmkit.widgets._text import Text

_MAX_VALUES = 1000
_LEAST_ROUND = 5  # dots
_LABEL_SCALE = 0.7
_LEAST_CHART = 5
"""Characters. The labels give way if they would leave less."""
_INSET = 3
"""Keeps a curve's thickness inside its box."""


@checks.keywords
@dataclass(frozen=True)
class Bar(Inset):
    """A level between `low` and `high`, filled from the left or the bottom. None is empty."""

    value: float | None
    _: KW_ONLY
    low: float = 0
    high: float = 1
    color: Color = "accent"
    upright: bool = False

    def __post_init__(self) -> None:
        checks.flag("upright", self.upright)
        low, high = checks.number("low", self.low), checks.number("high", self.high)
        _check_range(low, high)
        checks.keep(self, value=checks.reading("value", self.value), low=low, high=high)
        checks.keep(self, color=checks.color(self.color))

    def draw(self, canvas: Canvas) -> None:
        share, fill = self._filled(), partial(self._fill, canvas)
        length, room = (canvas.width, canvas.height)[:: -1 if self.upright else 1]
        if canvas.kind == "color":
            thickness = min(room if self.upright else max(room * 3 // 7, 6), 32, room)
            y = (room - thickness) // 2
            fill(0, y, length, thickness, "track", thickness)
            # A level shorter than the bar is thick is a dot inside its round end.
            filled = round(share * length)
            inset = max(thickness - filled, 0) // 2
            fill(0, y + inset, filled, thickness - 2 * inset, self.color, 32)
        elif canvas.modern and room >= _LEAST_ROUND and length >= _LEAST_ROUND:
            # As high as the capitals beside it, and on their line.
            thickness = room if self.upright else max(min(room - 1, 8), room - 4, _LEAST_ROUND)
            y = 0 if self.upright else max(room - thickness - 2, 0)
            inset = 2 if thickness > _LEAST_ROUND else 1
            fill(0, y, length, thickness, "text", 2)
            fill(1, y + 1, length - 2, thickness - 2, "background", 1)
            filled = round(share * (length - 2 * inset))
            fill(inset, y + inset, filled, thickness - 2 * inset, "text")
        elif canvas.kind == "mono" and room >= 4 and length >= 4:
            # The last row stays clear, as under a line of text.
            fill(0, 0, length, room - 1, "text")
            filled = round(share * (length - 2))
            fill(1 + filled, 1, length - 2 - filled, room - 3, "background")
        else:
            fill(0, 0, round(share * length), room, "text")

    def needed_width(self, canvas: Canvas) -> Need:
        if self.upright:
            return Need(canvas.cell_width + 2 * (canvas.kind == "mono"))
        return super().needed_width(canvas)

    def needed_height(self, canvas: Canvas, width: int) -> Need:
        is_thin = canvas.kind == "mono" and canvas.modern and not self.upright
        return Need(canvas.line_height, self.upright, _LEAST_ROUND + 1 if is_thin else None)

    def _fill(
        self,
        canvas: Canvas,
        x: int,
        y: int,
        length: int,
        thickness: int,
        color: Color,
        radius: int = 0,
    ) -> None:
        """As if the bar lay on its side."""
        box = (x, y, length, thickness)
        if self.upright:
            box = (y, canvas.height - x - length, thickness, length)
        canvas.fill(*box, color=color, radius=radius)

    def _filled(self) -> float:
        return 0 if self.value is None else _share(self.value, self.low, self.high, flat=0)


@checks.keywords
@dataclass(frozen=True)
class Sparkline(Inset):
    """The latest values that fit, newest on the right. None and NaN leave a gap."""

    values: Sequence[float | None]
    _: KW_ONLY
    low: float | None = None
    high: float | None = None
    """Without `low` and `high`, the values on show set the scale."""
    color: Color = "accent"
    labels: bool = False
    """Whether the ends of the scale are written beside it."""

    def __post_init__(self) -> None:
        checks.flag("labels", self.labels)
        given = checks.listed("values", self.values)[-_MAX_VALUES:]
        if set(map(type, given)) != {float} or math.isnan(sum(given)):  # Else it is as it is kept.
            given = tuple(checks.reading("Each value", value) for value in given)
        checks.keep(self, values=given)
        low = None if self.low is None else checks.number("low", self.low)
        high = None if self.high is None else checks.number("high", self.high)
        if low is not None and high is not None:
            _check_range(low, high)
        checks.keep(self, low=low, high=high, color=checks.color(self.color))

    def draw(self, canvas: Canvas) -> None:
        if self.labels:
            self._draw_labelled(canvas)
            return
        if canvas.kind == "color":
            self._draw_curve(canvas)
            return
        grain = canvas.grain[0]
        shares = self._shares(canvas.width // grain)
        step = min(canvas.width / max(len(shares), 1), canvas.cell_width)
        gap = int(step >= 4 * grain)
        heights = [
            None if s is None else 1 + round(s * (canvas.height - 1)) for s in reversed(shares)
        ]
        # Neighbours of one height are one rectangle, unless a gap parts them.
        for _, run in groupby(enumerate(heights), lambda each: each if gap else each[1]):
            ages, (height, *_) = zip(*run, strict=True)
            if height:
                left, right = (canvas.width - round(n * step) for n in (ages[-1] + 1, ages[0]))
                canvas.fill(left, canvas.height - height, right - left - gap, height)

    def _draw_labelled(self, canvas: Canvas) -> None:
        """The labels are the scale, so they stay true though they take room from the values."""
        from lcmkit.widgets._layout import Column, Row

        values = self.values[
            -(canvas.width // max(canvas.grain[0], 1 + (canvas.kind == "color")) or 1) :
        ]
        low, high = self._range(values)
        chart = copy(self)
        checks.keep(chart, low=low, high=high, labels=False)
        has_scale = any(v is not None and math.isfinite(v) for v in (*values, self.low, self.high))
        texts = _labels(low, high) if has_scale else ["--", "--"]
        label = partial(Text, color="muted", scale=_LABEL_SCALE)
        side: Widget
        if canvas.height < 2 * canvas.text_height("0", scale=_LABEL_SCALE):
            side = label((" to " if low < 0 else "..").join(texts), valign="middle")
        else:
            top, bottom = (
                label(texts[1], align="right"),
                label(texts[0], align="right", valign="bottom"),
            )
            side = Column(top, bottom, sizes=["auto", "*"])
        width = side.needed_width(canvas).dots
        size = (width + 0.5 * (canvas.kind != "character")) / canvas.cell_width
        has_room = canvas.width - width >= _LEAST_CHART * canvas.cell_width
        canvas.draw(Row(side, chart, sizes=[size, "*"]) if has_room else chart)

    def _draw_curve(self, canvas: Canvas) -> None:
        shares = self._shares(canvas.width // 2 or 1)
        right, bottom = canvas.width - 1 - _INSET, canvas.height - 1 - _INSET
        step = (right - _INSET) / max(len(shares) - 1, 1)
        curves, areas = [], []
        for _, run in groupby(enumerate(reversed(shares)), lambda item: item[1] is None):
            points = [
                (right - age * step, bottom - share * (bottom - _INSET))
                for age, share in run
                if share is not None
            ]
            if points:
                floor = [(points[-1][0], canvas.height), (points[0][0], canvas.height)]
                curves.append(Polyline(points, 2.2))
                areas.append(Polyline([*points, *floor], 0, filled=True))
        if curves and shares[-1] is not None:
            curves.append(Polyline(curves[0].points[:1], 2 * _INSET + 1))
        canvas._surface.stroke(areas, self.color, fade=True)
        canvas._surface.stroke(curves, self.color)

    def _shares(self, count: int) -> list[float | None]:
        values = self.values[-count:]
        low, high = self._range(values)
        flat = 0.5 if low and self.low is None else 0
        return [None if value is None else _share(value, low, high, flat) for value in values]

    def _range(self, values: Sequence[float | None]) -> tuple[float, float]:
        finite = [v for v in (*values, self.low, self.high) if v is not None and math.isfinite(v)]
        low = min(finite, default=0) if self.low is None else self.low
        return low, max(finite, default=0) if self.high is None else self.high


def _labels(low: float, high: float) -> list[str]:
    """With as many decimals as it takes to be true to a twentieth of the scale."""
    slack = (high / 2 - low / 2) / 10 or abs(high) / 10_000
    for decimals in range(7 * (max(abs(low), abs(high)) < 1e9)):
        if all(abs(round(end, decimals) - end) <= slack for end in (low, high)):
            return [f"{end:z.{decimals}f}" for end in (low, high)]
    return [f"{end:z.3g}" for end in (low, high)]


def _check_range(low: float, high: float) -> None:
    if low > high:
        raise InputError(f"low ({low:g}) is above high ({high:g}). Give a range that rises.")


def _share(value: float, low: float, high: float, flat: float) -> float:
    """How far up the scale a value is, from 0 to 1. On a scale of no length that is `flat`."""
    if value < low or value > high:
        return float(value > high)
    span = high / 2 - low / 2  # Halved, so that no difference overflows.
    return (value / 2 - low / 2) / span if span else flat
