"""luma's OLED, LCD and TFT drivers, run unchanged on the emulated chips."""

from dataclasses import replace
from types import SimpleNamespace

import luma.core.device
import luma.core.interface.serial as serial
import luma.lcd.device as lcd
import luma.led_matrix.device as matrix
import luma.oled.device as oled
import numpy as np
import pytest
from PIL import Image

from lcmkit._modules import MODULES
from lcmkit.emulator import Emulator
from tests.emulator.bench import RpiGpio, SpiDev, rules_broken

SHOWS_NOISE = "The glass showed RAM that"


@pytest.fixture
def connect(monkeypatch):
    """Gives an emulator, and luma's interface to it."""

    def make(module, bus):
        emulator = Emulator(module, "i2c:" if bus == "i2c" else "spi:?dc=0&reset=1")
        for part in serial, lcd:
            monkeypatch.setattr(part, "sleep", emulator._clock.advance)
        monkeypatch.setattr(luma.core.device, "atexit", SimpleNamespace(register=lambda _: None))
        emulator._clock.advance(0.3)  # from power-on
        if bus == "i2c":

            def write(_address, control, data):
                emulator._hardware.write(bytes([control, *data]))

            return emulator, serial.i2c(bus=SimpleNamespace(write_i2c_block_data=write))
        times = {"reset_hold_time": 1e-3, "reset_release_time": 0.15}
        spi = serial.spi(SpiDev(emulator), RpiGpio(emulator), gpio_DC=1, gpio_RST=2, **times)
        return emulator, spi

    return make


def draw_dots(device):
    dots = np.random.default_rng(0).random(device.size[::-1]) < 0.5
    device.display(Image.fromarray(dots))
    return dots


@pytest.mark.parametrize("bus", ["i2c", "spi"])
@pytest.mark.parametrize(
    "name",
    [
        *(f"ssd1306-{size}" for size in ("128x64", "128x32", "96x16", "64x48", "64x32")),
        *("ssd1309-128x64", "ssd1315-128x64", "sh1106-128x64", "sh1107-128x128", "sh1107-64x128"),
    ],
)
def test_oleds(connect, name, bus):
    emulator, interface = connect(name, bus)
    device = getattr(oled, name.split("-")[0])(interface, *emulator.module.size)
    dots = draw_dots(device)
    assert np.array_equal(emulator.pixels(), dots)
    device.contrast(51)
    assert (emulator.contrast, emulator.violations) == (0.2, [])
    device.hide()
    assert not np.asarray(emulator.pixels()).any()


@pytest.mark.parametrize(
    ("glass", "driver", "height"),
    [
        ("sh1106-128x64", oled.ssd1306, 64),
        ("ssd1306-128x64", oled.sh1106, 64),
        ("ssd1306-128x64", oled.ssd1306, 32),
    ],
)
def test_the_driver_of_other_glass_fails_as_it_does_for_users(connect, glass, driver, height):
    emulator, interface = connect(glass, "i2c")
    dots = draw_dots(driver(interface, 128, height))
    assert not np.array_equal(np.asarray(emulator.pixels())[:height], dots)


@pytest.mark.parametrize(
    ("name", "driver", "turns", "broken"),
    [
        ("st7567-128x64-jlx", lcd.st7567, 0, {SHOWS_NOISE}),
        ("st7567-128x64", lcd.st7567, 2, {SHOWS_NOISE}),
        ("uc1701-128x64", lcd.uc1701x, 2, set()),
    ],
)
def test_lcds(connect, name, driver, turns, broken):
    """luma has A1 and C0, which is half a turn from the drivers of Pimoroni and Klipper."""
    emulator, interface = connect(name, "spi")
    dots = draw_dots(driver(interface, backlight=lambda _: None))
    assert np.array_equal(emulator.pixels(), ~np.rot90(dots, turns))
    assert rules_broken(emulator) == broken


HASTY = {"The wait after a reset", "The wait after Sleep In or Sleep Out"}


