"""Widgets the size of one character."""

from dataclasses import KW_ONLY, dataclass
from functools import cache

from lcmkit._drawing import checks
from lcmkit._drawing.canvas import Canvas
from lcmkit._drawing.colors import Color
from lcmkit._drawing.surface import Polyline
from lcmkit._drawing.widget import Inset, Need
from lcmkit._text.glyph import Glyph
from lcmkit.widgets import _mdi
from lcmkit.widgets._icon_art import GRID, ICONS, arc
from lcmkit.widgets._text import height_of_rows

_SPOKES = "|/-\\"
_ARC_STEPS = 20
_LEAST_OUTLINE, _LEAST_MDI = 16, 12
"""Dots. A smaller icon is a blob on mono glass."""


@dataclass(frozen=True, kw_only=True)
class _Symbol(Inset):
    color: Color = "accent"
    scale: float = 1

    def __post_init__(self) -> None:
        checks.keep(self, color=checks.color(self.color))
        checks.keep(self, scale=checks.number("scale", self.scale, 0.25, checks.MAX_SCALE))

    def needed_width(self, canvas: Canvas) -> Need:
        if side := self._side(canvas):
            return Need(side)
        scale = 1 if canvas.modern else self.scale
        return Need(canvas.text_width(" ", font=_plain_font(canvas), scale=scale))

    def needed_height(self, canvas: Canvas, width: int) -> Need:
        if canvas.kind == "mono" and (side := self._side(canvas)):
            return Need(side)
        if canvas.kind == "mono" and canvas.modern:
            return height_of_rows(canvas, canvas.line_height)
        return Need(canvas.text_height(" ", font=_plain_font(canvas), scale=self.scale))

    def _side(self, canvas: Canvas) -> int:
        """Of the square that its outline fills, or 0 where it is 5 dots by 8."""
        if canvas.kind == "color":
            return round(GRID * self.scale)
        side = min(round(canvas.line_height * self.scale), canvas.height)
        return side if canvas.modern and min(side, canvas.width) >= _LEAST_OUTLINE else 0

    def _square(self, canvas: Canvas) -> tuple[float, float]:
        """Its side in this box, and where its top is."""
        side = min(
            GRID * self.scale if canvas.kind == "color" else self._side(canvas),
            canvas.width,
            canvas.height,
        )
        return side, max(min(canvas.line_height * self.scale, canvas.height) - side, 0) / 2

    def _stroke(self, canvas: Canvas, outline: list[Polyline], color: Color) -> None:
        side, top = self._square(canvas)
        zoom = side / GRID
        placed = [
            Polyline(
                [(x * zoom - 0.5, y * zoom - 0.5 + top) for x, y in points], wide * zoom, filled
            )
            for points, wide, filled in outline
        ]
        canvas._surface.stroke(placed, color)

    def _write(self, canvas: Canvas, text: str) -> None:
        if canvas.kind == "mono" and canvas.modern:  # on the baseline of the text beside it
            canvas.text(text, 0, max(min(canvas.height - 9, 3), 0), font="5x8")
        else:
            canvas.text(text, color=self.color, font=_plain_font(canvas), scale=self.scale)


@checks.keywords
@dataclass(frozen=True)
class Icon(_Symbol):
    """A built-in symbol by its name, a name such as `mdi:water-boiler`, or a Glyph."""

    name: str | Glyph

    def __post_init__(self) -> None:
        super().__post_init__()
        if isinstance(self.name, str) and self.name.lower().startswith(_mdi.PREFIX):
            checks.keep(self, name=_mdi.checked(self.name))
        elif not isinstance(self.name, Glyph):
            checks.keep(self, name=checks.choice("icon", self.name, ICONS))

    def __str__(self) -> str:
        return format(self)

    def __format__(self, spec: str) -> str:
        """In text, an icon is its glyph."""
        return format(_glyph(self.name) if isinstance(self.name, str) else self.name, spec)

    def draw(self, canvas: Canvas) -> None:
        if isinstance(self.name, Glyph) or not self._side(canvas):
            self._write(canvas, str(self))
        elif self.name in ICONS:
            self._stroke(canvas, ICONS[self.name].outline, self.color)
        else:
            side, top = map(round, self._square(canvas))
            canvas._surface.stencil(_mdi.mask_of(self.name, side), 0, top, self.color)

    def _side(self, canvas: Canvas) -> int:
        if canvas.kind != "mono" or self.name in ICONS:
            return super()._side(canvas)
        side = min(max(round(canvas.line_height * self.scale), _LEAST_MDI), canvas.height)
        return (
            side if isinstance(self.name, str) and min(side, canvas.width) >= _LEAST_MDI - 2 else 0
        )

    def needed_width(self, canvas: Canvas) -> Need:
        if canvas.kind == "character":
            return Need(canvas.text_width(str(self)))
        return super().needed_width(canvas)


@checks.keywords
@dataclass(frozen=True)
class Spinner(_Symbol):
    """Shows that work goes on."""

    _: KW_ONLY
    seconds: float = 1
    """How long one turn takes."""

    def __post_init__(self) -> None:
        super().__post_init__()
        checks.keep(self, seconds=checks.number("seconds", self.seconds, 0.2, 3600))

    def draw(self, canvas: Canvas) -> None:
        if self._side(canvas):
            angle = canvas.tick(self.seconds / _ARC_STEPS) % _ARC_STEPS * 360 / _ARC_STEPS
            track = 2.6 if canvas.kind == "color" else 1
            self._stroke(canvas, [Polyline(arc(10, 10, 8), track)], "track")
            self._stroke(canvas, [Polyline(arc(10, 10, 8, angle, angle + 110), 2.6)], self.color)
        else:
            canvas._surface.reserve_letters(_SPOKES)
            self._write(canvas, _SPOKES[canvas.tick(self.seconds / len(_SPOKES)) % len(_SPOKES)])


def _plain_font(canvas: Canvas) -> str:
    """A symbol keeps its size whatever font the theme has."""
    return "sans" if canvas.kind == "color" else "5x8"


@cache
def _glyph(name: str) -> Glyph:
    if name not in ICONS:
        return (
            _glyph(akin) if (akin := _mdi.akin(name)) else Glyph([0, 0, 14, 14, 14, 0, 0, 0], "*")
        )
    return Glyph(ICONS[name].dots.replace(" ", "\n"), ICONS[name].fallback)
