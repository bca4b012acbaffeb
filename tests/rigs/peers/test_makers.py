"""The drivers of Adafruit, Seeed, SparkFun and others on the emulator. `nox -s peers` gets them."""

from dataclasses import replace
from importlib import import_module
from unittest.mock import MagicMock

import numpy as np
import pytest
from PIL import Image

from lcmkit._modules import MODULES
from tests.emulator.bench import RpiGpio

pytestmark = pytest.mark.rig


class Pin:
    def __init__(self, emulator, line):
        self._gpio, self._pin = RpiGpio(emulator), line + 1

    def switch_to_output(self, value):
        self._gpio.output(self._pin, value)

    value = property(fset=switch_to_output)


def spi_bus(emulator):
    def write(data):
        emulator._hardware.clock_out(bytes(data))
        if (
            bytes(data) == b"\x01"
        ):  # Adafruit leaves out the 5 ms that the sheets want after a reset
            emulator._clock.advance(0.005)

    return MagicMock(write=write)


def i2c_writer(emulator):
    def write(_address, *parts):
        emulator._hardware.write(bytes(np.hstack(parts).tolist()))

    return write


@pytest.mark.parametrize(
    ("module", "driver", "options"),
    [
        ("gc9a01-240x240", "gc9a01a.GC9A01A", {}),
        ("ili9341-240x320", "ili9341.ILI9341", {}),
        # The arguments of Adafruit's examples for these boards, which show that they are upright.
        (
            "mini-pitft-1.14",
            "st7789.ST7789",
            {"width": 135, "height": 240, "x_offset": 53, "y_offset": 40, "rotation": 90},
        ),
        ("mini-pitft-1.3", "st7789.ST7789", {"height": 240, "y_offset": 80, "rotation": 180}),
        ("tft-bonnet", "st7789.ST7789", {"height": 240, "y_offset": 80, "rotation": 180}),
    ],
)
def test_adafruits_tfts(emulate, module, driver, options):
    emulator = emulate(module, "spi:?dc=0&reset=1")
    file, name = driver.split(".")
    make = getattr(import_module(f"adafruit_rgb_display.{file}"), name)
    tft = make(spi_bus(emulator), Pin(emulator, 0), None, Pin(emulator, 1), **options)
    width, height = emulator.pixels().size
    picture = np.random.default_rng(0).integers(0, 256, (height, width, 3), np.uint8)
    tft.image(Image.fromarray(picture))
    assert np.array_equal(np.asarray(emulator.pixels()) >> 3, picture >> 3)


def draw_dots(display):
    dots = np.random.default_rng(0).random((display.height, display.width)) < 0.5
    for y, x in np.argwhere(dots).tolist():
        display.pixel(x, y, 1)
    display.show()
    return dots


def test_adafruits_st7565(emulate):
    emulator = emulate("st7565-128x64", "spi:?dc=0&reset=1")
    make = import_module("adafruit_st7565").ST7565
    dots = draw_dots(make(spi_bus(emulator), Pin(emulator, 0), None, Pin(emulator, 1), contrast=21))
    assert np.array_equal(emulator.pixels(), ~dots)
    assert emulator.contrast == 1 / 3


@pytest.mark.parametrize("size", ["128x64", "128x32", "72x40", "64x48"])
def test_adafruits_ssd1306_with_a_control_byte_before_each_command(emulate, size):
    emulator = emulate(f"ssd1306-{size}", "i2c:")
    bus = MagicMock(writeto=lambda _address, data, **_: emulator._hardware.write(bytes(data)))
    dots = draw_dots(import_module("adafruit_ssd1306").SSD1306_I2C(*emulator.module.size, bus))
    assert np.array_equal(emulator.pixels(), dots)


def test_seeeds_grove_lcd(emulate, monkeypatch):
    emulator = emulate("aip31068-16x2", "i2c:")
    driver = import_module("grove.display.jhd1802")
    write = i2c_writer(emulator)
    monkeypatch.setattr(driver, "Bus", lambda: MagicMock(write_byte=write, write_byte_data=write))
    lcd = driver.JHD1802()  # its Function Set asks for four data lines, which I2C ignores
    lcd.write("Hello")
    lcd.setCursor(1, 3)
    lcd.write("Grove")
    assert (emulator.text, emulator.violations) == ("Hello\n   Grove", [])


def test_lcd_st7032(emulate, monkeypatch):
    emulator = emulate(
        replace(MODULES["st7032-16x2"], oscillator=380_000), "i2c:"
    )  # its waits are short
    driver, smbus = import_module("lcd_st7032.lcd_7032"), MagicMock()
    smbus.SMBus().__enter__().write_byte_data = i2c_writer(emulator)
    monkeypatch.setattr(driver, "smbus", smbus)
    lcd = driver.ST7032()
    lcd.write("Hello")
    lcd.setCursor(1, 3)
    lcd.write("ST7032")
    lcd.setcontrast(42)
    assert (emulator.text, emulator.violations) == ("Hello\n   ST7032", [])
    assert emulator.contrast == 2 / 3


def test_sparkfuns_qwiic_serlcd(emulate):
    emulator = emulate("20x4", "i2c:?backpack=openlcd")
    write = i2c_writer(emulator)
    bus = MagicMock(writeCommand=write, writeByte=write, writeBlock=write)
    lcd = import_module("qwiic_serlcd").QwiicSerlcd(i2c_driver=bus)
    lcd.clearScreen()
    lcd.setCursor(2, 3)
    lcd.print("Qwiic")
    lcd.setFastBacklight(255, 0, 51)
    assert (emulator.text, emulator.violations) == ("\n\n\n  Qwiic", [])
    assert emulator.backlight_color == (255, 0, 51)
