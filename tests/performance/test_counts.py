"""What a frame costs on the bus, in figures that do not depend on the machine."""

import math
import os
import struct
import subprocess
import sys
from itertools import pairwise
from unittest import mock

import numpy as np
import pytest
from PIL import Image, ImageDraw

from lcmkit import open_display
from lcmkit.emulator import Emulator
from lcmkit_protocols import COMMAND, DATA, Write
from tests.support.kernel import SPI_BUFSIZ

pytestmark = pytest.mark.anyio

# An ST7066U's address runs on from the end of one line into the next, so one serves all 80 cells.
TEXTS = pytest.mark.parametrize(
    ("before", "after", "writes"),
    [
        ("\n".join(["a" * 20] * 4), "\n".join(["b" * 20] * 4), 1 + 80),
        ("Time\n12:34:08", "Time\n12:34:09", 1 + 1),
        ("Time\n12:34:09", "Time\n12:34:10", 1 + 2),
    ],
    ids=["every cell", "one digit", "two digits"],
)
WINDOW_BYTES = (1 + 4) + (1 + 4) + 1  # CASET, RASET and RAMWR
WINDOW_PARTS = 5  # D/C changes between them
PIXELS = 240 * 320


def data(width):
    return "data=" + ",".join(map(str, range(width)))


def strobes(states, bit):
    """Each pulse ends where the line is left."""
    levels = [state >> bit & 1 for state in states]
    return sum(old != new == levels[-1] for old, new in pairwise(levels))


def gpio_states(calls):
    return [struct.unpack("QQ", argument)[0] for argument in calls]


def noise(flip=0):
    return Image.fromarray(np.random.default_rng(0).integers(0, 256, (320, 240, 3), "u1") ^ flip)


@pytest.fixture
def second_frame(kernel):
    """The argument of each ioctl that takes the glass from one picture to the next."""

    async def show(module, link, before, after, read=bytes):
        emulator, calls = Emulator(module, link), []
        link = kernel.attach(emulator)
        device = kernel.device(link)
        answer = device.ioctl

        def spy(request, argument):
            calls.append(read(argument))
            answer(request, argument)

        async with open_display(module, link) as lcd:
            await lcd.show(before)
            with mock.patch.object(device, "ioctl", spy):
                await lcd.show(after)
        if isinstance(after, str):
            assert emulator.shows(after)
        else:
            glass, wanted = (np.asarray(i.convert("RGB")) for i in (emulator.pixels(), after))
            assert np.array_equal(glass >> 3, wanted >> 3)
        return calls

    return show


@pytest.mark.i2c
@TEXTS
async def test_text_on_a_pcf8574_is_one_transaction(second_frame, before, after, writes):
    [sent] = await second_frame("20x4", "i2c:", before, after, lambda call: bytes(call.msgs[0]))
    assert strobes(sent, 2) == 2 * writes
    assert len(sent) == 4 * writes + 2  # RS must settle before E rises, and it changes twice


@pytest.mark.gpio
@TEXTS
async def test_text_on_gpio_is_one_call_an_edge(second_frame, before, after, writes):
    calls = await second_frame("20x4", f"gpio:?{data(4)}&rs=4&e=5", before, after)
    assert strobes(gpio_states(calls), 5) == 2 * writes
    assert len(calls) == 4 * writes + 2


@pytest.mark.spi
async def test_every_pixel_on_spi_is_one_window_in_full_buffers(second_frame):
    sizes = await second_frame("st7789-240x320", "spi:?dc=0", noise(), noise(255), spi_size)
    assert sum(sizes) == 1 + 2 * PIXELS  # the chip still has the window, so only RAMWR is needed
    assert len(sizes) == 1 + math.ceil(2 * PIXELS / SPI_BUFSIZ)


@pytest.mark.spi
async def test_a_digit_and_a_bar_on_spi_are_two_windows(second_frame):
    before, after = Image.new("RGB", (240, 320)), Image.new("RGB", (240, 320))
    after.paste("white", (150, 70, 150 + 20, 70 + 30))
    after.paste("green", (60, 250, 60 + 8, 250 + 20))
    sizes = await second_frame("st7789-240x320", "spi:?dc=0", before, after, spi_size)
    assert sum(sizes) == 2 * WINDOW_BYTES + 2 * (20 * 30 + 8 * 20)
    assert len(sizes) == 2 * (WINDOW_PARTS + 1)


