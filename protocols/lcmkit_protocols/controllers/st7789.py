"""Sitronix ST7789V. Command names are the datasheet's."""

import struct
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from lcmkit_protocols.steps import COMMAND, DATA, Level, Read, Step, Timing, Unit, Wait, Write

TIMING = Timing(write=33e-9, read=360e-9)

_RAM_WIDTH, _RAM_HEIGHT = 240, 320
_MY, _MX, _MV, _BGR = 0x80, 0x40, 0x20, 0x08
_CLOCKWISE = {0: 0, 90: _MX | _MV, 180: _MX | _MY, 270: _MY | _MV}
_RGB565, _RGB666 = 0x05, 0x66
_SHORT_WAIT, _LONG_WAIT = 0.005, 0.12

REGISTERS = {
    "id": (0x04, "RDDID", 3),
    "status": (0x09, "RDDST", 4),
    "power_mode": (0x0A, "RDDPM", 1),
}


class Window(NamedTuple):
    """Pixels of the rotated picture. `right` and `bottom` lie just outside."""

    left: int
    top: int
    right: int
    bottom: int

    @property
    def area(self) -> int:
        return (self.right - self.left) * (self.bottom - self.top)


@dataclass(frozen=True, kw_only=True)
class St7789:
    size: tuple[int, int]
    """Of the glass, upright."""
    offset: tuple[int, int]
    rotation: int
    inversion: bool
    bgr: bool
    setup: Sequence[bytes]

    def start(self, *, reset_wired: bool) -> list[Step]:
        """Leaves the display off, because the RAM holds noise."""
        reset = _command(0x01, "SWRESET")
        if reset_wired:
            reset = [Level("reset", 1), Wait(0.001), Level("reset", 0)]
        return [
            Wait(_SHORT_WAIT),
            *_command(0x00, "NOP"),  # a board with no CS must be reset with its SPI clock idling
            *reset,
            Wait(_LONG_WAIT),
            *_command(0x11, "SLPOUT"),
            Wait(_LONG_WAIT),
            *self.configure(),
        ]

    def configure(self) -> list[Step]:
        """Changes nothing on a chip that is already right, except that it ends scrolling."""
        return [
            *_command(0x36, "MADCTL", _CLOCKWISE[self.rotation] | _BGR * self.bgr),
            *_command(0x3A, "COLMOD", _RGB565),
            *(step for code, *values in self.setup for step in _command(code, "Setup", *values)),
            *(_command(0x21, "INVON") if self.inversion else _command(0x20, "INVOFF")),
            *_command(0x38, "IDMOFF"),
            *_command(0x13, "NORON"),
        ]

    def power(self, on: bool) -> list[Step]:
        """Off is sleep, which keeps the RAM. Sleep In and Sleep Out stay 120 ms apart."""
        if on:
            return [*_command(0x11, "SLPOUT"), Wait(_SHORT_WAIT), *_command(0x29, "DISPON")]
        sleep = [Wait(_LONG_WAIT), *_command(0x10, "SLPIN"), Wait(_LONG_WAIT)]
        return [*_command(0x28, "DISPOFF"), *sleep]

    def scroll(self, lines: int, top: int, bottom: int) -> list[Step]:
        """Roll the rows up between two fixed bands. All three count on the upright glass."""
        first = self.offset[1] + top
        height = self.size[1] - top - bottom
        areas = struct.pack(">3H", first, height, _RAM_HEIGHT - first - height)
        start = struct.pack(">H", first + lines % height)
        return [*_command(0x33, "VSCRDEF", *areas), *_command(0x37, "VSCSAD", *start)]

    def write(self, window: Window, rgb565: bytes) -> list[Step]:
        pixels = Write(DATA, rgb565, "Pixels", unit=Unit.WORD)
        return [*self._select(window), *_command(0x2C, "RAMWR"), pixels]

    def read(self, window: Window) -> list[Step]:
        """Returns a dummy byte, then red, green and blue in the top six bits of a byte each."""
        size = 3 * window.area
        return [
            *self._select(window),
            *_command(0x3A, "COLMOD", _RGB666),
            *_command(0x2E, "RAMRD"),
            Read(DATA, 1, "Dummy"),
            Read(DATA, size + size % 2, "Pixels", unit=Unit.WORD),
            *_command(0x3A, "COLMOD", _RGB565),
        ]

    def read_register(self, register: str) -> list[Step]:
        """Returns a dummy byte, and then the register."""
        code, name, size = REGISTERS[register]
        return [*_command(code, name), Read(DATA, 1 + size, name)]

    @property
    def origin(self) -> tuple[int, int]:
        """The column and row address of the picture's top left pixel."""
        madctl = _CLOCKWISE[self.rotation]
        (x, y), (width, height) = self.offset, self.size
        x = _RAM_WIDTH - width - x if madctl & _MX else x
        y = _RAM_HEIGHT - height - y if madctl & _MY else y
        return (y, x) if madctl & _MV else (x, y)

    def _select(self, window: Window) -> list[Step]:
        x, y = self.origin
        columns = struct.pack(">2H", x + window.left, x + window.right - 1)
        rows = struct.pack(">2H", y + window.top, y + window.bottom - 1)
        return [*_command(0x2A, "CASET", *columns), *_command(0x2B, "RASET", *rows)]


def _command(code: int, name: str, *parameters: int) -> list[Step]:
    steps: list[Step] = [Write(COMMAND, bytes([code]), name)]
    if parameters:
        steps.append(Write(DATA, bytes(parameters), f"{name} parameters"))
    return steps
