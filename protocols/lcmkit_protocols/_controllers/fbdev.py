"""Any chip behind Linux's framebuffer. Only the kernel knows its format, so steps are neutral."""

import struct

from lcmkit_protocols._buses import MemoryBus
from lcmkit_protocols._contracts.color import ColorController, Window
from lcmkit_protocols._steps import COMMAND, DATA, Step, Write


class Fbdev(ColorController):
    """A command of one byte is the power, and one of eight a window, for the data that follows."""

    name = "a Linux framebuffer"
    buses = (MemoryBus(),)
    ram_size = (4096, 4096)
    pixel_size, color_bits, has_offset = 3, 8, False
    power_on_seconds = 0

    def start(self) -> list[Step]:
        return []

    def resync(self) -> list[Step]:
        return []

    def write(self, window: Window, pixels: bytes) -> list[Step]:
        return [
            Write(COMMAND, struct.pack(">4H", *window), "Window"),
            Write(DATA, pixels, "Pixels"),
        ]

    def power(self, on: bool) -> list[Step]:
        return [Write(COMMAND, bytes([on]), "Power")]
