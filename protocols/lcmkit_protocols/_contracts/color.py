"""The contract for glass with windows of colour pixels."""

from abc import abstractmethod
from typing import ClassVar, NamedTuple

from lcmkit_protocols._contracts.controller import (
    Controller,
    check_aligned,
    check_fit,
    check_no_offset,
    check_range,
)
from lcmkit_protocols._steps import Step


class ColorGlass(NamedTuple):
    """What a colour controller needs to know about its module."""

    width: int
    height: int
    """Upright, before any rotation."""
    offset: tuple[int, int] = (0, 0)
    """Where the glass starts in the chip's RAM."""
    setup: tuple[bytes, ...] = ()
    """The panel maker's own commands, each with its parameters."""
    inversion: bool = False
    bgr: bool = False
    rotation: int = 0
    """How far the picture is turned: 0, 90, 180 or 270 degrees clockwise."""
    mirror: bool = False
    """The upright glass shows the RAM with left and right swapped."""
    ram_size: tuple[int, int] | None = None
    """The RAM's width and height, if the panel's maker has strapped the chip to use less."""


class Window(NamedTuple):
    """Pixels of the picture as the chip takes it. `right` and `bottom` lie just outside."""

    left: int
    top: int
    right: int
    bottom: int

    @property
    def area(self) -> int:
        """How many pixels it holds."""
        return (self.right - self.left) * (self.bottom - self.top)


class ColorController(Controller[ColorGlass]):
    """A chip that takes pixels by the rectangle.

    `start` leaves the display off, because the RAM holds noise. `resync` ends any scrolling.
    """

    ram_size: ClassVar[tuple[int, int]]
    """Width and height, in pixels."""
    pixel_size: ClassVar[int] = 2
    """In bytes: 2 or 3."""
    color_bits: ClassVar[int] = 6
    """With three bytes, how many bits of each reach the glass."""
    has_offset: ClassVar[bool] = True
    """False if glass of any size starts where the RAM does."""
    scrolls: ClassVar[bool] = False
    rotates: ClassVar[bool] = False
    """It heeds the glass's `rotation` and `mirror`. If not, lcmkit turns and inverts for it."""
    alignment: ClassVar[tuple[int, int]] = (1, 1)
    """A window's edges are multiples of these, across and down."""
    kept_commands: ClassVar[frozenset[bytes]] = frozenset()
    """Commands of `write` that only set a register, and so are left out if they repeat it."""

    @classmethod
    def ram(cls, glass: ColorGlass) -> tuple[int, int]:
        """The width and height of the RAM behind this glass."""
        return glass.ram_size or cls.ram_size

    @classmethod
    def check(cls, glass: ColorGlass) -> None:
        if not cls.has_offset:
            check_no_offset(glass.offset)
        ram = cls.ram(glass)
        check_range("the RAM's width", ram[0], 1, cls.ram_size[0])
        check_range("the RAM's height", ram[1], 1, cls.ram_size[1])
        check_fit((glass.width, glass.height), glass.offset, ram)
        check_aligned((glass.width, glass.height), glass.offset, cls.alignment)

    @abstractmethod
    def write(self, window: Window, pixels: bytes) -> list[Step]:
        """Fill a window, row by row, with pixels of `pixel_size` bytes.

        Two are RGB565, high byte first. Three are red, green and blue.
        """

    @abstractmethod
    def power(self, on: bool) -> list[Step]:
        """Switch the display on, or off in a way that keeps the RAM."""

    def scroll(self, lines: int, top: int, bottom: int) -> list[Step]:
        """Roll the upright glass's rows up between two fixed bands, if `scrolls`."""
        return []

    def read(self, window: Window) -> list[Step]:
        """Steps that read a window, or none if the chip cannot be read.

        They return a dummy byte, and then red, green and blue in the top six bits of a byte each.
        """
        return []
