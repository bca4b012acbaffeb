import anyio
import pytest
from PIL import Image

import lcmkit
from lcmkit import CharacterModule, ClosedError, InputError, UnsupportedError, open_display
from lcmkit.emulator import Emulator
from lcmkit.widgets import Bar, Column, Marquee, Widget
from tests.support.widgets import Broken

pytestmark = pytest.mark.anyio

SLOW = "sim:serial:?backpack=matrix-orbital&baud=1200"


def writes(lcd):
    found = [(entry.kind, entry.value) for entry in lcd.emulator.log]
    lcd.emulator.log.clear()
    return found


async def test_a_changed_digit_is_one_address_and_one_byte():
    async with open_display("16x2") as lcd:
        await lcd.show("12:00")
        writes(lcd)
        await lcd.show("12:01")
        assert writes(lcd) == [("instruction", 0x84), ("data", 0x31)]
        await lcd.show("12:01")
        assert writes(lcd) == []
        await lcd.show("")
        assert writes(lcd) == [("instruction", 0x80), *[("data", 0x20)] * 5]


async def test_text_is_cut_and_not_wrapped():
    async with open_display("8x2") as lcd:
        await lcd.show("0123456789\nab\nlost")
    assert lcd.emulator.rows == ["01234567", "ab      "]


async def test_rom_and_own_descriptions():
    mine = CharacterModule(columns=24, rows=2, rom="A02")
    async with open_display(mine) as own, open_display("16x2", rom="0t") as overridden:
        await own.show(" " * 22 + "ÄЖ")
        await overridden.show("Привет")
    assert own.emulator.codes[0][22:] == b"\xc4\x82"
    assert overridden.emulator.codes[0][:6].hex(" ") == "a8 70 b8 b3 65 bf"


@pytest.mark.parametrize(("oscillator", "is_right"), [(None, False), (120_000, True)])
async def test_a_slow_clone_needs_its_clock(oscillator, is_right):
    clone = Emulator(CharacterModule(columns=16, rows=2, oscillator=122_000))
    async with open_display("16x2", clone, oscillator=oscillator) as lcd:
        await lcd.show("slow")
    assert (clone.violations == []) is is_right


async def test_many_callers_on_a_slow_link_skip_to_the_newest():
    async with open_display("16x2", SLOW) as lcd:
        writes(lcd)

        async def show_at(number):
            await anyio.sleep(number / 1000)
            await lcd.show(f"{number:04}" * 4)

        async with anyio.create_task_group() as tasks:
            for number in range(200):
                tasks.start_soon(show_at, number)
        assert lcd.emulator.rows[0] == "0199" * 4
        assert len(writes(lcd)) < 100


async def test_a_slow_link_is_no_time_out():
    async with open_display("20x4", SLOW, timeout=0.01) as lcd:
        await lcd.show("\n".join(["x" * 20] * 4))
    assert lcd.emulator.rows == ["x" * 20] * 4


async def test_a_marquee_moves_by_itself_and_keeps_its_phase():
    title = Marquee("A title that is longer than the glass")
    async with open_display("16x2") as lcd:
        await lcd.show(Column(title, Bar(0.4)))
        first = lcd.emulator.rows[0]
        await anyio.sleep(3.01)
        moved = lcd.emulator.rows[0]
        await lcd.show(Column(title, Bar(0.9)))
        assert first != moved == lcd.emulator.rows[0]


async def test_an_idle_display_does_nothing():
    draws = []

    class Still(Widget):
        def draw(self, canvas):
            draws.append(canvas.time)

    async with open_display("16x2", refresh=None) as lcd:
        await lcd.show(Still())
        writes(lcd)
        draws.clear()
        await anyio.sleep(86_400)
        assert (draws, writes(lcd)) == ([], [])


@pytest.mark.parametrize("error", [KeyError("mine"), ExceptionGroup("mine", [KeyError()])])
async def test_an_exception_in_the_block_comes_out_as_itself(error):
    with pytest.raises(type(error)) as caught:
        async with open_display("16x2") as lcd:
            await lcd.show("kept")
            raise error
    assert caught.value is error
    assert lcd.emulator.text == "kept\n"


async def test_leaving_finishes_the_frame_in_flight():
    async with open_display("16x2", SLOW) as lcd:
        with anyio.move_on_after(0.02) as scope:
            await lcd.show("0123456789abcdef\nfedcba9876543210")
    assert scope.cancelled_caught
    assert lcd.emulator.text == "0123456789abcdef\nfedcba9876543210"
    with pytest.raises(ClosedError, match="inside its `async with`"):
        await lcd.show("late")


