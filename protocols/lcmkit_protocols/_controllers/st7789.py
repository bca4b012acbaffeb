"""Sitronix ST7789V. Command names are the datasheet's."""

import struct
from collections.abc import Mapping, Sequence
from functools import cached_property

from lcmkit_protocols._buses import ParallelBus, SpiBus, Timing
from lcmkit_protocols._contracts.color import ColorController, ColorGlass, Window
from lcmkit_protocols._contracts.controller import Dialogue
from lcmkit_protocols._steps import COMMAND, DATA, Level, Read, Step, Unit, Wait, Write

_TIMING = Timing(write=33e-9, read=360e-9)

_RAM_WIDTH, _RAM_HEIGHT = 240, 320
_MY, _MX, _MV, _BGR = 0x80, 0x40, 0x20, 0x08
_CLOCKWISE = {0: 0, 90: _MX | _MV, 180: _MX | _MY, 270: _MY | _MV}
_RGB565, _RGB666 = 0x05, 0x66
_SHORT_WAIT, _LONG_WAIT = 0.005, 0.12

_REGISTERS = {
    "id": (0x04, "RDDID", 3),
    "status": (0x09, "RDDST", 4),
    "power_mode": (0x0A, "RDDPM", 1),
}


class St7789(ColorController):
    """The ST7789 of a TFT module."""

    name = "ST7789"
    buses = (SpiBus(32_000_000), ParallelBus("8080", 16, _TIMING), ParallelBus("8080", 8, _TIMING))
    ram_size = (_RAM_WIDTH, _RAM_HEIGHT)
    scrolls = True

    def start(self) -> list[Step]:
        reset = _command(0x01, "SWRESET")
        if "reset" in self.pins.signals:
            reset = [Level("reset", 1), Wait(0.001), Level("reset", 0)]
        return [
            Wait(_SHORT_WAIT),
            *_command(0x00, "NOP"),  # a board with no CS must be reset with its SPI clock idling
            *reset,
            Wait(_LONG_WAIT),
            *_command(0x11, "SLPOUT"),
            Wait(_LONG_WAIT),
            *self.resync(),
        ]

    def resync(self) -> list[Step]:
        glass = self.glass
        return [
            *_command(0x36, "MADCTL", _CLOCKWISE[glass.rotation] | _BGR * glass.bgr),
            *_command(0x3A, "COLMOD", _RGB565),
            *(step for code, *values in glass.setup for step in _command(code, "Setup", *values)),
            *(_command(0x21, "INVON") if glass.inversion else _command(0x20, "INVOFF")),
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
        first = self.glass.offset[1] + top
        height = self.glass.height - top - bottom
        areas = struct.pack(">3H", first, height, _RAM_HEIGHT - first - height)
        start = struct.pack(">H", first + lines % height)
        return [*_command(0x33, "VSCRDEF", *areas), *_command(0x37, "VSCSAD", *start)]

    def write(self, window: Window, pixels: bytes) -> list[Step]:
        data = Write(DATA, pixels, "Pixels", unit=Unit.WORD)
        return [*self._select(window), *_command(0x2C, "RAMWR"), data]

    def read(self, window: Window) -> list[Step]:
        size = 3 * window.area
        return [
            *self._select(window),
            *_command(0x3A, "COLMOD", _RGB666),
            *_command(0x2E, "RAMRD"),
            Read(DATA, 1, "Dummy"),
            Read(DATA, size + size % 2, "Pixels", unit=Unit.WORD),
            *_command(0x3A, "COLMOD", _RGB565),
        ]

    def read_status(self) -> Dialogue[dict[str, int]]:
        status = {}
        for register, (code, name, size) in _REGISTERS.items():
            answer = yield [*_command(code, name), Read(DATA, 1 + size, name)]
            status[register] = int.from_bytes(answer[1:])  # a dummy byte comes first
        return status

    def self_test(self, signals: Mapping[str, str], data: Sequence[str]) -> Dialogue[list[str]]:
        from lcmkit_protocols._self_tests.color_ram import check_color_chip

        return check_color_chip(type(self)(ColorGlass(*self.ram_size), self.pins), signals, data)

    @cached_property
    def _origin(self) -> tuple[int, int]:
        """The column and row address of the picture's top left pixel."""
        madctl = _CLOCKWISE[self.glass.rotation]
        width, height, (x, y), *_ = self.glass
        x = _RAM_WIDTH - width - x if madctl & _MX else x
        y = _RAM_HEIGHT - height - y if madctl & _MY else y
        return (y, x) if madctl & _MV else (x, y)

    def _select(self, window: Window) -> list[Step]:
        x, y = self._origin
        columns = struct.pack(">2H", x + window.left, x + window.right - 1)
        rows = struct.pack(">2H", y + window.top, y + window.bottom - 1)
        return [*_command(0x2A, "CASET", *columns), *_command(0x2B, "RASET", *rows)]


def _command(code: int, name: str, *parameters: int) -> list[Step]:
    steps: list[Step] = [Write(COMMAND, bytes([code]), name)]
    if parameters:
        steps.append(Write(DATA, bytes(parameters), f"{name} parameters"))
    return steps
