"""Widgets on top of each other."""

from dataclasses import dataclass

from lcmkit._drawing.canvas import Canvas
from lcmkit._drawing.widget import Need, Widget
from lcmkit.widgets._content import Content
from lcmkit.widgets._layout import adopt, largest
from lcmkit.widgets._picture import Picture


@dataclass(frozen=True, init=False)
class Layers(Widget):
    """Children that share one box, from the bottom up. Each hides only what it draws on."""

    children: tuple[Widget, ...]

    def __init__(self, *children: Content) -> None:
        adopt(self, children)

    def draw(self, canvas: Canvas) -> None:
        for child in self._shown(canvas):
            if self._reaches_the_edge() and not child._reaches_the_edge():
                canvas.draw(child, *canvas._surface.inside_margin())
            else:
                canvas.draw(child)
            canvas._surface.shows_through = True

    def _shown(self, canvas: Canvas) -> tuple[Widget, ...]:
        """Among letters in cells, a picture is only noise."""
        others = tuple(child for child in self.children if not isinstance(child, Picture))
        return others if others and canvas.kind == "character" else self.children

    def _needed_width(self, canvas: Canvas) -> Need:
        return largest([child._needed_width(canvas) for child in self._shown(canvas)])

    def _needed_height(self, canvas: Canvas, width: int) -> Need:
        return largest([child._needed_height(canvas, width) for child in self._shown(canvas)])

    def _reaches_the_edge(self) -> bool:
        return any(child._reaches_the_edge() for child in self.children)
