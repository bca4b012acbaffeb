"""Sitronix ST7789V, which can also be read. Pages are those of the ST7789VW's sheet."""

from collections.abc import Mapping, Sequence

from lcmkit_protocols._buses import ParallelBus, SpiBus, Timing
from lcmkit_protocols._contracts.color import ColorGlass, Window
from lcmkit_protocols._contracts.controller import Dialogue
from lcmkit_protocols._controllers.dcs import KEPT_WINDOW, DcsController, command
from lcmkit_protocols._steps import DATA, Read, Step, Unit

# Page 41: a write cycle takes 66 ns, and /RD stays low for 355 ns in a read of RAM.
_TIMING = Timing(write=33e-9, read=360e-9)
_SPI = SpiBus(32_000_000)  # half of what a cycle of 16 ns allows (page 44), for loose wires
_RGB565, _RGB666 = 0x05, 0x66  # page 224. RAM can be read only in the second (page 204)

_REGISTERS = {
    "id": (0x04, "RDDID", 3),
    "status": (0x09, "RDDST", 4),
    "power_mode": (0x0A, "RDDPM", 1),
}


class St7789(DcsController):
    """The ST7789 of a TFT module."""

    name = "ST7789"
    kept_commands = KEPT_WINDOW
    buses = (_SPI, ParallelBus("8080", 16, _TIMING), ParallelBus("8080", 8, _TIMING))
    ram_size = (240, 320)
    scrolls = True
    pixel_format = _RGB565

    def read(self, window: Window) -> list[Step]:
        size = 3 * window.area
        return [
            *self._select(window),
            *command(0x3A, "COLMOD", _RGB666),
            *command(0x2E, "RAMRD"),
            Read(DATA, 1, "Dummy"),
            Read(DATA, size + size % 2, "Pixels", unit=Unit.WORD),
            *command(0x3A, "COLMOD", _RGB565),
        ]

    def read_status(self) -> Dialogue[dict[str, int]]:
        status = {}
        for register, (code, name, size) in _REGISTERS.items():
            answer = yield [*command(code, name), Read(DATA, 1 + size, name)]
            status[register] = int.from_bytes(answer[1:])  # a dummy byte comes first
        return status

    def self_test(self, signals: Mapping[str, str], data: Sequence[str]) -> Dialogue[list[str]]:
        from lcmkit_protocols._self_tests.color_ram import check_color_chip

        return check_color_chip(type(self)(ColorGlass(*self.ram_size), self.pins), signals, data)
