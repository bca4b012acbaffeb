"""What every widget is."""

from abc import ABC, abstractmethod
from typing import TYPE_CHECKING, NamedTuple

from lcmkit._drawing.frames import Pixels

if TYPE_CHECKING:
    from PIL.Image import Image

    from lcmkit._drawing.canvas import Canvas


class Need(NamedTuple):
    """The width or the height that a widget asks of its parent, in dots."""

    dots: int
    grows: bool = False
    """It also takes a share of what is left over."""
    enough: int | None = None
    """With this much it is still whole, and loses only padding. None is `dots`."""
    least: int | None = None
    """With less it is left out. None is one character or one line."""


class Widget(ABC):
    """Something to show. Subclass it as a frozen dataclass, and write `draw`."""

    @abstractmethod
    def draw(self, canvas: "Canvas") -> None:
        """Paint the widget, from nothing but its fields and what `canvas` says."""

    def needed_width(self, canvas: "Canvas") -> Need:
        """What it asks of a parent, whose canvas this is. Measure with it, but do not draw."""
        return Need(canvas.cell_width, grows=True)

    def needed_height(self, canvas: "Canvas", width: int) -> Need:
        """As `needed_width`, for a box of that width."""
        return Need(canvas.line_height, grows=True)

    def _fits(self, canvas: "Canvas", width: int, height: int) -> bool:
        """Whether a box of that size would show all of it."""
        across, down = self.needed_width(canvas), self.needed_height(canvas, width)
        return _enough(across) <= width and _enough(down) <= height

    def _phase_key(self) -> object:
        """A new widget carries on from one on screen for which this is equal."""
        return self

    def _reaches_the_edge(self) -> bool:
        """Whether it is given the whole of colour glass, with no margin."""
        return True

    def _as_plain_text(self, columns: int) -> str | None:
        """The text, if all that `draw` does in so many cells is write it from the top left."""
        return None

    def _as_pixels(self) -> Pixels | None:
        """As `_as_still`, but only if the pixels are at hand."""
        return None

    def _as_still(self) -> "Image | None":
        """The image, if all that `draw` does in a box of its size is paste it."""
        return None


class Inset(Widget):
    """A widget that keeps clear of the bezel."""

    def _reaches_the_edge(self) -> bool:
        return False


def _enough(need: Need) -> int:
    return need.dots if need.enough is None else need.enough
