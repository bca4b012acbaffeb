"""What every widget is."""

from abc import ABC, abstractmethod
from typing import TYPE_CHECKING, Any, NamedTuple

if TYPE_CHECKING:
    from numpy.typing import NDArray
    from PIL.Image import Image

    from lcmkit._drawing.canvas import Canvas


class Need(NamedTuple):
    """The room that a widget asks of a Row or a Column."""

    dots: int
    grows: bool = False
    """It also takes a share of what is left over."""


class Widget(ABC):
    """Something to show. Subclass it as a frozen dataclass, and write `draw`."""

    @abstractmethod
    def draw(self, canvas: "Canvas") -> None:
        """Paint the widget, from nothing but its fields and what `canvas` says."""

    def _needed_width(self, canvas: "Canvas") -> Need:
        return Need(canvas.cell_width, grows=True)

    def _needed_height(self, canvas: "Canvas", width: int) -> Need:
        return Need(canvas.line_height, grows=True)

    def _phase_key(self) -> object:
        """A new widget carries on from one on screen for which this is equal."""
        return self

    def _reaches_the_edge(self) -> bool:
        """Whether it is given the whole of colour glass, with no margin."""
        return True

    def _as_plain_text(self) -> str | None:
        """The text, if all that `draw` does is write it from the top left."""
        return None

    def _as_pixels(self) -> "NDArray[Any] | None":
        """As `_as_still`, but only if they are at hand: RGB, or True for white."""
        return None

    def _as_still(self) -> "Image | None":
        """The image, if all that `draw` does in a box of its size is paste it."""
        return None


class Inset(Widget):
    """A widget that keeps clear of the bezel."""

    def _reaches_the_edge(self) -> bool:
        return False
