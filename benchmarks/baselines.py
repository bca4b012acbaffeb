"""Where there is no peer: the whole frame, with a call to gpiod's `set_values` for each edge."""

import anyio
import gpiod
import numpy as np
from gpiod.line import Direction, Value

from benchmarks import stand_ins
from benchmarks.setups import RS, STROBE, STROBE_2, data_lines

LOW, HIGH = Value.INACTIVE, Value.ACTIVE


def tft(setup):
    lines = data_lines(16)
    set_values = _take_over(setup, dict.fromkeys([*lines, RS], LOW) | {STROBE: HIGH}).set_values
    lows, highs = _levels(lines[:8], {STROBE: LOW}), _levels(lines[8:], {})
    latch = {STROBE: HIGH}

    def write(register, words):
        set_values({RS: register})
        for word in words:
            set_values(highs[word >> 8] | lows[word & 0xFF])
            set_values(latch)

    def show(image):
        for command, size in (0x2A, image.width), (0x2B, image.height):
            write(LOW, [command])
            write(HIGH, [0, 0, *(size - 1).to_bytes(2)])
        red, green, blue = np.asarray(image).reshape(-1, 3).T.astype(np.uint16)
        write(LOW, [0x2C])
        write(HIGH, (red >> 3 << 11 | green >> 2 << 5 | blue >> 3).tolist())

    return show


def mono(setup):
    lines, strobes = data_lines(8), (STROBE, STROBE_2)
    set_values = _take_over(setup, dict.fromkeys([*lines, RS, *strobes], LOW)).set_values
    chips = [(_levels(lines, {strobe: HIGH}), {strobe: LOW}) for strobe in strobes]

    def write(levels, latch, register, data):
        set_values({RS: register})
        for byte in data:
            set_values(levels[byte])
            set_values(latch)

    def show(image):
        pages = np.packbits(~np.asarray(image), 0, bitorder="little")
        for chip, half in zip(chips, np.hsplit(pages, 2), strict=True):
            for page, columns in enumerate(half.tolist()):
                write(*chip, LOW, [0xB8 | page, 0])
                write(*chip, HIGH, columns)

    return show


def _take_over(setup, idle):
    """lcmkit sets the module up, and leaves it on."""

    async def set_up():
        async with setup.open():
            pass

    anyio.run(set_up)
    settings = {
        line: gpiod.LineSettings(Direction.OUTPUT, output_value=level)
        for line, level in idle.items()
    }
    return gpiod.request_lines(stand_ins.chip(), settings)


def _levels(lines, others):
    """For each byte, the argument that puts it on `lines`."""
    return [
        {line: Value(byte >> bit & 1) for bit, line in enumerate(lines)} | others
        for byte in range(256)
    ]
