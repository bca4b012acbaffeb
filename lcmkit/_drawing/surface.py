"""What a canvas asks of the glass beneath it. All lengths are in dots."""

from collections.abc import Hashable, Iterable, Sequence
from contextlib import AbstractContextManager
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, Protocol, Self, TypeAlias

from lcmkit._drawing.checks import Fonts
from lcmkit._drawing.colors import Color
from lcmkit._text.shaping import Letter

if TYPE_CHECKING:
    from PIL.Image import Image

Kind: TypeAlias = Literal["character", "mono", "color"]
Line: TypeAlias = Sequence[Letter]
Point: TypeAlias = tuple[float, float]


class Box(NamedTuple):
    x: int
    y: int
    width: int
    height: int

    def fits(self, width: int, height: int) -> bool:
        """Whether it is at least 1x1, and lies wholly on an area of that size."""
        return self.width > 0 and self.height > 0 and self.within(width, height) == self

    def within(self, width: int, height: int) -> "Box":
        """The part that lies on an area of that size."""
        left, top = max(self.x, 0), max(self.y, 0)
        right, bottom = min(self.x + self.width, width), min(self.y + self.height, height)
        return Box(left, top, max(right - left, 0), max(bottom - top, 0))


class Polyline(NamedTuple):
    """A line through points, with round ends. (0, 0) is the middle of the first dot."""

    points: Sequence[Point]
    thickness: float
    filled: bool = False


class Style(NamedTuple):
    font: Fonts = None
    scale: float = 1
    size: float | None = None
    """In dots, as Pillow counts them."""


NARROW = "\0narrow"
"""The font in which a number has its last chance on mono glass. No user can name it."""


class Face(Protocol):
    """A font at one size."""

    @property
    def height(self) -> int:
        """Of a row that has no tall letters."""

    def lines(self, text: str, count: int = ...) -> tuple[Line, ...]:
        """The first lines of a text, in the order of reading. An empty text has one."""

    def one_line(self, text: str) -> Line: ...

    def set_again(self, row: Line) -> Line:
        """In this face, a row that another one made."""

    def advance(self, letter: Letter, /) -> int: ...

    def clearance(self, letter: Letter) -> int:
        """The clear dots at the end of its advance."""

    def baseline(self, row: Line) -> int: ...

    def ink(self, row: Line) -> tuple[int, int]:
        """The top and the bottom of the row's dots."""

    def row_height(self, row: Line) -> int: ...

    def runs_backwards(self, row: Line) -> bool:
        """Whether the row starts on the right."""

    def smaller(self) -> "Face | None":
        """The same with lower tall letters, or with none, for a box that is short of room."""


class Surface(Protocol):
    """The dots of one widget. Whatever falls outside them is dropped."""

    shows_through: bool
    """Whether a child starts from what is here already, and not from a cleared box."""
    modern: bool
    """Whether shapes are rounded and large letters smooth."""

    @property
    def kind(self) -> Kind: ...

    @property
    def size(self) -> tuple[int, int]: ...

    @property
    def cell(self) -> tuple[int, int]:
        """The room that one character of plain text is given."""

    @property
    def text_size(self) -> float:
        """Of plain text, as a share of the usual size on this kind of glass."""

    @property
    def grain(self) -> tuple[int, int]:
        """Text and widgets can only be placed at multiples of this."""

    @property
    def look(self) -> object:
        """All, besides its size, on which a widget's picture here depends."""

    @property
    def measure(self) -> Hashable:
        """All on which the size of a text here depends."""

    @property
    def ground(self) -> Color:
        """The colour that it was cleared to."""

    @property
    def has_own_font(self) -> bool:
        """Whether the display's theme names a font."""

    def beneath(self, box: Box) -> Hashable:
        """What is in the box, as `blank` takes it."""

    def blank(self, width: int, height: int, background: Color | None, beneath: Any) -> Self:
        """A new surface of the same kind. With no background it keeps this one's."""

    def inside_margin(self) -> Box:
        """The part that keeps clear of the bezel, if this is the whole glass."""

    def paste(self, other: Self, x: int, y: int) -> None: ...

    def face(self, style: Style) -> Face: ...

    def write(self, line: Line, x: int, y: int, face: Any, color: Color) -> None:
        """With the top left of the row at (x, y). `face` is one that this surface gave."""

    def fill(self, box: Box, color: Color, radius: int) -> None: ...

    def highlight(
        self, box: Box, color: Color, radius: int
    ) -> AbstractContextManager[Color | None]:
        """What is drawn in the block stands out from the box. It gives their background."""

    def stencil(self, mask: "Image", x: int, y: int, color: Color) -> None:
        """Paint through a mask of greys."""

    def stroke(self, strokes: Sequence[Polyline], color: Color, fade: bool = False) -> None:
        """With `fade`, colour glass draws them faint, and fainter towards the bottom."""

    def picture(self, image: "Image", x: int, y: int, dither: bool) -> None:
        """Lay an RGB or RGBA image over what is there."""

    def reserve_letters(self, letters: Line) -> None:
        """Keep glyph slots for letters that may be out of sight just now."""

    def reserve_shapes(self, shapes: Iterable[bytes]) -> bool:
        """Ask for glyph slots for these cell bitmaps, and say whether each has one."""


def offset(spare: int, halves: int, grain: int) -> int:
    """Where something starts if none, one or both halves of the spare room come before it."""
    return max(spare, 0) * halves // 2 // grain * grain