@pytest.mark.parametrize("module", ["16x2", "sed1520-122x32"])
async def test_a_widgets_exception_reaches_its_caller_and_loses_nothing(module):
    async with open_display(module) as lcd:
        await lcd.show("before")
        before = lcd.emulator.pixels()
        with pytest.raises(FileNotFoundError, match="no such sensor"):
            await lcd.show(Broken())
        await lcd.refresh()
        assert lcd.emulator.pixels() == before
        assert lcd.state is lcmkit.LinkState.UP


async def test_a_widget_that_raises_later_ends_the_block():
    with pytest.raises(FileNotFoundError, match="no such sensor"):
        async with open_display("16x2") as lcd:
            await lcd.show(Broken(after=5))
            await anyio.sleep(60)


async def test_only_the_region_with_the_broken_widget_raises():
    async with open_display("16x2") as lcd, anyio.create_task_group() as tasks:
        tasks.start_soon(lcd.region(0, 0, 16, 1).show, "fine")
        with pytest.raises(FileNotFoundError):
            await lcd.region(0, 1, 16, 1).show(Broken())
    assert lcd.emulator.text == "fine\n"


async def test_regions_lie_over_the_screen_until_it_is_replaced():
    async with open_display("8x2") as lcd:
        left, right = lcd.region(0, 1, 4, 1), lcd.region(3, 1, 5, 1)
        await lcd.show("title\n........")
        await right.show("R")
        await left.show("leftmost")
        assert lcd.emulator.rows == ["title   ", "lefR    "]
        await right.clear()
        assert lcd.emulator.rows == ["title   ", "left...."]
        await lcd.show("new")
        assert lcd.emulator.text == "new\n"
        await left.show("back")
        assert lcd.emulator.text == "new\nback"


async def test_what_was_under_a_message_returns_up_to_date():
    async with open_display("16x2") as lcd:
        await lcd.show("12:00")
        await lcd.set_cursor((1, 0))
        await lcd.show_message("Saved", 2)
        await lcd.show("12:01")
        await anyio.sleep(1.9)
        assert (lcd.emulator.text, lcd.emulator.cursor) == ("Saved\n", None)
        await anyio.sleep(0.2)
        assert (lcd.emulator.text, lcd.emulator.cursor.column) == ("12:01\n", 1)
        await lcd.show_message("Alarm", None)
        await anyio.sleep(3600)
        assert lcd.emulator.text == "Alarm\n"
        await lcd.clear_message()
        assert lcd.emulator.text == "12:01\n"


async def test_an_image_may_be_drawn_on_again():
    image = Image.new("RGB", (240, 240))
    async with open_display("st7789-240x240") as lcd:
        for color in (255, 0, 0), (0, 0, 255):
            image.paste(color, (0, 0, 9, 9))
            await lcd.show(image)
            assert lcd.emulator.pixels().getpixel((5, 5)) == color


@pytest.mark.parametrize(
    ("module", "options", "message"),
    [
        ("16x2", {"rotate": 90}, "Leave rotate out"),
        ("16x2", {"bgr": True}, "bgr does not apply"),
        ("st7789-240x240", {"rom": "0A"}, "rom does not apply"),
        ("st7789-240x240", {"rotate": 45}, "0, 90, 180 or 270"),
        ("16x2", {"refresh": 0}, "above 0, or None"),
        ("16x2", {"timeout": float("nan")}, "above 0, or None"),
        ("16x2", {"link": 1}, "A link is a string"),
        (1602, {}, "A module is a name"),
    ],
)
async def test_bad_arguments(module, options, message):
    with pytest.raises(InputError, match=message):
        async with open_display(module, **options):
            pytest.fail("it opened")


async def test_bad_calls_send_nothing():
    async with open_display("16x2", "sim:gpio:?rs=1&e=2&data=3,4,5,6") as lcd:
        writes(lcd)
        for call, kind, message in [
            (lambda: lcd.show(21.5), InputError, "Give a str"),
            (lambda: lcd.show_message("x", -1), InputError, "seconds"),
            (lambda: lcd.set_backlight(False), UnsupportedError, "add backlight="),
            (lambda: lcd.set_backlight(255), InputError, "from 0 to 1"),
            (lambda: lcd.set_backlight(color=(1, 2)), InputError, r"\(r, g, b\)"),
            (lambda: lcd.set_backlight(color="gren"), InputError, "Did you mean green"),
            (lambda: lcd.set_power("off"), InputError, "True or False"),
            (lambda: lcd.set_contrast(0.5), UnsupportedError, "trimmer"),
            (lambda: lcd.set_cursor((16, 0)), InputError, "from 0 to 15"),
            (lambda: lcd.set_scroll(1), UnsupportedError, "Only graphic"),
            (lambda: lcd.read_status(), UnsupportedError, "rw="),
            (lambda: lcd.wait_for("up"), InputError, "LinkState.UP"),
            (lambda: lcd.region(10, 0, 7, 1), InputError, "within 16x2"),
        ]:
            with pytest.raises(kind, match=message):
                await call()
        await lcd.show("")
        assert writes(lcd) == []


