"""The contract for glass with windows of colour pixels."""

from abc import abstractmethod
from typing import ClassVar, NamedTuple

from lcmkit_protocols._contracts.controller import Controller, check_fit
from lcmkit_protocols._steps import Step


class ColorGlass(NamedTuple):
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
    """Of the picture: 0, 90, 180 or 270 degrees clockwise."""


class Window(NamedTuple):
    """Pixels of the rotated picture. `right` and `bottom` lie just outside."""

    left: int
    top: int
    right: int
    bottom: int

    @property
    def area(self) -> int:
        return (self.right - self.left) * (self.bottom - self.top)


class ColorController(Controller[ColorGlass]):
    """A chip that takes pixels by the rectangle, and rotates them itself.

    `start` leaves the display off, because the RAM holds noise. `resync` ends any scrolling.
    """

    ram_size: ClassVar[tuple[int, int]]
    """Width and height, in pixels."""
    scrolls: ClassVar[bool] = False

    @classmethod
    def check(cls, glass: ColorGlass) -> None:
        check_fit((glass.width, glass.height), glass.offset, cls.ram_size)

    @abstractmethod
    def write(self, window: Window, pixels: bytes) -> list[Step]:
        """Fill a window, row by row, with RGB565 pixels, high byte first."""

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
