"""The work that is compared, and what the wire allows."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from benchmarks import baselines, peers, pictures, rpi_gpio, stand_ins, texts
from benchmarks.setups import (
    ILI9341_SPI,
    MAX7219_SPI,
    MONO_GPIO,
    OLED_I2C,
    RS,
    SH1107_I2C,
    SPI_HERTZ,
    SSD1322_SPI,
    SSD1327_I2C,
    SSD1351_SPI,
    TEXT_GPIO,
    TEXT_I2C,
    TFT_GPIO,
    TFT_SPI,
    Setup,
)

_PIXELS = 240 * 320
_WINDOW_BYTES = 11
_BUSY_SECONDS = 61e-6  # an ST7066U at 190 kHz, with the address update
_CYCLE_SECONDS = 1e-6  # an SBN1661G


class Row(NamedTuple):
    title: str
    setup: Setup
    contents: Callable[[], list]
    rivals: dict[str, Callable]
    """A quick run takes only the first, so that is the one expected to be fastest."""
    limit: Callable[[], float]
    beside_thread: bool = False
    """Whether it is also timed beside a thread that computes, which takes a peer seconds."""


def _pcf8574(cells):
    """An address and the cells at four states each, and a state for each change of RS."""
    states = 4 * (1 + cells) + 2
    return (9 * (1 + states) + 2) / stand_ins.I2C_HERTZ


def _oled(size):
    """A window in one transaction, and the bytes in another."""
    return (9 * (2 + 6) + 2 + 9 * (2 + size) + 2) / stand_ins.OLED_HERTZ


def _spi(pixels):
    return 8 * (_WINDOW_BYTES + 2 * pixels) / SPI_HERTZ


def gpio_call():
    """What Python takes for a bare, prebuilt ioctl."""
    rpi_gpio.setup(RS, rpi_gpio.OUT)
    return min(map(rpi_gpio.time_bare_calls, [RS] * 5))


_TEXT = {"luma.lcd": peers.luma_text, "RPLCD": peers.rplcd}
_TUNED = {"luma.lcd, `pulse_time=0`": peers.luma_text_tuned}
_DIGITS = {"RPLCD, given only the digits": peers.rplcd_field}
_LUMA_OLED = {"luma.oled": peers.luma_oled}
_TFT = {"st7789": peers.pimoroni, "luma.lcd": peers.luma_tft}

ROWS = {
    "i2c-full": Row(
        "20x4, PCF8574 at 100 kHz, every cell", TEXT_I2C, texts.every_cell, _TUNED | _TEXT,
        limit=lambda: _pcf8574(80), beside_thread=True,
    ),
    "i2c-digits": Row(
        "20x4, PCF8574, one or two digits", TEXT_I2C, texts.counter, _TUNED | _TEXT | _DIGITS,
        limit=lambda: _pcf8574(1),
    ),
    "gpio-full": Row(
        "20x4, 4-bit GPIO, every cell", TEXT_GPIO, texts.every_cell, _TEXT,
        limit=lambda: 81 * _BUSY_SECONDS, beside_thread=True,
    ),
    "gpio-digits": Row(
        "20x4, 4-bit GPIO, one or two digits", TEXT_GPIO, texts.counter, _DIGITS | _TEXT,
        limit=lambda: 2 * _BUSY_SECONDS,
    ),
    "spi-full": Row(
        "ST7789, SPI at 40 MHz, every pixel", TFT_SPI, partial(pictures.every_pixel, 320, 240),
        _TFT, limit=lambda: _spi(_PIXELS), beside_thread=True,
    ),
    "spi-clock": Row(
        "ST7789, SPI, a clock and a bar", TFT_SPI, pictures.clock_and_bar, _TFT,
        limit=lambda: _spi(pictures.changed_pixels(pictures.clock_and_bar())),
        beside_thread=True,
    ),
    "ili9341-full": Row(
        "ILI9341, SPI at 40 MHz, every pixel", ILI9341_SPI, partial(pictures.every_pixel, 320, 240),
        {"luma.lcd": peers.luma_tft}, limit=lambda: _spi(_PIXELS),
    ),
    "ili9341-clock": Row(
        "ILI9341, SPI, a clock and a bar", ILI9341_SPI, pictures.clock_and_bar,
        {"luma.lcd": peers.luma_tft},
        limit=lambda: _spi(pictures.changed_pixels(pictures.clock_and_bar())),
    ),
    "oled-full": Row(
        "SSD1306, I2C at 400 kHz, every dot", OLED_I2C, pictures.every_dot,
        _LUMA_OLED, limit=lambda: _oled(128 * 8),
    ),
    "oled-clock": Row(
        "SSD1306, I2C, a clock", OLED_I2C, pictures.small_clock, _LUMA_OLED,
        limit=lambda: _oled(pictures.changed_bytes(pictures.small_clock())),
    ),
    "sh1107": Row(
        "SH1107, I2C at 400 kHz, every dot", SH1107_I2C, partial(pictures.every_dot, 128, 128),
        _LUMA_OLED, limit=lambda: _oled(128 * 16),
    ),
    "ssd1322": Row(
        "SSD1322, SPI at 8 MHz, every dot", SSD1322_SPI, partial(pictures.every_gray, 256, 64),
        _LUMA_OLED, limit=lambda: 4 * 256 * 64 / SSD1322_SPI.hertz,
    ),
    "ssd1327": Row(
        "SSD1327, I2C at 400 kHz, every dot", SSD1327_I2C, partial(pictures.every_gray, 128, 128),
        _LUMA_OLED, limit=lambda: _oled(64 * 128),
    ),
    "ssd1351": Row(
        "SSD1351, SPI at 16 MHz, every pixel", SSD1351_SPI, partial(pictures.every_pixel, 128, 128),
        _LUMA_OLED, limit=lambda: 16 * 128 * 128 / SSD1351_SPI.hertz,
    ),
    "max7219": Row(
        "MAX7219, SPI at 1 MHz, every dot", MAX7219_SPI, partial(pictures.every_dot, 32, 8),
        {"luma.led_matrix": peers.luma_matrix}, limit=lambda: 8 * 4 * 16 / MAX7219_SPI.hertz,
    ),
    "tft-gpio": Row(
        "ST7789, 16-bit GPIO, every pixel", TFT_GPIO, partial(pictures.every_pixel, 240, 320),
        {"`set_values`": baselines.tft}, limit=lambda: 2 * _PIXELS * gpio_call(),
    ),
    "marquee": Row(
        "PG12032, GPIO, a marquee step", MONO_GPIO, pictures.marquee,
        {"`set_values`": baselines.mono}, limit=lambda: 2 * (2 + 60) * _CYCLE_SECONDS,
    ),
}  # fmt: skip
