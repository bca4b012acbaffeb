"""Prints the table of frame rates in docs/bridge.md: `python -m tests.bridge.rates`."""

from unittest import mock

import anyio
import numpy as np
from PIL import Image

import lcmkit
from lcmkit.emulator import Emulator
from tests.bridge.pictures import content

BAUDS = (9600, 115_200, 500_000)
TFT = "PH240320T075-ZEA"


def speckled(width, height):
    picture = Image.new("RGB", (240, 320))
    noise = np.random.default_rng(0).integers(0, 256, (height, width, 3), np.uint8)
    picture.paste(Image.fromarray(noise))
    return picture


CHANGES = [
    ("16x2, one character", "16x2", lambda module: "x"),
    ("16x2, every character", "16x2", lambda module: content(module, 0)),
    ("20x4, every character", "20x4", lambda module: content(module, 0)),
    ("120x32, every dot", "PG12032LRS-DGB-H-Q", lambda module: content(module, 0)),
    ("240x320, one colour", TFT, lambda module: Image.new("RGB", module.size, "navy")),
    ("240x320, a 32x32 patch of noise", TFT, lambda module: speckled(32, 32)),
    ("240x320, all noise (as a photo)", TFT, lambda module: speckled(240, 320)),
]


async def bytes_sent(module, make):
    """From a blank screen, on a serial link with the default pins."""
    emulator = Emulator(module, "serial:?backpack=bridge")
    async with lcmkit.open_display(module, emulator, refresh=None) as lcd:
        uart = emulator._hardware
        with mock.patch.object(uart, "write", wraps=uart.write) as write:
            await lcd.show(make(lcd.module))
    return sum(len(call.args[0]) for call in write.call_args_list)


if __name__ == "__main__":
    for name, module, make in CHANGES:
        size = anyio.run(bytes_sent, module, make)
        rates = (float(f"{baud / 10 / size:.2g}") for baud in BAUDS)
        print(f"| {name} | {size:,} | {' | '.join(f'{rate:,g}' for rate in rates)} |")
