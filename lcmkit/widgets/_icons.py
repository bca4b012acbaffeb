"""Widgets the size of one character."""

from dataclasses import KW_ONLY, dataclass
from functools import cache

from lcmkit._drawing import checks
from lcmkit._drawing.canvas import Canvas
from lcmkit._drawing.colors import Color
from lcmkit._drawing.surface import Polyline
from lcmkit._drawing.widget import Inset, Need
from lcmkit._text.glyph import Glyph
from lcmkit.widgets._icon_art import GRID, ICONS, arc

_SPOKES = "|/-\\"
_ARC_STEPS = 20


@dataclass(frozen=True, kw_only=True)
class _Symbol(Inset):
    color: Color = "accent"
    scale: float = 1

    def __post_init__(self) -> None:
        checks.keep(self, color=checks.color(self.color))
        checks.keep(self, scale=checks.number("scale", self.scale, 0.25, checks.MAX_SCALE))

    def _stroke(self, canvas: Canvas, outline: list[Polyline], color: Color) -> None:
        side = min(GRID * self.scale, canvas.width, canvas.height)
        zoom = side / GRID
        top = (min(canvas.line_height * self.scale, canvas.height) - side) / 2
        placed = [
            Polyline(
                [(x * zoom - 0.5, y * zoom - 0.5 + top) for x, y in points], wide * zoom, filled
            )
            for points, wide, filled in outline
        ]
        canvas._surface.stroke(placed, color)

    def _write(self, canvas: Canvas, text: str) -> None:
        canvas.text(text, color=self.color, font=_plain_font(canvas), scale=self.scale)

    def _needed_width(self, canvas: Canvas) -> Need:
        if canvas.kind == "color":
            return Need(round(GRID * self.scale))
        return Need(canvas.text_width(" ", font=_plain_font(canvas), scale=self.scale))

    def _needed_height(self, canvas: Canvas, width: int) -> Need:
        return Need(canvas._surface.face(_plain_font(canvas), self.scale).height)


@dataclass(frozen=True)
class Icon(_Symbol):
    """A built-in symbol by its name, or a Glyph."""

    name: str | Glyph

    def __post_init__(self) -> None:
        super().__post_init__()
        if not isinstance(self.name, Glyph):
            checks.keep(self, name=checks.choice("icon", self.name, ICONS))

    def __str__(self) -> str:
        return format(self)

    def __format__(self, spec: str) -> str:
        """In text, an icon is its glyph."""
        return format(_glyph(self.name) if isinstance(self.name, str) else self.name, spec)

    def draw(self, canvas: Canvas) -> None:
        if isinstance(self.name, str) and canvas.kind == "color":
            self._stroke(canvas, ICONS[self.name].outline, self.color)
        else:
            self._write(canvas, str(self))

    def _needed_width(self, canvas: Canvas) -> Need:
        if canvas.kind == "character":
            return Need(canvas.text_width(str(self)))
        return super()._needed_width(canvas)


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
        if canvas.kind == "color":
            angle = canvas.tick(self.seconds / _ARC_STEPS) % _ARC_STEPS * 360 / _ARC_STEPS
            self._stroke(canvas, [Polyline(arc(10, 10, 8), 2.6)], "track")
            self._stroke(canvas, [Polyline(arc(10, 10, 8, angle, angle + 110), 2.6)], self.color)
        else:
            canvas._surface.reserve_letters(_SPOKES)
            self._write(canvas, _SPOKES[canvas.tick(self.seconds / len(_SPOKES)) % len(_SPOKES)])


def _plain_font(canvas: Canvas) -> str:
    """A symbol keeps its size whatever font the theme has."""
    return "sans" if canvas.kind == "color" else "5x8"


@cache
def _glyph(name: str) -> Glyph:
    return Glyph(ICONS[name].dots.replace(" ", "\n"), ICONS[name].fallback)
