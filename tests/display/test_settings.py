import logging

import pytest
from PIL import Image, ImageChops

from lcmkit import UnsupportedError, open_display
from tests.support.pictures import same, scribble

pytestmark = pytest.mark.anyio

EIGHT = "data=7,8,9,10,11,12,13,14"


@pytest.mark.parametrize("module", ["16x1", "20x4", "40x4"])
async def test_the_cursor_stays_where_it_was_put(module):
    async with open_display(module) as lcd:
        corner = lcd.size[0] - 1, lcd.size[1] - 1
        await lcd.set_cursor(corner, blink=True)
        await lcd.show("Grüße Ж")
        await lcd.refresh()
        assert lcd.emulator.cursor == (*corner, True, True)
        await lcd.set_cursor((0, 0), underline=False, blink=True)
        assert lcd.emulator.cursor == (0, 0, False, True)
        await lcd.set_cursor(None)
        assert lcd.emulator.cursor is None


@pytest.mark.parametrize("module", ["16x2", "PG12032LRS-DGB-H-Q", "PH240320T075-ZEA"])
async def test_off_and_on_keeps_the_picture(module):
    async with open_display(module) as lcd:
        await lcd.show("new")
        picture = lcd.emulator.pixels()
        await lcd.show("old")
        await lcd.set_power(False)
        await lcd.show("new")
        await lcd.refresh()
        assert not lcd.emulator.is_on
        await lcd.set_power(True)
    assert lcd.emulator.pixels() == picture
    assert lcd.emulator.violations == []


@pytest.mark.parametrize("link", ["sim:", "sim:i2c:", "sim:i2c:?board=mjkdz"])
async def test_the_backlight_starts_on_and_stays_as_set(link):
    async with open_display("16x2", link) as lcd:
        assert lcd.emulator.backlight == 1
        await lcd.set_backlight(False)
        await lcd.show("dark")
        await lcd.refresh()
    assert lcd.emulator.backlight == 0


async def test_dimming_and_colour():
    async with (
        open_display("16x2") as lcd,
        open_display("16x2", "sim:i2c:?board=adafruit-rgb") as rgb,
    ):
        await lcd.set_backlight(0.25)
        await rgb.set_backlight(color="Yellow")
        await rgb.set_backlight(False)
        await rgb.set_backlight(True)
        with pytest.raises(UnsupportedError, match="only switch"):
            await rgb.set_backlight(0.5)
    assert (lcd.emulator.backlight, rgb.emulator.backlight_color) == (0.25, (255, 255, 0))


@pytest.mark.parametrize("rotate", [0, 90, 180, 270])
@pytest.mark.parametrize(
    "module", ["PG12032LRS-DGB-H-Q", "st7789-135x240", "st7789-240x240", "st7789-240x280"]
)
async def test_rotation_is_clockwise_and_scrolling_follows_it(module, rotate):
    async with open_display(module, rotate=rotate) as lcd:
        picture = scribble(lcd.module, lcd.size, rotate)
        await lcd.show(picture)
        assert same(lcd.emulator.pixels(), picture.rotate(-rotate, expand=True))
        await lcd.set_scroll(5)
        await lcd.refresh()
        rolled = ImageChops.offset(picture, *((-5, 0) if rotate % 180 else (0, -5)))
        assert same(lcd.emulator.pixels(), rolled.rotate(-rotate, expand=True))
    assert lcd.emulator.violations == []


@pytest.mark.parametrize("rotate", [0, 180])
async def test_fixed_bands_stay(rotate):
    async with open_display("st7789-135x240", rotate=rotate) as lcd:
        picture = scribble(lcd.module, lcd.size, 1)
        await lcd.show(picture)
        await lcd.set_scroll(7, top=20, bottom=1)
    picture.paste(ImageChops.offset(picture.crop((0, 20, 135, 239)), 0, -7), (0, 20))
    assert same(lcd.emulator.pixels(), picture.rotate(rotate))


@pytest.mark.parametrize("module", ["sed1520-122x32", "st7789-240x240"])
async def test_invert_shows_the_negative(module):
    async with open_display(module, invert=True) as lcd:
        await lcd.show(Image.new("1", lcd.size, 255))
    assert lcd.emulator.pixels().getbbox() is None


@pytest.mark.parametrize(
    ("module", "link", "expected"),
    [
        ("16x2", "i2c:?read=true", {"status": 0x02}),
        ("sed1520-122x32", f"gpio:?a0=4&e1=5&e2=6&rw=3&{EIGHT}", {"status": 0, "status2": 0}),
        ("st7789-240x240", f"gpio:?rs=4&wr=5&rd=6&{EIGHT}", {"id": 0x858552, "power_mode": 0x9C}),
    ],
)
async def test_status(module, link, expected):
    async with open_display(module, f"sim:{link}") as lcd:
        await lcd.show("ab")
        status = await lcd.read_status()
    undisputed = 0xBF if "status2" in expected else -1
    assert {name: status[name] & undisputed for name in expected} == expected


async def test_debug_logging_names_each_instruction(caplog):
    async with open_display("16x2") as lcd:
        with caplog.at_level(logging.DEBUG, "lcmkit"):
            await lcd.show("\n A")
    assert caplog.messages[:2] == [
        "16x2 on sim:: Set DDRAM Address C1",
        "16x2 on sim:: Write Data 41",
    ]
