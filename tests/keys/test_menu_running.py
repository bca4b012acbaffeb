"""A menu on the glass, worked by emulated keys."""

from contextlib import asynccontextmanager

import anyio
import pytest

from lcmkit import InputError, open_display
from lcmkit.menu import Action, MenuState, Number, Submenu, Switch, Value
from tests.keys.test_menu_state import MENU
from tests.support.keys import clicks, heard

pytestmark = pytest.mark.anyio


@asynccontextmanager
async def running(lcd, menu=MENU, **options):
    """Yields the events, to which the menu's result is added last."""
    events = []

    async def run():
        events.append(await lcd.run_menu(menu, events.append, **options))

    async with anyio.create_task_group() as tasks:
        tasks.start_soon(run)
        await anyio.sleep(0.1)
        yield events
        tasks.cancel_scope.cancel()


async def press(lcd, names):
    for name in names.split():
        await lcd.emulator.press(name, bounce=2)


@pytest.mark.parametrize(
    ("module", "keys", "picture"),
    [
        ("16x1", "", ">Target  21.0°C↓"),
        ("16x1", "down", ">Mode      Heat↕"),
        ("16x1", "down " * 9, ">Quit          ↑"),
        ("8x2", "", ">21.0°C\n M Heat↓"),
        ("16x2", "enter up", ">Target[21.5°C] \n Mode      Heat↓"),
        ("16x2", "down down", ">Eco        Off↑\n Night        →↓"),
        ("16x2", "down down down enter", ">From         22\n Done"),
        (
            "20x4",
            "down down enter",
            " Mode          Heat↑\n>Eco             On\n Night            →\n Room          19°C↓",
        ),
    ],
)
async def test_pictures_on_character_glass(module, keys, picture):
    async with open_display(module) as lcd, running(lcd):
        await press(lcd, keys)
        assert lcd.emulator.shows(picture), lcd.emulator.text


async def test_a_value_that_is_cut_says_so():
    async with open_display("16x2") as lcd:
        await lcd.show(MenuState(Submenu("", [Action("Go"), Value("Bytes", "1" * 14)])).widget())
        assert lcd.emulator.rows[1] == " Byte ##########"


@pytest.mark.parametrize("module", ["sed1520-122x32", "ssd1306-128x64", "st7735-128x160"])
async def test_every_step_shows_on_graphic_glass(module):
    states = [MenuState(MENU)]
    for key in ["enter", "up", "enter", "down", "down", "enter", "down", "enter"]:
        states.append(states[-1].press(key))
    pictures = set()
    async with open_display(module) as lcd:
        for state in states:
            await lcd.show(state.widget())
            pictures.add(lcd.emulator.pixels().tobytes())
    assert len(pictures) == len(states)


@pytest.mark.parametrize("module", ["8x2", "sed1520-122x32", "st7735-128x160"])
async def test_long_odd_and_missing_text_is_drawn(module):
    rows = [Value("L" * 99, "v" * 99), Value("", "a\nb"), Number("N" * 30, 1e9, 0, 1e12)]
    async with open_display(module) as lcd:
        blank = lcd.emulator.pixels()
        for state in (
            MenuState(Submenu("Empty")),
            MenuState(Submenu("T" * 99, rows)),
            MenuState(Submenu("", rows)).goto("N" * 30).press("enter"),
        ):
            await lcd.show(state.widget())
            assert lcd.emulator.pixels() != blank


async def test_keys_that_cannot_work_a_menu_get_advice(caplog):
    async with open_display("16x2", keys="gpio:?a=4&b=5") as lcd, running(lcd):
        assert "needs a key named enter, and the keys are a, b" in caplog.text


@pytest.mark.parametrize("link", ["gpio:?enter=4&encoder=5,6", "evdev:knob"])
async def test_a_lone_encoder_has_a_back_row_and_a_hold_cancels(link):
    async with open_display("16x2", keys=link) as lcd:
        async with running(lcd) as events:
            await press(lcd, "enter")
            await lcd.emulator.turn(-20, bounce=3)
            assert "[11.0°C]" in lcd.emulator.text
            await lcd.emulator.press("enter", 1.5)
            await lcd.emulator.turn(9)
            assert lcd.emulator.rows[1].startswith(">Back")
            await press(lcd, "enter")
        assert events[-3:] == [("cancel", "Target", 21), ("leave", "Top", None), MENU]


