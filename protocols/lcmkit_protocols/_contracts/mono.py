"""The contracts for glass of one colour: dots that are on or off, and dots with 16 levels."""

from abc import abstractmethod
from collections.abc import Sequence
from typing import ClassVar, Literal, NamedTuple

from lcmkit_protocols._contracts.color import Window
from lcmkit_protocols._contracts.controller import (
    Controller,
    Run,
    check_aligned,
    check_fit,
    check_multiple,
    check_no_offset,
)
from lcmkit_protocols._steps import Step

PAGE_HEIGHT = 8


class MonoGlass(NamedTuple):
    """What a monochrome controller needs to know about its module."""

    width: int
    height: int
    offset: tuple[int, int] = (0, 0)
    """Where the glass starts in the chip's RAM."""
    setup: tuple[bytes, ...] = ()
    """The panel maker's own commands, each with its parameters."""
    split: int = 61
    """How many columns the left chip drives, if there are two."""


class _OneColor(Controller[MonoGlass]):
    ram_size: ClassVar[tuple[int, int]]
    """Width and height, in dots."""
    has_offset: ClassVar[bool] = True
    """False if glass of any size starts where the RAM does."""
    scrolls: ClassVar[bool] = False
    """Whether `scroll` works, on glass that is as high as the RAM."""

    @classmethod
    def check(cls, glass: MonoGlass) -> None:
        if not cls.has_offset:
            check_no_offset(glass.offset)
        check_fit((glass.width, glass.height), glass.offset, cls.ram_size)

    @abstractmethod
    def power(self, on: bool) -> list[Step]:
        """Switch the display on, or off in a way that keeps the RAM."""

    def scroll(self, lines: int) -> list[Step]:
        """Show the picture rolled up by from 0 to under its height, if `scrolls`."""
        return []


class MonoController(_OneColor):
    """A chip whose RAM is rows of bytes, each with eight dots.

    `start` leaves the display off, because the RAM holds noise.
    """

    layout: ClassVar[Literal["pages", "rows"]] = "pages"
    """In pages a byte stands upright, bit 0 on top. In rows it lies flat, bit 7 on the left."""
    word: ClassVar[int] = 1
    """How many bytes have one address. A run is made of whole words."""
    block: ClassVar[int] = 0
    """If the glass is made of square blocks that makers turn and order as they like, their side."""
    address_cost: ClassVar[int] = 3
    """What moving to another column costs, in bytes of data."""
    has_windows: ClassVar[bool] = False
    """Runs with the same columns, in one row after another, take only one address."""

    @classmethod
    def check(cls, glass: MonoGlass) -> None:
        super().check(glass)
        if cls.layout == "pages" and (glass.height % PAGE_HEIGHT or glass.offset[1] % PAGE_HEIGHT):
            raise ValueError(f"The height and the y offset must be multiples of {PAGE_HEIGHT}.")
        dots_across = cls.word * (8 if cls.layout == "rows" else 1)
        check_aligned((glass.width, glass.height), glass.offset, (dots_across, 1))
        for side in ("width", "height"):
            check_multiple(side, getattr(glass, side), cls.block or 1)

    @property
    def sections(self) -> Sequence[range]:
        """The columns of each chip. A column is one byte wide."""
        return [range(self.glass.width // (8 if self.layout == "rows" else 1))]

    @abstractmethod
    def write(self, runs: Sequence[Run]) -> list[Step]:
        """Fill columns. A run's row is a page or a row of the glass. It lies within one section."""

    def read(self, page: int, section: range) -> list[Step]:
        """Steps whose last reads are one section of a page or row, or none if it cannot be read."""
        return []


class GrayController(_OneColor):
    """A chip that takes dots of 16 levels by the rectangle.

    `start` leaves the display off, because the RAM holds noise.
    """

    alignment: ClassVar[tuple[int, int]] = (2, 1)
    """A window's edges are multiples of these, across and down. The first is even."""

    @classmethod
    def check(cls, glass: MonoGlass) -> None:
        super().check(glass)
        check_aligned((glass.width, glass.height), glass.offset, cls.alignment)

    @abstractmethod
    def write(self, window: Window, dots: bytes) -> list[Step]:
        """Fill a window, row by row. A byte is two dots, the left one in its high nibble."""
