"""Drivers that others wrote, run unchanged on the emulator. Their sleeps become chip time."""

import importlib
import sys
from types import SimpleNamespace

import luma.core.device
import luma.core.interface.parallel
import luma.core.interface.serial
import luma.lcd.device
import numpy as np
import pytest
import RPLCD.common
import RPLCD.i2c
from PIL import Image

from lcmkit._modules import CharacterModule
from lcmkit.emulator import Emulator
from tests.emulator.bench import RpiGpio, SpiDev, rules_broken

# Both peers time their waits for the chip's typical clock.
TYPICAL_20X4 = CharacterModule(columns=20, rows=4, oscillator=270_000)
ROWS = ["First row", "Second row", "Third, to the margin", "30°C äöü"]
ARROW = (0x04, 0x0E, 0x15, 0x04, 0x04, 0x05, 0x06, 0x1D)


class SmBus:
    def __init__(self, emulator):
        self.core = emulator._hardware

    def write_byte(self, _address, *values):
        self.core.write(bytes(values))

    write_byte_data = write_byte


def gpio_link(width):
    return f"gpio:?data={','.join(map(str, range(width)))}&rs={width}&e={width + 1}"


@pytest.fixture
def emulate(monkeypatch):
    def make(module, link, *, haste=1):
        emulator = Emulator(module, link)
        emulator._clock.advance(1)  # Python takes a while to start

        def sleep(seconds):
            emulator._clock.advance(seconds / haste)

        monkeypatch.setattr(RPLCD.common, "time", SimpleNamespace(sleep=sleep))
        interface = luma.core.interface
        for part in (luma.core.device, luma.lcd.device, interface.parallel, interface.serial):
            monkeypatch.setattr(part, "sleep", sleep)
        monkeypatch.setattr(luma.core.device, "atexit", SimpleNamespace(register=lambda _: None))
        return emulator

    return make


@pytest.fixture
def rplcd_on_gpio(monkeypatch):
    def make(emulator, width):
        gpio = RpiGpio(emulator)
        monkeypatch.setitem(sys.modules, "RPi", SimpleNamespace(GPIO=gpio))
        monkeypatch.setitem(sys.modules, "RPi.GPIO", gpio)
        driver = importlib.import_module("RPLCD.gpio")
        monkeypatch.setattr(driver, "GPIO", gpio)
        data = list(range(1, width + 1))
        return driver.CharLCD(gpio.BCM, width + 1, None, width + 2, data, charmap="A00")

    return make


def check_rplcd(lcd, emulator):
    lcd.write_string("\r\n".join(ROWS))
    assert emulator.text == "\n".join(ROWS)
    lcd.create_char(2, ARROW)
    lcd.cursor_pos = (1, 12)
    lcd.write_string("\x02")
    lcd.cursor_mode = "line"
    cell = ~np.asarray(emulator.pixels())[8:16, 60:65]
    assert tuple(cell @ [16, 8, 4, 2, 1]) == ARROW
    assert emulator.cursor == (13, 1, True, False)
    lcd.shift_display(-1)
    assert emulator.rows[0] == "irst row".ljust(19) + "T"
    lcd.clear()
    assert emulator.text == "\n\n\n"


@pytest.mark.parametrize("width", [4, 8])
def test_rplcd_on_gpio(emulate, rplcd_on_gpio, width):
    emulator = emulate(TYPICAL_20X4, gpio_link(width))
    check_rplcd(rplcd_on_gpio(emulator, width), emulator)
    assert emulator.violations == []


@pytest.mark.parametrize(
    ("expander", "link"),
    [
        ("PCF8574", "i2c:"),
        ("MCP23008", "i2c:?board=mcp23008"),
        ("MCP23017", "i2c:?board=mcp23017&rs=9&e=10&data=11,12,13,14&backlight=15"),
    ],
)
def test_rplcd_on_i2c(emulate, monkeypatch, expander, link):
    emulator = emulate(TYPICAL_20X4, link)
    monkeypatch.setattr(RPLCD.i2c, "SMBus", lambda _: SmBus(emulator))
    lcd = RPLCD.i2c.CharLCD(expander, 0x27, {"gpio_bank": "B"}, charmap="A00")
    check_rplcd(lcd, emulator)
    assert (emulator.backlight, emulator.violations) == (1, [])
    lcd.backlight_enabled = False
    assert emulator.backlight == 0


def test_rplcd_made_too_fast_is_caught(emulate, rplcd_on_gpio):
    emulator = emulate(TYPICAL_20X4, gpio_link(8), haste=5)
    rplcd_on_gpio(emulator, 8).write_string(ROWS[0])
    assert ROWS[0] not in emulator.text
    assert "came while the chip was busy" in emulator.violations[0]


@pytest.mark.parametrize("bus", [4, 8, "i2c"])
def test_luma_hd44780(emulate, bus):
    emulator = emulate(TYPICAL_20X4, "i2c:" if bus == "i2c" else gpio_link(bus))
    if bus == "i2c":
        interface = luma.core.interface.serial.pcf8574(bus=SmBus(emulator), address=0x27)
    else:
        pins = {"RS": bus + 1, "E": bus + 2, "PINS": list(range(1, bus + 1))}
        interface = luma.core.interface.parallel.bitbang_6800(RpiGpio(emulator), **pins)
    lcd = luma.lcd.device.hd44780(interface, 20, 4, backlight=lambda _: None)
    lcd.text = "\n".join(ROWS[:3])
    assert (emulator.text, emulator.violations) == ("\n".join(ROWS[:3]) + "\n", [])


def test_luma_st7789_in_18_bit_colour(emulate):
    emulator = emulate("st7789-240x320", "spi:?dc=0&reset=1")
    interface = luma.core.interface.serial.spi(
        SpiDev(emulator),
        RpiGpio(emulator),
        gpio_DC=1,
        gpio_RST=2,
        reset_hold_time=1e-3,
        reset_release_time=0.15,
    )
    lcd = luma.lcd.device.st7789(interface, 320, 240, backlight=lambda _: None)
    picture = np.random.default_rng(0).integers(0, 256, (240, 320, 3), np.uint8)
    lcd.display(Image.fromarray(picture))
    # luma's MADCTL 70 is the landscape that libraries call rotation 1: a quarter turn clockwise.
    assert np.array_equal(np.asarray(emulator.pixels()) >> 2, np.rot90(picture, -1) >> 2)
    # It switches the display on straight after Sleep Out, and clears the RAM only then.
    assert rules_broken(emulator) == {
        "The wait after Sleep In or Sleep Out",
        "The glass showed RAM that",
    }
