"""Drawn glyphs, and clusters that are ready to be put on the glass."""

from collections.abc import Sequence
from itertools import groupby
from typing import NamedTuple, Self

from PIL import Image

LEAST_REMEMBERED = 128


def remembered(size: int) -> int:
    """How many glyphs a font keeps. Large ones are few on any glass, and costly."""
    return 512 if size < 48 else LEAST_REMEMBERED


class Stamp(NamedTuple):
    """A mask, or an RGBA picture, and where its top left is from the pen on the baseline."""

    image: Image.Image
    x: int
    y: int


class Shape(NamedTuple):
    stamps: tuple[Stamp, ...]
    advance: int


class Cluster(str):
    """It keeps the shape that it has in its line, however that is wrapped, cut or scrolled."""

    __slots__ = ("advance", "base", "level", "may_start_row", "reach", "stamps")
    stamps: tuple[Stamp, ...]
    advance: int
    level: int
    """Odd if it runs from right to left."""
    base: int
    """The level of its line."""
    may_start_row: bool
    """Though no space comes before it."""
    reach: tuple[int, int] | None
    """The top and bottom of its ink, if its row must make room for that."""

    def __new__(cls, text: str, shape: Shape, level: int = 0, base: int = 0) -> Self:
        self = super().__new__(cls, text)
        self.stamps, self.advance = shape
        self.level, self.base, self.may_start_row, self.reach = level, base, False, None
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