async def test_it_closes_when_idle_to_what_lies_under_it_now():
    async with open_display("16x2") as lcd:
        await lcd.show("Old")
        await lcd.set_cursor((0, 0))
        async with running(lcd, idle=10) as events:
            await lcd.show("New")
            await lcd.region(0, 1, 8, 1).show("Region")
            await anyio.sleep(8)
            await press(lcd, "enter up")
            await lcd.show_message("Over it", 1)
            assert lcd.emulator.text == "Over it\n"
            await anyio.sleep(8)
            assert ("[21.5" in lcd.emulator.text, lcd.emulator.cursor) == (True, None)
            await anyio.sleep(3)
            assert (lcd.emulator.text, events[-1]) == ("New\nRegion", MENU)
            assert lcd.emulator.cursor


async def test_a_key_that_makes_no_event_restarts_the_idle_time_too():
    async with open_display("16x2") as lcd, running(lcd, idle=10) as events:
        await anyio.sleep(8)
        await press(lcd, "down")
        await anyio.sleep(9)
        assert events == [("enter", "Top", None)]
        await anyio.sleep(2)
        assert events[-1] == MENU


async def test_the_keys_that_open_work_and_close_it_reach_nobody_else():
    async def app():
        async for key in keys:
            seen.append(f"{key.name} {key.kind}")
            if key.kind == "press":
                await lcd.run_menu(Submenu("", [Switch("Eco")]), events.append)

    seen, events = [], []
    async with open_display("16x2") as lcd, lcd.keys() as keys, lcd.keys(in_menus=True) as spy:
        async with anyio.create_task_group() as tasks:
            tasks.start_soon(app)
            await press(lcd, "enter down back")
            tasks.cancel_scope.cancel()
        assert (seen, [event.kind for event in events]) == (clicks("enter"), ["enter", "leave"])
        assert await heard(spy) == clicks("enter", "down", "back")


async def test_live_values_and_a_menu_that_changes_while_it_is_open():
    items = [Value("Time", lambda: f"{anyio.current_time() - began:.0f}")]
    async with open_display("16x2") as lcd:
        began = anyio.current_time()
        async with running(lcd, Submenu("", items)):
            await anyio.sleep(5)
            assert lcd.emulator.text == ">Time          5\n"
        items = [Action("Old")]
        async with running(lcd, lambda: Submenu("", items)):
            items.insert(0, Action("New"))
            await anyio.sleep(0.3)
            assert lcd.emulator.text == " New\n>Old"


async def test_it_rides_through_a_fault_of_any_length():
    async with open_display("16x2", "sim:i2c:", timeout=1) as lcd, running(lcd, start="Eco") as got:
        lcd.emulator.unplug()
        await lcd.press_key("enter")
        await anyio.sleep(10)
        lcd.emulator.plug()
        await anyio.sleep(3)
        assert (got[-1], lcd.emulator.rows[0][:15]) == (("change", "Eco", True), ">Eco         On")


async def test_an_error_in_the_app_takes_the_menu_away_and_two_menus_are_refused():
    async def fail(event):
        with pytest.raises(InputError, match="has a menu open"):
            await lcd.run_menu(MENU)
        await anyio.sleep(1)
        raise ZeroDivisionError

    async with open_display("16x2") as lcd:
        await lcd.show("Under")
        with pytest.raises(ZeroDivisionError):
            await lcd.run_menu(MENU, fail)
        await anyio.sleep(0.1)
        assert lcd.emulator.text == "Under\n"


@pytest.mark.parametrize(("seconds", "is_fast"), [(0, True), (0.08, False)])
async def test_a_turn_is_fast_by_when_its_detents_came_and_not_when_they_were_read(
    seconds, is_fast
):
    menu = Submenu("", [Number("n", 0, 0, 10_000)])
    turned = anyio.Event()

    async def work():
        await anyio.sleep(0.1)
        await lcd.press_key("enter")
        for _ in range(8):
            await lcd.press_key("cw")
            await anyio.sleep(seconds)
        for key in "enter", "back":
            await lcd.press_key(key)
        turned.set()

    async def dawdle(event):
        await turned.wait()

    async with open_display("16x2") as lcd, anyio.create_task_group() as tasks:
        tasks.start_soon(work)
        result = await lcd.run_menu(menu, dawdle)
    assert (result.values["n"] > 8) == is_fast
