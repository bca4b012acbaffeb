"""How to test your own app on the emulator. Set LCD_LINK to emulate your own wiring.

pytest examples/test_thermostat.py
"""

import os

import pytest

import lcmkit
from lcmkit.emulator import Emulator

pytestmark = pytest.mark.anyio


async def report(lcd: lcmkit.Display, degrees: float) -> None:
    """The app under test."""
    frost = degrees < 3
    await lcd.show(f"Outside {degrees:.1f}°C\n{'Frost warning' if frost else ''}")
    await lcd.set_backlight(frost)


@pytest.fixture
def anyio_backend():
    return "asyncio"


@pytest.fixture
def emulator():
    return Emulator("16x2", os.environ.get("LCD_LINK", "i2c:/dev/i2c-1?addr=0x27"))


async def test_a_mild_day_leaves_the_light_off(emulator):
    async with lcmkit.open_display("16x2", emulator) as lcd:
        await report(lcd, 21.5)
    assert emulator.shows("Outside 21.5°C")
    assert emulator.backlight == 0
    assert emulator.violations == []


async def test_a_warning_outlasts_a_pulled_cable(emulator):
    async with lcmkit.open_display("16x2", emulator) as lcd:
        emulator.unplug()
        emulator.plug()
        await report(lcd, -2)
    assert emulator.shows("Outside -2.0°C\nFrost warning")
    assert emulator.backlight == 1
