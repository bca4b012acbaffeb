"""The contract for glass with pages of dots."""

from abc import abstractmethod
from collections.abc import Sequence
from typing import ClassVar, NamedTuple

from lcmkit_protocols._contracts.controller import Controller, Run, check_fit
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


class MonoController(Controller[MonoGlass]):
    """A chip whose RAM is in pages: rows of bytes, each a column of eight dots, bit 0 on top.

    `start` leaves the display off, because the RAM holds noise.
    """

    ram_size: ClassVar[tuple[int, int]]
    """Width and height, in dots."""
    address_cost: ClassVar[int] = 3
    """What moving to another column costs, in bytes of data."""
    scrolls: ClassVar[bool] = False
    """Whether `scroll` works, on glass that is as high as the RAM."""

    @classmethod
    def check(cls, glass: MonoGlass) -> None:
        check_fit((glass.width, glass.height), glass.offset, cls.ram_size)
        if glass.height % PAGE_HEIGHT or glass.offset[1] % PAGE_HEIGHT:
            raise ValueError(f"The height and the y offset must be multiples of {PAGE_HEIGHT}.")

    @property
    def sections(self) -> Sequence[range]:
        """The columns of each chip."""
        return [range(self.glass.width)]

    @abstractmethod
    def write(self, runs: Sequence[Run]) -> list[Step]:
        """Fill columns. A run's row is a page of the glass, and it lies within one section."""

    @abstractmethod
    def power(self, on: bool) -> list[Step]:
        """Switch the display on, or off in a way that keeps the RAM."""

    def scroll(self, lines: int) -> list[Step]:
        """Show the picture rolled up by from 0 to under its height, if `scrolls`."""
        return []

    def read(self, page: int, section: range) -> list[Step]:
        """Steps whose last reads are one section of a page, or none if the chip cannot be read."""
        return []
