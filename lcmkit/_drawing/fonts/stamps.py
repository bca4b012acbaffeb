"""Drawn glyphs, and clusters that are ready to be put on the glass."""

from collections.abc import Callable, Iterable, Sequence
from itertools import groupby
from typing import NamedTuple, Self, TypeAlias, TypeVar

from PIL import Image

from lcmkit._loading.cache import cached
from lcmkit._text.shaping import Letter

K = TypeVar("K")

FONT_BYTES = 100_000
"""About what FreeType or HarfBuzz takes for one font at one size, beside its file."""
_IMAGE_BYTES = 500  # beyond its pixels
_LARGE_BYTES = 4096


class Redrawn(NamedTuple):
    """A large glyph, which a line does not hold. It is fetched, or drawn again, when it is seen."""

    width: int
    height: int
    fetch: Callable[[], Image.Image]

    def resize(self, size: tuple[int, int]) -> "Redrawn":
        return Redrawn(*size, lambda: self.fetch().resize(size))


class Stamp(NamedTuple):
    """A mask, or an RGBA picture, and where its top left is from the pen on the baseline."""

    image: Image.Image | Redrawn
    x: int
    y: int


class Shape(NamedTuple):
    stamps: tuple[Stamp, ...]
    advance: int


Placed: TypeAlias = tuple[Image.Image, int, int]
"""A stamp with its picture at hand."""


def picture_of(stamp: Stamp) -> Image.Image:
    return stamp.image.fetch() if isinstance(stamp.image, Redrawn) else stamp.image


def weight_of(stamps: Iterable[Stamp]) -> int:
    """In bytes. What can be redrawn keeps its font alive."""
    images = {id(image): image for image, _, _ in stamps}.values()
    held = [image for image in images if not isinstance(image, Redrawn)]
    pixels = sum(image.width * image.height * len(image.mode) for image in held)
    return pixels + _IMAGE_BYTES * len(images) + FONT_BYTES * (len(held) < len(images))


def cached_glyphs(draw: Callable[[K], Shape]) -> Callable[[K], Shape]:
    """As `draw`, but from the cache, and with large stamps as `Redrawn`."""
    whole = cached(draw, lambda shape: weight_of(shape.stamps))

    def light(key: K) -> Shape:
        shape = whole(key)
        if len(shape.stamps) != 1 or weight_of(shape.stamps) < _LARGE_BYTES:
            return shape
        [(image, x, y)] = shape.stamps
        redrawn = Redrawn(image.width, image.height, lambda: picture_of(whole(key).stamps[0]))
        return Shape((Stamp(redrawn, x, y),), shape.advance)

    return light


class Cluster(str):
    """It keeps the shape that it has in its line, however that is wrapped, cut or scrolled."""

    __slots__ = ("advance", "base", "level", "reach", "source", "stamps")
    stamps: tuple[Stamp, ...]
    advance: int
    level: int
    """Odd if it runs from right to left."""
    base: int
    """The level of its line."""
    source: Sequence[Letter]
    """What it was made from, with any letters that merged into it or take no room."""
    reach: tuple[int, int] | None
    """The top and bottom of its ink, if its row must make room for that."""

    def __new__(cls, text: str, shape: Shape, level: int = 0, base: int = 0) -> Self:
        self = super().__new__(cls, text)
        self.stamps, self.advance = shape
        self.level, self.base, self.source, self.reach = level, base, (text,), None
        return self


def left_to_right(row: Sequence[Cluster]) -> Sequence[Cluster]:
    """From the order of reading to the order on the glass."""
    for level in range(max((cluster.level for cluster in row), default=0), 0, -1):
        runs = groupby(row, lambda cluster: cluster.level >= level)  # noqa: B023
        row = [cluster for turned, run in runs for cluster in list(run)[:: -1 if turned else 1]]
    return row


def in_cells(shape: Shape, width: int) -> Shape:
    """In the middle of that width, and squeezed if it is wider."""
    if shape.advance <= width:
        shift = (width - shape.advance) // 2
        return Shape(tuple(Stamp(image, x + shift, y) for image, x, y in shape.stamps), width)
    share = width / shape.advance
    stamps = (
        Stamp(image.resize((max(round(image.width * share), 1), image.height)), round(x * share), y)
        for image, x, y in shape.stamps
    )
    return Shape(tuple(stamps), width)
