"""How to test your own app on the emulator, with the fixtures that lcmkit gives pytest.

pytest examples/test_thermostat.py
"""

import pytest

import lcmkit

# The marker names the module and the wiring to emulate.
pytestmark = [pytest.mark.anyio, pytest.mark.lcmkit("16x2", "i2c:/dev/i2c-1?addr=0x27")]


async def report(lcd: lcmkit.Display, degrees: float) -> None:
    """The app under test."""
    frost = degrees < 3
    await lcd.show(f"Outside {degrees:.1f}°C\n{'Frost warning' if frost else ''}")
    await lcd.set_backlight(frost)


@pytest.fixture
def anyio_backend():
    return "asyncio"


async def test_a_mild_day_leaves_the_light_off(lcd):
    await report(lcd, 21.5)
    assert lcd.emulator.shows("Outside 21.5°C")
    assert lcd.emulator.backlight == 0


async def test_a_warning_outlasts_a_pulled_cable(lcd):
    lcd.emulator.unplug()
    lcd.emulator.plug()
    await report(lcd, -2)
    assert lcd.emulator.shows("Outside -2.0°C\nFrost warning")
    assert lcd.emulator.backlight == 1
