"""Widgets on top of each other."""

from dataclasses import dataclass

from lcmkit._drawing import checks
from lcmkit._drawing.canvas import Canvas
from lcmkit._drawing.widget import Need, Widget
from lcmkit.widgets._content import Content
from lcmkit.widgets._parents import adopt
from lcmkit.widgets._picture import Picture
from lcmkit.widgets._sizing import height_of, largest, width_of


@checks.keywords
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

    def needed_width(self, canvas: Canvas) -> Need:
        return largest([width_of(child, canvas) for child in self._shown(canvas)]).as_need()

    def needed_height(self, canvas: Canvas, width: int) -> Need:
        return largest([height_of(child, canvas, width) for child in self._shown(canvas)]).as_need()

    def _fits(self, canvas: Canvas, width: int, height: int) -> bool:
        return all(child._fits(canvas, width, height) for child in self.children)

    def _reaches_the_edge(self) -> bool:
        return any(child._reaches_the_edge() for child in self.children)
