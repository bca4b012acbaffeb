"""The backlight while a display opens, as the emulated module sees it through real transports."""

import pytest

from lcmkit import LinkState, open_display
from lcmkit.emulator import Emulator, Fault

pytestmark = pytest.mark.anyio

TFT = "st7789-135x240"


def watch(glass):
    """For each time that the light is set: its level, and whether the glass is on by then."""
    circuit, seen = glass._hardware.circuit, []

    class Watched(type(circuit)):
        def __setattr__(self, name, value):
            if name == "backlight" and value != self.backlight:
                seen.append((value, self.chips[0].is_on))
            super().__setattr__(name, value)

    circuit.__class__ = Watched
    return seen


@pytest.mark.parametrize(
    ("module", "wiring"),
    [
        pytest.param("16x2", "i2c:", marks=pytest.mark.i2c),
        pytest.param("16x2", "i2c:?board=adafruit-rgb", marks=pytest.mark.i2c),
        pytest.param("16x2", "gpio:?rs=1&e=2&data=3,4,5,6&backlight=7", marks=pytest.mark.gpio),
        pytest.param(TFT, "spi:?dc=25&backlight=18&backlight_active=low", marks=pytest.mark.spi),
        ("16x2", "serial:?backpack=bridge"),
    ],
)
async def test_a_display_that_starts_dark_never_lights(kernel, module, wiring):
    glass = Emulator(module, wiring)
    link = glass if "bridge" in wiring else kernel.attach(glass)
    async with open_display(module, link, backlight=False):
        seen = watch(glass)
    async with open_display(module, link, backlight=False) as lcd:
        await lcd.show("Night")
    assert (seen, glass.backlight) == ([], 0)


async def test_a_dark_display_stays_dark_through_a_fault():
    async with open_display("16x2", "sim:i2c:?board=mcp23008") as lcd:
        await lcd.set_backlight(False)
        seen = watch(lcd.emulator)
        lcd.emulator.inject(Fault.BOARD_RESTART)
        lcd.emulator.inject(Fault.BUS_ERROR)
        await lcd.show("Night")
        assert (lcd.state, seen) == (LinkState.UP, [])


@pytest.mark.spi
@pytest.mark.parametrize("light", ["backlight=18", "pwm=0,0"])
async def test_a_tfts_light_comes_on_after_its_picture(kernel, light):
    glass = Emulator(TFT, f"spi:?dc=25&reset=24&{light}")
    seen = watch(glass)
    async with open_display(TFT, glass if "pwm" in light else kernel.attach(glass)):
        pass
    assert seen == [(0, False), (1, True)]
