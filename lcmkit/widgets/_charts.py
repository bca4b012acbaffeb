"""Numbers as shapes."""

import math
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from itertools import groupby

from lcmkit._drawing import checks
from lcmkit._drawing.canvas import Canvas
from lcmkit._drawing.colors import Color
from lcmkit._drawing.surface import Polyline
from lcmkit._drawing.widget import Inset, Need
from lcmkit._errors import InputError

_MAX_VALUES = 1000
_INSET = 3
"""Keeps a curve's thickness inside its box."""


@dataclass(frozen=True)
class Bar(Inset):
    """A level between `low` and `high`, filled from the left. None and NaN leave it empty."""

    value: float | None
    _: KW_ONLY
    low: float = 0
    high: float = 1
    color: Color = "accent"

    def __post_init__(self) -> None:
        low, high = checks.number("low", self.low), checks.number("high", self.high)
        _check_range(low, high)
        checks.keep(self, value=checks.reading("value", self.value), low=low, high=high)
        checks.keep(self, color=checks.color(self.color))

    def draw(self, canvas: Canvas) -> None:
        share = self._filled()
        width, height = canvas.width, canvas.height
        if canvas.kind == "color":
            thickness = min(max(height * 3 // 7, 6), 32, height)
            y = (height - thickness) // 2
            canvas.fill(0, y, width, thickness, color="track", radius=thickness)
            # A level shorter than the bar is thick is a dot inside its round end.
            filled = round(share * width)
            inset = max(thickness - filled, 0) // 2
            canvas.fill(0, y + inset, filled, thickness - 2 * inset, color=self.color, radius=32)
        elif canvas.kind == "mono" and height >= 4 and width >= 4:
            # The last row stays clear, as under a line of text.
            canvas.fill(0, 0, width, height - 1)
            filled = round(share * (width - 2))
            canvas.fill(1 + filled, 1, width - 2 - filled, height - 3, color="background")
        else:
            canvas.fill(0, 0, share * width, height)

    def _filled(self) -> float:
        return 0 if self.value is None else _share(self.value, self.low, self.high, flat=0)

    def _needed_height(self, canvas: Canvas, width: int) -> Need:
        return Need(canvas.line_height)


@dataclass(frozen=True)
class Sparkline(Inset):
    """The latest values that fit, newest on the right. None and NaN leave a gap."""

    values: Sequence[float | None]
    _: KW_ONLY
    low: float | None = None
    high: float | None = None
    """Without `low` and `high`, the values on show set the scale."""
    color: Color = "accent"

    def __post_init__(self) -> None:
        given = checks.listed("values", self.values)[-_MAX_VALUES:]
        checks.keep(self, values=tuple(checks.reading("Each value", value) for value in given))
        low = None if self.low is None else checks.number("low", self.low)
        high = None if self.high is None else checks.number("high", self.high)
        if low is not None and high is not None:
            _check_range(low, high)
        checks.keep(self, low=low, high=high, color=checks.color(self.color))

    def draw(self, canvas: Canvas) -> None:
        if canvas.kind == "color":
            self._draw_curve(canvas)
            return
        grain = canvas._surface.grain[0]
        shares = self._shares(canvas.width // grain)
        step = min(canvas.width / max(len(shares), 1), canvas.cell_width)
        gap = int(step >= 4 * grain)
        for age, share in enumerate(reversed(shares)):
            if share is not None:
                left, right = (canvas.width - round(n * step) for n in (age + 1, age))
                height = 1 + round(share * (canvas.height - 1))
                canvas.fill(left, canvas.height - height, right - left - gap, height)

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
        finite = [value for value in values if value is not None and math.isfinite(value)]
        limits = [limit for limit in (self.low, self.high) if limit is not None]
        low = min(finite + limits, default=0) if self.low is None else self.low
        high = max(finite + limits, default=0) if self.high is None else self.high
        flat = 0.5 if low and self.low is None else 0
        return [None if value is None else _share(value, low, high, flat) for value in values]


def _check_range(low: float, high: float) -> None:
    if low > high:
        raise InputError(f"low ({low:g}) is above high ({high:g}). Give a range that rises.")


def _share(value: float, low: float, high: float, flat: float) -> float:
    """How far up the scale a value is, from 0 to 1. On a scale of no length that is `flat`."""
    if value < low or value > high:
        return float(value > high)
    span = high / 2 - low / 2  # Halved, so that no difference overflows.
    return (value / 2 - low / 2) / span if span else flat
