"""TFT chips that take MIPI's Display Command Set. Each is a few facts on top of `DcsController`.

Command names and pages are those of the ST7789VW's sheet. The waits are the same in the ILI9341's
(pages 90, 100 and 230) and the ST7735's (pages 71 and 80).
"""

import struct
from functools import cached_property
from typing import ClassVar

from lcmkit_protocols._contracts.color import ColorController, Window
from lcmkit_protocols._steps import COMMAND, DATA, Step, Unit, Wait, Write

MY, MX, _MV, _BGR = 0x80, 0x40, 0x20, 0x08  # MADCTL, page 215
_CLOCKWISE = {0: 0, 90: MX | _MV, 180: MX | MY, 270: MY | _MV}
_SHORT_WAIT = 0.005  # before any command, after a reset, Sleep In or Sleep Out
_LONG_WAIT = 0.12  # between any two of those three (pages 49, 163, 182 and 184)
KEPT_WINDOW = frozenset([b"\x2a", b"\x2b"])
"""CASET and RASET. TFT_eSPI leaves a repeated one out too, but never on a GC9A01."""


class DcsController(ColorController):
    """A TFT chip with the usual command set. A subclass states what is its own."""

    rotates = True
    upright: ClassVar[int] = 0
    """The flips, as bits of MADCTL, with which the chip's usual panels are upright."""
    pixel_format: ClassVar[int] = 0x55
    """The value of COLMOD that goes with `pixel_size`."""
    tuning: ClassVar[tuple[str, ...]] = ()
    """The usual supply and gamma commands, in hexadecimal. A module's `setup` follows them."""
    tunes_asleep: ClassVar[bool] = False
    """Its supplies are set before Sleep Out starts them, and not after."""

    def start(self) -> list[Step]:
        reset = self._reset_pulse(0.001) or command(0x01, "SWRESET")  # 10 µs or more, page 48
        wake = [*command(0x11, "SLPOUT"), Wait(_LONG_WAIT)]
        return [
            Wait(_SHORT_WAIT),
            *command(0x00, "NOP"),  # a board with no CS must be reset with its SPI clock idling
            *reset,
            Wait(_LONG_WAIT),
            *(self.resync() + wake if self.tunes_asleep else wake + self.resync()),
        ]

    def resync(self) -> list[Step]:
        glass = self.glass
        setup = [*map(bytes.fromhex, self.tuning), *glass.setup]
        return [
            *command(0x36, "MADCTL", self._flips ^ self.upright | _BGR * glass.bgr),
            *command(0x3A, "COLMOD", self.pixel_format),
            *(step for code, *values in setup for step in command(code, "Setup", *values)),
            *(command(0x21, "INVON") if glass.inversion else command(0x20, "INVOFF")),
            *command(0x38, "IDMOFF"),
            *command(0x13, "NORON"),
        ]

    def power(self, on: bool) -> list[Step]:
        """Off is sleep, which keeps the RAM. Sleep In and Sleep Out stay 120 ms apart."""
        if on:
            return [*command(0x11, "SLPOUT"), Wait(_SHORT_WAIT), *command(0x29, "DISPON")]
        sleep = [Wait(_LONG_WAIT), *command(0x10, "SLPIN"), Wait(_LONG_WAIT)]
        return [*command(0x28, "DISPOFF"), *sleep]

    def scroll(self, lines: int, top: int, bottom: int) -> list[Step]:
        first = self.glass.offset[1] + top
        height = self.glass.height - top - bottom
        below = self.ram(self.glass)[1] - first - height  # the three must fill the RAM, page 208
        areas = struct.pack(">3H", first, height, below)
        start = struct.pack(">H", first + lines % height)
        return [*command(0x33, "VSCRDEF", *areas), *command(0x37, "VSCSAD", *start)]

    def write(self, window: Window, pixels: bytes) -> list[Step]:
        data = Write(DATA, pixels, "Pixels", unit=Unit.WORD if self.pixel_size == 2 else Unit.BYTE)
        return [*self._select(window), *command(0x2C, "RAMWR"), data]

    @property
    def _flips(self) -> int:
        """MADCTL's flips and exchange, counted from upright."""
        return _CLOCKWISE[self.glass.rotation] ^ MX * self.glass.mirror

    @cached_property
    def _origin(self) -> tuple[int, int]:
        """The column and row address of the picture's top left pixel."""
        width, height, (x, y), *_ = self.glass
        ram_width, ram_height = self.ram(self.glass)
        x = ram_width - width - x if self._flips & MX else x
        y = ram_height - height - y if self._flips & MY else y
        return (y, x) if self._flips & _MV else (x, y)

    def _select(self, window: Window) -> list[Step]:
        x, y = self._origin
        columns = struct.pack(">2H", x + window.left, x + window.right - 1)
        rows = struct.pack(">2H", y + window.top, y + window.bottom - 1)
        return [*command(0x2A, "CASET", *columns), *command(0x2B, "RASET", *rows)]


def command(code: int, name: str, *parameters: int) -> list[Step]:
    steps: list[Step] = [Write(COMMAND, bytes([code]), name)]
    if parameters:
        steps.append(Write(DATA, bytes(parameters), f"{name} parameters"))
    return steps