@pytest.mark.spi
async def test_slow_calls_merge_windows_and_keep_them(kernel, monkeypatch):
    monkeypatch.setattr("lcmkit_transports._spi._Spi.write_seconds", 0.005)
    emulator, picture = Emulator("st7789-240x320", "spi:?dc=0"), noise()
    async with open_display("st7789-240x320", kernel.attach(emulator)) as lcd:
        for shift, color in enumerate(["white", "red", "lime", "blue"]):
            emulator.log.clear()
            picture.paste(color, (150 - shift % 2, 70, 170, 100))
            picture.paste(color, (60, 150, 68, 170))
            await lcd.show(picture)
            assert np.array_equal(np.asarray(emulator.pixels()) >> 3, np.asarray(picture) >> 3)
        assert [each.value for each in emulator.log if each.kind == "instruction"] == [0x2C]


async def test_a_gc9a01_always_gets_its_whole_window():
    async with open_display("gc9a01-240x240") as lcd:
        lcd.emulator.log.clear()
        await lcd.show(Image.new("RGB", lcd.size, "red"))
    sent = [each.value for each in lcd.emulator.log if each.kind == "instruction"]
    assert sent == [0x2A, 0x2B, 0x2C]  # as TFT_eSPI has it


async def test_a_window_that_the_chip_has_lost_is_restated():
    async with open_display("st7789-240x320", "sim:spi:?dc=0") as lcd:
        await lcd.show(noise())
        await lcd.send([Write(COMMAND, b"\x2a", "CASET"), Write(DATA, bytes([0, 5, 0, 9]), "")])
        for flip in 255, 85:
            await lcd.show(picture := noise(flip))
            assert np.array_equal(np.asarray(lcd.emulator.pixels()) >> 3, np.asarray(picture) >> 3)
            await lcd.refresh()


@pytest.mark.i2c
@pytest.mark.parametrize(
    ("box", "window"),  # the SSD1306's sheet, sections 10.1.4 and 10.1.5
    [((0, 0, 128, 64), "21 00 7f 22 00 07"), ((10, 15, 30, 36), "21 0a 1d 22 01 04")],
)
async def test_an_ssd1306_takes_an_area_in_two_transactions(second_frame, box, window):
    before, after = Image.new("1", (128, 64)), Image.new("1", (128, 64))
    ImageDraw.Draw(after).rounded_rectangle((*box[:2], box[2] - 1, box[3] - 1), 3, 255)
    address, _ = await second_frame(
        "ssd1306-128x64", "i2c:?clock=400000", before, after, lambda call: bytes(call.msgs[0])
    )
    assert address.hex(" ") == f"00 {window}"


def spi_size(transfer):
    return transfer.len


@pytest.mark.gpio
@pytest.mark.parametrize("anyio_backend", ["asyncio"])  # it takes seconds
async def test_every_pixel_on_16_lines_is_one_strobe(second_frame, anyio_backend):
    link = f"gpio:?{data(16)}&rs=16&wr=17"
    calls = await second_frame("PH240320T075-ZEA", link, noise(), noise(255))
    assert strobes(gpio_states(calls), 17) == 1 + PIXELS
    assert len(calls) == 2 * (1 + PIXELS) + 2


@pytest.mark.gpio
async def test_a_marquee_step_is_one_page_on_each_chip(second_frame):
    stripes = np.ones((2, 32, 120), bool)
    stripes[0, 8:16, 0::2] = stripes[1, 8:16, 1::2] = False
    link = f"gpio:?{data(8)}&a0=8&e1=9&e2=10"
    calls = await second_frame("PG12032LRS-DGB-H-Q", link, *map(Image.fromarray, stripes))
    writes = 2 + 60  # the page, the column, and a chip's share of the glass
    assert [strobes(gpio_states(calls), bit) for bit in (9, 10)] == [writes, writes]
    assert len(calls) == 2 * (2 * writes + 2)


_PROGRAM = """
import sys, anyio, lcmkit
from unittest import mock

def ioctl(fd, request, argument):
    if request == 0x0705:  # I2C_FUNCS
        argument.value = 1
    sent.append(request)

async def main(link):
    async with lcmkit.open_display("20x4", link) as lcd:
        await lcd.show("21.5°C, Привет")
        await lcd.refresh()

sent = []
with mock.patch("fcntl.ioctl", ioctl):
    for link in sys.argv[1:]:
        anyio.run(main, link)
        assert bool(sent) == link.startswith("i2c")
print(*{name.partition(".")[0] for name in sys.modules})
"""


@pytest.mark.parametrize(
    "links",
    [[], ["sim:"], pytest.param([f"i2c:{os.devnull}"], marks=pytest.mark.i2c)],
    ids=["import", "sim", "i2c"],
)
def test_character_displays_load_nothing_heavy(links):
    loaded = set(subprocess.check_output([sys.executable, "-c", _PROGRAM, *links]).split())
    assert b"lcmkit" in loaded
    assert not loaded & {b"numpy", b"PIL", b"bleak"}
