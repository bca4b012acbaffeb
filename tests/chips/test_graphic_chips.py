"""OLEDs, page-addressed LCDs and TFTs, through a display. Others' drivers judge the emulator."""

import re
from dataclasses import replace
from itertools import product

import pytest
from PIL import Image, ImageChops, ImageDraw, ImageOps

from lcmkit import InputError, open_display
from lcmkit._diagnostics.cards import make_card
from lcmkit._modules import MODULES
from lcmkit.emulator import Emulator
from lcmkit.widgets import Menu
from lcmkit_protocols import COMMAND, Run, Write
from tests.support.pictures import same, scribble

pytestmark = pytest.mark.anyio

OFF_CENTRE = ["sh1106-128x64", "st7565-128x32", "st7735-128x128", "st7789-135x240"]
PAGED = ["ssd1306-128x32", "ssd1309-128x64", "sh1106-128x64", "st7567-128x64-jlx"]


def instructions(emulator):
    return bytes(entry.value for entry in emulator.log if entry.kind == "instruction")


@pytest.mark.parametrize("name", OFF_CENTRE)
@pytest.mark.parametrize("mirror", [False, True])
async def test_every_rotation_stays_on_the_glass(name, mirror):
    """The emulated panel is not mirrored, so a driver that takes it to be shows mirror writing."""
    module = replace(MODULES[name], mirror=mirror)
    for rotate in 0, 90, 180, 270:
        glass = Emulator(name)
        async with open_display(module, glass, rotate=rotate) as lcd:
            await lcd.show(picture := scribble(module, lcd.size, rotate))
        upright = picture.rotate(-rotate, expand=True)
        assert same(glass.pixels(), ImageOps.mirror(upright) if mirror else upright)
        assert glass.violations == []


@pytest.mark.parametrize("name", ["sh1106-128x64", "st7735-128x128"])
async def test_a_mirrored_panel_reads_right_once_it_is_described_so(name):
    async with open_display(replace(MODULES[name], mirror=True)) as lcd:
        await lcd.show(picture := scribble(lcd.module, lcd.size, 0))
        assert same(lcd.emulator.pixels(), picture)


async def test_on_an_oled_text_is_lit_and_transparency_is_dark():
    async with open_display("ssd1306-128x32") as lcd:
        await lcd.show("|")
        left, _, right, bottom = lcd.emulator.pixels().getbbox()
        assert (right - left, bottom <= 8) == (1, True)
        await lcd.show(Image.new("RGBA", lcd.size, (255, 255, 255, 0)))
        assert lcd.emulator.pixels().getbbox() is None


async def test_one_dot_costs_an_address_and_a_byte():
    async with open_display("sh1106-128x64") as lcd:
        await lcd.show(picture := Image.new("1", lcd.size))
        lcd.emulator.log.clear()
        picture.putpixel((30, 21), 1)
        await lcd.show(picture)
    # Page 2, column 32 of the RAM's 132, and bit 5.
    assert [entry.value for entry in lcd.emulator.log] == [0xB2, 0x00, 0x12, 0x20]


@pytest.mark.parametrize("name", PAGED)
async def test_contrast_and_sleep_outlast_a_refresh(name):
    async with open_display(name) as lcd:
        glass = lcd.emulator
        await lcd.show(picture := scribble(lcd.module, lcd.size, 0))
        await lcd.set_contrast(1 / 3)
        await lcd.set_power(False)
        glass.log.clear()
        await lcd.refresh()
        assert (glass.contrast, glass.is_on) == (1 / 3, False)
        assert instructions(glass).count(0x81) == 1  # never the usual contrast for a moment
        await lcd.set_power(True)
        assert same(glass.pixels(), picture)


@pytest.mark.parametrize("name", PAGED)
def test_a_refreshs_steps_mend_any_stray_command(name):
    """From power-on and another addressing mode: each code alone, and with parameters."""
    module = replace(MODULES[name], width=4, height=16)
    glass, controller = Emulator(module), module.controller(module._glass())
    [chip] = glass._circuit.chips
    runs = [Run(0, 0, b"\x01\x02\x03\x04"), Run(0, 1, b"\x80\x00\x00\x10")]
    steps = [*controller.resync_dark(), *controller.write(runs), *controller.scroll(0)]
    steps += controller.power(True)
    for code, parameters in product(range(256), [b"", b"\x04\x01"]):
        chip.power_on()
        glass._clock.advance(1)
        for write in Write(COMMAND, bytes([0x20, 0x01, code, *parameters]), "stray"), *steps:
            for value in write.payload:
                chip.write(write.register != COMMAND, value)
        assert chip.columns() == [0x8001, 0x02, 0x03, 0x1004], f"{code:02X} {parameters.hex()}"


