"""The work that is compared, what the wire allows, and the goals."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from benchmarks import baselines, peers, pictures, rpi_gpio, stand_ins, texts
from benchmarks.setups import (
    MONO_GPIO,
    RS,
    SPI_HERTZ,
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
    goal: float
    """Times as fast as the fastest rival."""
    most_over_limit: float | None = None


def _pcf8574(cells):
    """An address and the cells at four states each, and a state for each change of RS."""
    states = 4 * (1 + cells) + 2
    return (9 * (1 + states) + 2) / stand_ins.I2C_HERTZ


def _spi(pixels):
    return 8 * (_WINDOW_BYTES + 2 * pixels) / SPI_HERTZ


def gpio_call():
    """What Python takes for a bare, prebuilt ioctl."""
    rpi_gpio.setup(RS, rpi_gpio.OUT)
    return min(map(rpi_gpio.time_bare_calls, [RS] * 5))


_TEXT = {"luma.lcd": peers.luma_text, "RPLCD": peers.rplcd}
_TUNED = {"luma.lcd, `pulse_time=0`": peers.luma_text_tuned}
_DIGITS = {"RPLCD, given only the digits": peers.rplcd_field}
_TFT = {"st7789": peers.pimoroni, "luma.lcd": peers.luma_tft}

ROWS = {
    "i2c-full": Row(
        "20x4, PCF8574 at 100 kHz, every cell", TEXT_I2C, texts.every_cell, _TUNED | _TEXT,
        limit=lambda: _pcf8574(80), goal=4.7, most_over_limit=1.1,
    ),
    "i2c-digits": Row(
        "20x4, PCF8574, one or two digits", TEXT_I2C, texts.counter, _TUNED | _TEXT | _DIGITS,
        limit=lambda: _pcf8574(1), goal=3,
    ),
    "gpio-full": Row(
        "20x4, 4-bit GPIO, every cell", TEXT_GPIO, texts.every_cell, _TEXT,
        limit=lambda: 81 * _BUSY_SECONDS, goal=3.2,
    ),
    "gpio-digits": Row(
        "20x4, 4-bit GPIO, one or two digits", TEXT_GPIO, texts.counter, _DIGITS | _TEXT,
        limit=lambda: 2 * _BUSY_SECONDS, goal=2,
    ),
    "spi-full": Row(
        "240x320, SPI at 40 MHz, every pixel", TFT_SPI, partial(pictures.every_pixel, 320, 240),
        _TFT, limit=lambda: _spi(_PIXELS), goal=1.08,
    ),
    "spi-clock": Row(
        "240x320, SPI, a clock and a bar", TFT_SPI, pictures.clock_and_bar, _TFT,
        limit=lambda: _spi(pictures.changed_pixels(pictures.clock_and_bar())), goal=18,
    ),
    "tft-gpio": Row(
        "240x320, 16-bit GPIO, every pixel", TFT_GPIO, partial(pictures.every_pixel, 240, 320),
        {"`set_values`": baselines.tft}, limit=lambda: 2 * _PIXELS * gpio_call(), goal=3,
    ),
    "marquee": Row(
        "PG12032, GPIO, a marquee step", MONO_GPIO, pictures.marquee,
        {"`set_values`": baselines.mono}, limit=lambda: 2 * (2 + 60) * _CYCLE_SECONDS, goal=5,
    ),
}  # fmt: skip