async def test_a_broken_screen_gives_back_what_it_displaced():
    async with open_display("16x2", SLOW) as lcd, anyio.create_task_group() as tasks:
        tasks.start_soon(lcd.show, "a slow frame")
        await anyio.sleep(0.01)
        tasks.start_soon(lcd.region(0, 1, 16, 1).show, "ALARM")
        await anyio.sleep(0.01)
        with pytest.raises(FileNotFoundError):
            await lcd.show(Broken())
    assert lcd.emulator.text == "a slow frame\nALARM"


async def test_a_widget_that_nobody_waits_for_is_logged_and_dropped(caplog):
    async with open_display("16x2", "sim:i2c:") as lcd:
        await lcd.show("good")
        lcd.emulator.unplug()
        with anyio.move_on_after(1):
            await lcd.show_message("lost", 1)
        with anyio.move_on_after(1):
            await lcd.show(Broken())
        lcd.emulator.plug()
        await anyio.sleep(10)
    assert lcd.emulator.text == "good\n"
    assert "no such sensor" in caplog.text


async def test_closing_ends_although_other_tasks_keep_showing():
    async def chatter(lcd, delay):
        await anyio.sleep(delay)
        with pytest.raises(ClosedError):
            for number in range(10_000):
                await lcd.show(f"{delay} {number}")

    async with anyio.create_task_group() as tasks, open_display("16x2", SLOW) as lcd:
        for delay in 0, 0.01:
            tasks.start_soon(chatter, lcd, delay)
        await anyio.sleep(1)


async def test_cancellation_does_not_hide_the_blocks_exception():
    with pytest.raises(KeyError), anyio.CancelScope() as scope:
        async with open_display("16x2"):
            scope.cancel()
            raise KeyError


def test_ctrl_c_in_the_displays_own_task_is_still_ctrl_c():
    class Interrupted(Widget):
        def draw(self, canvas):
            raise KeyboardInterrupt  # trio raises it in whichever task is running

    async def main():
        async with open_display("16x2") as lcd:
            await lcd.show(Interrupted())

    with pytest.raises(KeyboardInterrupt):
        anyio.run(main, backend="trio")


async def test_a_message_gets_its_time_on_the_glass_and_gives_the_glyphs_back():
    async with open_display("16x2", "sim:serial:?backpack=openlcd", glyphs=True) as lcd:
        await lcd.show("Жизнь")
        await lcd.show_message("ŁĄĘŻłąęż", 1)
        await anyio.sleep(0.9)
        assert lcd.emulator.shows("ŁĄĘŻłąęż")
        await anyio.sleep(5)
        assert lcd.emulator.shows("Жизнь")


async def test_regions_made_afresh_do_not_pile_up():
    draws = []

    class Counted(Widget):
        def draw(self, canvas):
            draws.append(self)

    async with open_display("8x2") as lcd:
        await lcd.show("under")
        for _ in range(20):
            draws.clear()
            await lcd.region(0, 0, 8, 1).show(widget := Counted())
        assert set(draws) == {widget}
        await lcd.region(0, 0, 8, 1).clear()
        assert lcd.emulator.text == "under\n"
        await lcd.region(0, 1, 8, 1).show("region")
        await lcd.clear()
        assert lcd.emulator.text == "\n"


async def test_forgetting_async_with_says_so():
    with pytest.raises(TypeError, match=r"async with lcmkit\.open_display\("):
        await open_display("16x2")
    with pytest.raises(TypeError, match="async with"), lcmkit.open_displays("displays.toml"):
        pytest.fail("it opened")
    with pytest.raises(AttributeError, match="async with"):
        open_display("16x2").show("Hello")


async def test_a_message_runs_on_into_rows_that_would_stay_empty():
    async with open_display("16x2") as lcd:
        await lcd.show_message("The backup has finished")
        assert lcd.emulator.text == "The backup has\nfinished"
