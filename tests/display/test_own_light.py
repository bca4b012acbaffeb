"""On an OLED, the backlight means its brightness and its power. 81 CF is the usual contrast."""

import anyio
import pytest

from lcmkit import UnsupportedError, open_display, open_displays
from lcmkit._serve.served import ServedDisplay

pytestmark = pytest.mark.anyio


def contrast(lcd):
    return round(lcd.emulator.contrast * 255)


async def test_it_is_dimmed_darkened_and_lit_again_through_a_fault_and_a_refresh():
    async with open_display("ssd1306-128x64", "sim:i2c:") as lcd:
        await lcd.show("Hello")
        picture = lcd.emulator.pixels()
        await lcd.set_backlight(1 / 3)
        lcd.emulator.inject("power-loss")
        await lcd.refresh()
        assert (contrast(lcd), lcd.emulator.pixels()) == (0xCF // 3, picture)
        await lcd.set_backlight(False)
        await lcd.refresh()
        assert (lcd.emulator.is_on, lcd.glass.pixels().getbbox()) == (False, None)
        await lcd.set_backlight(True)
        assert (contrast(lcd), lcd.emulator.pixels()) == (0xCF, picture)
        await lcd.set_power(False)
        await lcd.set_backlight(0.5)
        assert not lcd.emulator.is_on


async def test_a_files_contrast_is_its_full_brightness_and_it_times_out(tmp_path):
    (path := tmp_path / "d.toml").write_text(
        'version = 1\n[displays.a]\nmodule = "sh1106-128x64"\ncontrast = 0.4\nbacklight_timeout = 9'
    )
    async with open_displays(path) as displays:
        lcd = displays["a"]
        await ServedDisplay("a", lcd).set_backlight(0.5)
        assert contrast(lcd) == 51
        await anyio.sleep(10)
        assert not lcd.emulator.is_on
        await lcd.emulator.press("up")
        assert (lcd.emulator.is_on, contrast(lcd)) == (True, 51)


async def test_a_character_oled_is_only_switched():
    async with open_display("ws0010-16x2", "sim:gpio:?rs=1&e=2&data=3,4,5,6") as lcd:
        await lcd.set_backlight(False)
        assert not lcd.emulator.is_on
        with pytest.raises(UnsupportedError, match="only be switched"):
            await lcd.set_backlight(0.5)


async def test_a_last_text_stays_readable_though_the_exit_is_dark():
    async with open_display("ssd1306-128x32", exit_text="Stopped", exit_dark=True) as lcd:
        pass
    assert lcd.emulator.pixels().getbbox()
