"""Other libraries, unchanged. Each function opens one, and returns its way to show a frame."""

import sys
from types import SimpleNamespace

import luma.lcd.device
import luma.led_matrix.device
import luma.oled.device
import RPLCD.i2c
import st7789
from luma.core.interface.parallel import bitbang_6800
from luma.core.interface.serial import i2c, noop, pcf8574, spi

from benchmarks import rpi_gpio
from benchmarks.setups import RS, SPI_HERTZ, STROBE, TEXT_I2C, data_lines
from benchmarks.texts import COUNTER_AT
from lcmkit._modules import MODULES


def rplcd(setup):
    return _whole_screens(_open_rplcd(setup))


def rplcd_field(setup):
    """RPLCD pays an instruction for each cell that it skips, so this app writes only the digits."""
    lcd = _open_rplcd(setup)
    row, column = COUNTER_AT
    shown = None

    def show(text):
        nonlocal shown
        line = text.split("\n")[row]
        if shown is None:
            _whole_screens(lcd)(text)
        else:
            start = column + (line[column] == shown[column])
            lcd.cursor_pos = row, start
            lcd.write_string(line[start:])
        shown = line

    return show


def luma_text(setup, **options):
    if setup is TEXT_I2C:
        bus = pcf8574(port=0, address=0x27, **options)
    else:
        bus = bitbang_6800(rpi_gpio, RS=RS, E=STROBE, PINS=data_lines(4))
    lcd = luma.lcd.device.hd44780(bus, 20, 4, backlight=_no_backlight)
    lcd.persist = True
    return lambda text: setattr(lcd, "text", text)


def luma_text_tuned(setup):
    """I2C is slow enough without its 50 µs pulse. On GPIO the chip would lose characters."""
    return luma_text(setup, pulse_time=0)


def luma_tft(setup):
    driver = getattr(luma.lcd.device, setup.module.partition("-")[0])
    bus = spi(gpio=rpi_gpio, bus_speed_hz=SPI_HERTZ, gpio_DC=RS, gpio_RST=None)
    lcd = driver(bus, 320, 240, backlight=_no_backlight)
    lcd.persist = True
    return lcd.display


def luma_oled(setup):
    module = MODULES[setup.module]
    if setup.template.startswith("i2c"):
        bus = i2c(port=0, address=0x3C)
    else:
        bus = spi(gpio=rpi_gpio, bus_speed_hz=setup.hertz, gpio_DC=RS, gpio_RST=None)
    options = {"bgr": True} if getattr(module, "bgr", False) else {}
    oled = getattr(luma.oled.device, setup.module.partition("-")[0])(bus, *module.size, **options)
    oled.persist = True
    return oled.display


def luma_matrix(setup):
    bus = spi(gpio=noop(), bus_speed_hz=setup.hertz)
    matrix = luma.led_matrix.device.max7219(bus, *MODULES[setup.module].size, block_orientation=-90)
    matrix.persist = True
    return matrix.display


def pimoroni(setup):
    rpi_gpio.setup(RS, rpi_gpio.OUT)
    dc = rpi_gpio.requests[RS], RS
    return st7789.ST7789(
        0, 0, dc, width=320, height=240, rotation=0, spi_speed_hz=SPI_HERTZ
    ).display


def _open_rplcd(setup):
    # With no automatic line breaks, it does not move the cursor after a row's last cell.
    options = {"charmap": "A00", "auto_linebreaks": False}
    if setup is TEXT_I2C:
        return RPLCD.i2c.CharLCD("PCF8574", 0x27, port=0, **options)
    sys.modules.update({"RPi": SimpleNamespace(GPIO=rpi_gpio), "RPi.GPIO": rpi_gpio})
    from RPLCD.gpio import CharLCD

    return CharLCD(rpi_gpio.BCM, RS, None, STROBE, data_lines(4), **options)


def _whole_screens(lcd):
    def show(text):
        for row, line in enumerate(text.split("\n")):
            lcd.cursor_pos = row, 0
            lcd.write_string(line)

    return show


def _no_backlight(on):
    pass