async def test_a_modules_setup_replaces_the_usual_command():
    async with open_display("st7565-128x64") as lcd:  # u8g2's values for the DOGM128
        sent = instructions(lcd.emulator)
    assert {0xA1, 0xC0, 0x27} <= set(sent)
    assert not {0xC8, 0x23} & set(sent)
    assert b"\x2c\x2e\x2f" in sent
    assert b"\x81\x18" in sent


@pytest.mark.parametrize("name", ["ssd1306-128x64", "uc1701-128x64", "ili9341-240x320"])
async def test_scrolling(name):
    async with open_display(name) as lcd:
        await lcd.show(picture := scribble(lcd.module, lcd.size, 0))
        await lcd.set_scroll(5)
        assert same(lcd.emulator.pixels(), ImageChops.offset(picture, 0, -5))


async def test_the_test_card_tells_an_sh1106_from_an_ssd1306():
    async def shown(described, real):
        async with open_display(described, glass := Emulator(real)) as lcd:
            await lcd.show((card := make_card(lcd.module)).content)
        return glass.pixels(), dict(card.symptoms)

    right, _ = await shown("ssd1306-128x64", "ssd1306-128x64")
    noise, remedies = await shown("ssd1306-128x64", "sh1106-128x64")
    assert not same(noise.crop((0, 0, 126, 64)), right.crop((2, 0, 128, 64)))  # it has no windows
    assert "sh1106-128x64" in remedies["Nothing, or a picture that no option mends"]
    dark, remedies = await shown("sh1106-128x64", "ssd1306-128x64")
    assert dark.getbbox() is None
    assert "ssd1306-128x64" in remedies["Nothing, or a picture that no option mends"]


async def test_widgets_keep_within_round_glass_and_a_picture_fills_it():
    async with open_display("gc9a01-240x240") as lcd:
        await lcd.show(Menu(["W" * 20] * 9, selected=0))
        corners = lcd.emulator.pixels()
        assert corners.getbbox()
        ImageDraw.Draw(corners).ellipse((0, 0, 239, 239), "black")
        assert corners.getbbox() is None
        await lcd.show(white := Image.new("RGB", lcd.size, "white"))
        assert same(lcd.emulator.pixels(), white)


async def test_four_lines_of_text_fit_the_smallest_tft():
    async with open_display("st7735-80x160", rotate=90) as lcd:
        await lcd.show("\n\n\nHg")
        assert lcd.emulator.pixels().getbbox()


async def test_three_menu_items_fit_the_smallest_tft():
    async with open_display("st7735-80x160", rotate=90) as lcd:
        await lcd.show(Menu(["", "", "Hg"], selected=None))
        assert lcd.emulator.pixels().getbbox()
        await lcd.show(Menu(["", "", ""], selected=None))
        assert lcd.emulator.pixels().getbbox() is None  # no scroll bar


async def test_an_st7796_is_unlocked_for_its_tuning_and_locked_again():
    """The four commands are those of TFT_eSPI's ST7796_Init.h."""
    async with open_display("st7796-320x480") as lcd:
        glass = lcd.emulator
        sent = bytes(entry.value for entry in glass.log if entry.kind in ("instruction", "data"))
        assert re.search(rb"\xf0\xc3\xf0\x96.+\xf0\x3c\xf0\x69", sent, re.DOTALL)
        await lcd.refresh()
        assert glass.violations == []
        await lcd.send([Write(COMMAND, b"\xc5", "VCOM")])
        [violation] = glass.violations
        assert "C5 was written while locked" in str(violation)


async def test_an_ssd1306_is_dark_without_its_charge_pump():
    async with open_display("ssd1306-128x32") as lcd:
        await lcd.send([Write(COMMAND, b"\x8d\x10", "pump off")])
        assert not lcd.emulator.is_on


@pytest.mark.parametrize(
    ("name", "fields", "message"),
    [
        ("ssd1306-128x32", {"offset": (0, 8)}, "Make the y offset 0"),
        ("ssd1306-128x32", {"height": 8}, "from 16 to 64"),
        ("st7567-128x64", {"setup": (b"\x81\x40",)}, "up to 3F"),
        ("st7567-128x64", {"setup": (b"\x81",)}, "takes one byte"),
        ("st7735-128x160", {"offset": (2, 1)}, "from 0 to 0"),
        ("st7735-128x160", {"ram_size": (240, 320)}, "RAM's width"),
        ("st7735-128x160", {"mirror": "yes"}, "True or False"),
        ("st7735-128x160", {"turn": 45}, "0, 90, 180 or 270"),
    ],
)
def test_bad_descriptions(name, fields, message):
    with pytest.raises(InputError, match=message):
        replace(MODULES[name], **fields)