@pytest.mark.parametrize(
    ("name", "options", "turns", "broken"),
    [
        ("st7735-128x160", {}, 1, HASTY),
        ("st7735-128x160-green", {"h_offset": 1, "v_offset": 2, "bgr": True}, 1, HASTY),
        ("st7735-128x128", {"h_offset": 1, "v_offset": 2, "bgr": True}, 1, HASTY),
        ("st7735-80x160", {"h_offset": 1, "v_offset": 26, "bgr": True, "inverse": True}, 1, HASTY),
        ("st7735-80x160-tn", {"v_offset": 24}, 1, HASTY),
        ("ili9341-240x320", {}, -1, set()),
        ("ili9488-320x480", {}, -1, set()),
    ],
)
def test_tfts(connect, name, options, turns, broken):
    """luma draws in landscape: what Adafruit calls rotation 3 on an ST7735, and 1 on the others."""
    emulator, interface = connect(name, "spi")
    height, width = emulator.module.size
    driver = getattr(lcd, name.split("-")[0])
    device = driver(interface, width, height, backlight=lambda _: None, **options)
    picture = np.random.default_rng(0).integers(0, 256, (height, width, 3), np.uint8)
    device.display(Image.fromarray(picture))
    assert np.array_equal(np.asarray(emulator.pixels()) >> 2, np.rot90(picture, turns) >> 2)
    assert rules_broken(emulator) == broken


def test_an_ili9488_takes_no_16_bit_pixels(connect):
    emulator, interface = connect(replace(MODULES["ili9488-320x480"], height=8), "spi")
    for command, data in (0x3A, [0x55]), (0x2C, [0, 0]):
        interface.command(command)
        interface.data(data)
    emulator.pixels()
    assert "not 18-bit colour" in emulator.violations[0]


@pytest.mark.parametrize(
    ("name", "bus"),
    [("ssd1322-256x64", "spi"), ("ssd1327-128x128", "spi"), ("ssd1327-128x128", "i2c")],
)
def test_grey_oleds(connect, name, bus):
    emulator, interface = connect(name, bus)
    device = getattr(oled, name.split("-")[0])(interface, *emulator.module.size)
    levels = np.random.default_rng(0).integers(0, 16, device.size[::-1], np.uint8)
    device.display(Image.fromarray(levels * 17).convert("RGB"))
    # The SSD1322's own table gives level 1 no drive. To the SSD1327 luma sends 8 of the table's
    # 15 values, so the tenth is the 00 of its next command.
    levels[levels == (1 if name.startswith("ssd1322") else 10)] = 0
    assert np.array_equal(emulator.pixels(), levels * 17)
    device.contrast(51)
    assert (emulator.contrast, emulator.violations) == (0.2, [])
    device.hide()
    assert not np.asarray(emulator.pixels()).any()


@pytest.mark.parametrize("bgr", [True, False])
def test_the_colour_oled(connect, bgr):
    emulator, interface = connect(replace(MODULES["ssd1351-128x128"], bgr=bgr), "spi")
    picture = np.random.default_rng(0).integers(0, 256, (128, 128, 3), np.uint8)
    oled.ssd1351(interface, bgr=bgr).display(Image.fromarray(picture))
    assert np.array_equal(np.asarray(emulator.pixels()) >> 3, picture >> 3)
    assert emulator.violations == []


@pytest.mark.parametrize(
    ("name", "theirs", "ours"),
    [
        ("max7219-32x8", {"block_orientation": -90}, {}),
        ("max7219-32x16", {"block_orientation": -90}, {}),
        ("max7219-32x8", {"block_orientation": 0}, {"block_turn": 270}),
        ("max7219-32x8", {"block_orientation": 90}, {"block_turn": 180}),
        ("max7219-8x8", {"block_orientation": 180}, {"block_turn": 90}),
        (
            "max7219-32x8",
            {"block_orientation": 90, "blocks_arranged_in_reverse_order": True},
            {"block_turn": 180, "reverse_blocks": True},
        ),
    ],
)
def test_led_matrices(monkeypatch, name, theirs, ours):
    monkeypatch.setattr(luma.core.device, "atexit", SimpleNamespace(register=lambda _: None))
    emulator = Emulator(replace(MODULES[name], **ours), "spi:")
    device = matrix.max7219(
        serial.spi(SpiDev(emulator), serial.noop()), *emulator.module.size, **theirs
    )
    assert np.array_equal(draw_dots(device), emulator.pixels())
    device.contrast(51)
    assert (emulator.contrast, emulator.violations) == (0.2, [])
