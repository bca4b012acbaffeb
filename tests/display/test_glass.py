"""Reading the glass back, the overlay and `on_error`. The emulated chip is the judge."""

from dataclasses import dataclass

import anyio
import pytest
from PIL import Image

import lcmkit
import lcmkit.blocking
from lcmkit import LinkState
from lcmkit.emulator import Emulator
from lcmkit.widgets import Bar, Column, Text, Widget

pytestmark = pytest.mark.anyio


def assert_same(picture, other):
    assert (picture.mode, picture.size) == (other.mode, other.size)
    assert picture.tobytes() == other.tobytes()


async def test_a_link_that_is_not_emulated_reads_back_as_its_chip_shows():
    chip = Emulator("20x4", "i2c:")
    async with lcmkit.open_display("20x4", chip.link) as lcd:
        assert not lcd.emulated
        await lcd.show(Column("Привет 21°", Bar(0.33)))
        await lcd.set_cursor((1, 0))
        await lcd.set_backlight(False)
        assert lcd.glass.rows[0] == "Привет 21°".ljust(20)
        assert lcd.glass.rows == chip.rows
        assert_same(lcd.glass.image(), chip.image())
        await lcd.set_power(False)
        assert_same(lcd.glass.pixels(), chip.pixels())


@pytest.mark.parametrize(
    ("module", "rotate", "invert", "bands"),
    [
        ("ssd1306-128x64", 0, False, {}),
        ("ssd1306-128x64", 270, True, {}),
        ("PG12032LRS-DGB-H-Q", 180, False, {}),
        ("st7789-240x320", 90, False, {"top": 9, "bottom": 30}),
        ("st7789-240x320", 180, True, {"top": 9}),
    ],
)
async def test_graphic_glass_reads_back_the_way_up_that_it_is_read(module, rotate, invert, bands):
    async with lcmkit.open_display(module, rotate=rotate, invert=invert) as lcd:
        await lcd.show(Column(Text("Hello", color="orange"), Bar(0.4)))
        await lcd.set_scroll(5, **bands)
        assert_same(lcd.glass.pixels(), lcd.emulator.pixels().rotate(rotate, expand=True))
        if not rotate:
            assert_same(lcd.glass.image(3), lcd.emulator.image(3))
        with pytest.raises(lcmkit.UnsupportedError, match="pixels"):
            assert lcd.glass.rows


@pytest.mark.parametrize("module", ["16x2", "ssd1306-128x64"])
async def test_only_a_real_change_ends_the_wait(module):
    async with lcmkit.open_display(module, timeout=0.01) as lcd:
        await lcd.show("A")
        first = await lcd.wait_for_change(None)
        await lcd.show(Column("A"))
        with anyio.move_on_after(0.02) as waiting:
            await lcd.wait_for_change(first)
        assert waiting.cancelled_caught
        await lcd.show("B")
        second = await lcd.wait_for_change(first)
        assert second.pixels() != first.pixels()
        lcd.emulator.unplug()
        with pytest.raises(lcmkit.DeviceError):
            await lcd.show("C")
        third = await lcd.wait_for_change(second)
        assert (third.state, third.pixels()) == (LinkState.DOWN, second.pixels())


async def test_the_overlay_lies_over_regions_and_under_a_message_and_outlasts_show():
    async with lcmkit.open_display("16x2") as lcd:
        await lcd.overlay.show("Over")
        await lcd.show("Screen")
        await lcd.region(0, 1, 16, 1).show("Region")
        assert lcd.emulator.shows("Over")
        await lcd.show_message("Message", None)
        assert lcd.emulator.shows("Message")
        await lcd.clear_message()
        assert lcd.emulator.shows("Over")
        await lcd.overlay.clear()
        assert lcd.emulator.shows("Screen\nRegion")


@dataclass(frozen=True)
class FailsLater(Widget):
    def draw(self, canvas):
        canvas.text(str(1 // (canvas.tick(0.02) == 0)))


async def test_with_on_error_a_widget_that_fails_later_is_taken_off():
    errors = []
    async with lcmkit.open_display("16x2") as lcd:
        await lcd.show("Beneath")
        for show in lcd.show_message, lcd.overlay.show, lcd.show:
            await show(FailsLater(), on_error=errors.append)
            glass = await lcd.wait_for_change(lcd.glass)
            assert glass.rows[0].strip() == ("" if show == lcd.show else "Beneath")
        with pytest.raises(lcmkit.InputError, match="on_error must be a function"):
            await lcd.show("", on_error="log")
    assert [type(error) for error in errors] == [ZeroDivisionError] * 3


@pytest.mark.parametrize("module", ["ssd1306-128x32", "st7735-128x160", "gc9a01-240x240"])
async def test_traits_count_the_rows_that_text_really_has(module):
    async with lcmkit.open_display(module) as lcd:
        rows = lcd.traits.rows
        pictures = []
        for count in rows - 1, rows, rows + 1:
            await lcd.show("H\n" * count)
            pictures.append(lcd.emulator.pixels())
        assert pictures[0] != pictures[1] == pictures[2]


def test_all_of_it_works_with_no_async():
    link = "sim:serial:?backpack=openlcd&boot=0"
    with lcmkit.blocking.open_display("16x2", link, glyphs=True) as lcd:
        before = lcd.glass
        lcd.overlay.show("Over")
        assert lcd.wait_for_change(before).rows[0] == "Over".ljust(16)
        assert isinstance(lcd.glass.image(), Image.Image)
        kind, rows, light, glyphs_stored, _ = lcd.traits
        assert (kind, rows, light.switch_stored, glyphs_stored) == ("character", 2, True, True)
