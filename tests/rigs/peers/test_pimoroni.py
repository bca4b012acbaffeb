"""Pimoroni's st7789 on the emulator. Needs `pip install st7789`, which compiles spidev."""

from types import SimpleNamespace

import numpy as np
import pytest

from lcmkit.emulator import Emulator
from tests.emulator.bench import RpiGpio, SpiDev, rules_broken

pytestmark = pytest.mark.rig


@pytest.mark.parametrize(
    ("module", "width", "height", "left", "top"),
    [
        ("st7789-240x240", 240, 240, 0, 0),
        ("st7789-240x320", 320, 240, 0, 0),
        ("st7789-135x240", 240, 135, 40, 53),
    ],
)
def test_its_picture_arrives(monkeypatch, module, width, height, left, top):
    import st7789

    emulator = Emulator(module, "spi:?dc=0&clock=4000000")
    gpio = RpiGpio(emulator)
    lines = SimpleNamespace(set_value=lambda pin, level: gpio.output(pin, level.value))
    monkeypatch.setattr(st7789.gpiodevice, "get_pin", lambda pin, *_: (lines, pin))
    monkeypatch.setattr(st7789.spidev, "SpiDev", lambda *_: SpiDev(emulator))
    monkeypatch.setattr(st7789, "time", SimpleNamespace(sleep=emulator._clock.advance))

    lcd = st7789.ST7789(
        0, 0, dc=1, width=width, height=height, rotation=0, offset_left=left, offset_top=top
    )
    picture = np.random.default_rng(0).integers(0, 256, (height, width, 3), np.uint8)
    lcd.display(picture)

    rgb565 = np.array([0xF8, 0xFC, 0xF8])
    assert np.array_equal(np.asarray(emulator.pixels()) & rgb565, np.rot90(picture, -1) & rgb565)
    # It switches the display on straight after Sleep Out, with the RAM unwritten.
    assert rules_broken(emulator) == {
        "The wait after Sleep In or Sleep Out",
        "The glass showed RAM that",
    }
