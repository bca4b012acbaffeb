"""What a canvas asks of the glass beneath it. All lengths are in dots."""

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Literal, NamedTuple, Protocol, Self, TypeAlias

from lcmkit._drawing.theme import Rgb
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


class Face(Protocol):
    """A font at one size."""

    @property
    def height(self) -> int: ...

    def advance(self, letter: Letter, /) -> int: ...


class Surface(Protocol):
    """The dots of one widget. Whatever falls outside them is dropped."""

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

    def blank(self, width: int, height: int, background: Rgb | None) -> Self:
        """An empty surface of the same kind. None keeps this one's background."""

    def paste(self, other: Self, x: int, y: int) -> None: ...

    def face(self, font: str | None, scale: float) -> Face: ...

    def write(
        self, line: Line, x: int, y: int, font: str | None, scale: float, color: Rgb
    ) -> None: ...

    def fill(self, box: Box, color: Rgb, radius: int) -> None: ...

    def stroke(self, strokes: Sequence[Polyline], color: Rgb, fade: bool = False) -> None:
        """With `fade`, colour glass draws them faint, and fainter towards the bottom."""

    def picture(self, image: "Image", x: int, y: int, dither: bool) -> None:
        """Lay an RGB or RGBA image over what is there."""

    def reserve_letters(self, letters: Line) -> None:
        """Keep glyph slots for letters that may be out of sight just now."""

    def reserve_shapes(self, shapes: Iterable[bytes]) -> bool:
        """Ask for glyph slots for these cell bitmaps, and say whether each has one."""
