import pytest
from PIL import ImageChops

import lcmkit
from lcmkit._serve.lcdproc.art import digit_text
from lcmkit._serve.lcdproc.drawing import GridView
from lcmkit._serve.lcdproc.grid import ICON_CELLS
from lcmkit_protocols import Cursor
from tests.lcdproc.desk import Desk

pytestmark = [pytest.mark.anyio, pytest.mark.parametrize("anyio_backend", ["asyncio"])]


def view(size, *widgets, cursor=None):
    desk = Desk(size)
    desk.say("hello", "screen_add s")
    for id, widget in enumerate(widgets):
        kind, values = widget.encode().decode("latin-1").split(" ", 1)
        assert (
            desk.say(f"widget_add s {id} {kind}", f"widget_set s {id} {values}") == ["success"] * 2
        )
    return GridView(desk.look().content, cursor)


async def inked(lcd, view):
    """The box around all that differs from blank glass."""
    await lcd.clear()
    blank = lcd.glass.pixels().convert("RGB")
    await lcd.show(view)
    return ImageChops.difference(blank, lcd.glass.pixels().convert("RGB")).getbbox()


@pytest.mark.parametrize(
    ("module", "size", "widget", "box"),
    [
        ("16x2", (16, 2), "hbar 2 2 13", (5, 8, 18, 16)),
        ("16x2", (16, 2), "vbar 3 2 11", (10, 5, 15, 16)),
        ("ssd1306-128x64", (21, 8), "hbar 1 2 50", (1, 8, 61, 15)),
        ("ssd1306-128x64", (21, 8), "vbar 2 8 19", (7, 45, 12, 64)),
    ],
)
async def test_bars_are_right_to_the_dot(module, size, widget, box):
    async with lcmkit.open_display(module) as lcd:
        assert await inked(lcd, view(size, widget)) == box


async def test_a_word_that_grows_moves_others_only_as_far_as_it_must():
    async with lcmkit.open_display("20x4", glyphs=False) as lcd:
        await lcd.show(view((20, 4), "string 1 1 {Щи да     12}"))
        assert lcd.emulator.rows[0].rstrip() == "Shchi da  12"


async def test_big_digits_have_their_segments():
    async with lcmkit.open_display("16x2", glyphs=False) as lcd:
        await lcd.show(view((16, 2), "num 1 2", "num 4 10", "num 5 4", "num 8 0"))
        assert lcd.emulator.shows(" =|.|_||-|\n|_ .  ||_|")


@pytest.mark.parametrize("size", [(40, 2), (40, 4)])
async def test_all_big_digits_together_fit_the_glyph_slots(size):
    grid = view(size, *(f"num {3 * digit + 1} {digit}" for digit in range(10))).grid
    assert len({digit_text(cell) for row in grid for cell in row if cell != " "} - {" "}) <= 8


@pytest.mark.parametrize("module", ["20x4", "ssd1306-128x32", "st7735-128x160"])
async def test_each_icon_letter_and_digit_shows_within_its_cells(module):
    async with lcmkit.open_display(module) as lcd:
        left, top, right, bottom = await inked(lcd, view((20, 4), "vbar 5 4 32", "vbar 7 4 32"))
        for widget in [*(f"icon 5 2 {name}" for name in ICON_CELLS), "num 5 8", "string 6 3 W"]:
            box = await inked(lcd, view((20, 4), widget))
            assert left <= box[0] and top <= box[1] and box[2] <= right + 1 and box[3] <= bottom


async def test_graphic_glass_draws_the_cursor():
    async with lcmkit.open_display("ssd1306-128x64") as lcd:
        cursor = Cursor(1, 1, underline=True, blink=False)
        assert await inked(lcd, view((21, 8), cursor=cursor)) == (7, 15, 13, 16)
