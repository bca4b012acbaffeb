"""The manual's table of rotations, against what luma and Pimoroni's st7789 really send."""

import re
from pathlib import Path
from types import SimpleNamespace

import luma.core.device
import luma.core.interface.serial
import luma.lcd.device
import numpy as np
import pytest
from PIL import Image

from lcmkit import open_display
from lcmkit.emulator import Emulator
from tests.emulator.bench import RpiGpio, SpiDev

pytestmark = [pytest.mark.rig, pytest.mark.anyio]

MODULE, LINK = "st7789-240x240", "spi:?dc=0&clock=4000000"
MANUAL = Path(__file__).parents[3] / "docs" / "migrating.md"
PICTURE = Image.fromarray(np.random.default_rng(0).integers(0, 256, (240, 240, 3), np.uint8) & 0xF8)


def by_luma(monkeypatch, emulator, rotate):
    for part in (luma.core.device, luma.lcd.device, luma.core.interface.serial):
        monkeypatch.setattr(part, "sleep", emulator._clock.advance)
    monkeypatch.setattr(luma.core.device, "atexit", SimpleNamespace(register=lambda _: None))
    spi = luma.core.interface.serial.spi(
        SpiDev(emulator), RpiGpio(emulator), gpio_DC=1, gpio_RST=None
    )
    luma.lcd.device.st7789(spi, 240, 240, rotate, backlight=lambda _: None).display(PICTURE)


def by_pimoroni(monkeypatch, emulator, rotation):
    import st7789

    gpio = RpiGpio(emulator)
    lines = SimpleNamespace(set_value=lambda pin, level: gpio.output(pin, level.value))
    monkeypatch.setattr(st7789.gpiodevice, "get_pin", lambda pin, *_: (lines, pin))
    monkeypatch.setattr(st7789.spidev, "SpiDev", lambda *_: SpiDev(emulator))
    monkeypatch.setattr(st7789, "time", SimpleNamespace(sleep=emulator._clock.advance))
    st7789.ST7789(0, 0, dc=1, rotation=rotation).display(PICTURE)


@pytest.mark.parametrize("rotate", [0, 90, 180, 270])
async def test_the_same_picture_reaches_the_glass(monkeypatch, rotate):
    row = re.search(rf"(?m)^\| {rotate} \| (\d) \| (\d+) \|$", MANUAL.read_text("utf-8"))
    ours = Emulator(MODULE, LINK)
    async with open_display(MODULE, ours, rotate=rotate) as lcd:
        await lcd.show(PICTURE)
    for peer, setting in zip((by_luma, by_pimoroni), row.groups(), strict=True):
        theirs = Emulator(MODULE, LINK)
        theirs._clock.advance(1)
        peer(monkeypatch, theirs, int(setting))
        assert np.array_equal(np.asarray(theirs.pixels()) >> 3, np.asarray(ours.pixels()) >> 3)
