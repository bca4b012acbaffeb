"""Key links and listeners, on the emulator and in virtual time."""

import anyio
import pytest

import lcmkit
from lcmkit import ClosedError, DeviceError, InputError, LinkState, open_display, open_keys
from lcmkit._keys import listener
from lcmkit.emulator import Emulator
from tests.support.keys import clicks, heard

pytestmark = pytest.mark.anyio

KNOB = "gpio:?enter=13&back=5&encoder=17,27"


@pytest.mark.parametrize("link", [KNOB, "evdev:knob", ""])
async def test_buttons_and_a_knob(link):
    async with open_keys(f"sim:{link}") as keys:
        await keys.emulator.press("enter", bounce=4)
        await keys.emulator.turn(2, bounce=3)
        await keys.emulator.turn(-1, bounce=3)
        await keys.emulator.press("back", 0.75, bounce=4)
        held = ["back press", "back hold", "back repeat", "back release"]
        assert await heard(keys) == [*clicks("enter", "cw", "cw", "ccw"), *held]


@pytest.mark.parametrize("changes", [1, 2, 4])
async def test_a_reversed_knob_and_a_second_one(changes):
    link = f"sim:gpio:?encoder=1,2&volume=3,4&changes={changes}&reverse=true"
    async with open_keys(link) as keys:
        await keys.emulator.turn(3, bounce=3)
        await keys.emulator.turn(-1, "volume", bounce=3)
        assert await heard(keys) == clicks("ccw", "ccw", "ccw", "volume-cw")
        assert keys.names == ("cw", "ccw", "volume-cw", "volume-ccw")


async def test_noise_is_no_press_and_the_times_can_be_set():
    async with open_keys("sim:gpio:?bell=4&debounce=0.05&hold=2&repeat=1") as keys:
        for seconds in 0.04, 1.9, 3.5:
            await keys.emulator.press("bell", seconds)
        held = ["bell press", "bell hold", "bell repeat", "bell release"]
        assert await heard(keys) == [*clicks("bell"), *held]


@pytest.mark.parametrize(
    ("link", "words"),
    [
        ("gpio:", "names no key"),
        ("gpio:?up=5&encoder=5,6", "Line 5 is used twice, for up and for encoder"),
        ("gpio:?encoder=5,5", "Line 5 is used twice"),
        ("gpio:?up=5&UP=6", "gives up twice"),
        ("gpio:?encoder=5", "an encoder two"),
        ("gpio:?up=5,6", "A button has one"),
        ("gpio:?up=GPIO5", "a number from 0 to 1023"),
        ("gpio:?up", "a number from 0"),
        ("gpio:?encoder=5,6&chnages=2", "Did you mean changes"),
        ("gpio:?encoder=5,6&changes=3", "Choose from: 1, 2, 4"),
        ("gpio:?up=5&debounce=20", "seconds, from 0 to 0.5"),
        ("gpio:?up=5&hold=nan", "seconds"),
        ("gpio:?a/b=5", "no name for a key"),
        ("gpio:?up=5&grab=1", "takes no grab="),
        ("gpio:?" + "&".join(f"k{n}={n}" for n in range(65)), "64 lines at most"),
        ("evdev:", "a name or a path"),
        ("serial:/dev/ttyUSB0?backpack=matrix-orbital", r"lcd\.keys\(\)"),
        (13, "is a string"),
    ],
)
async def test_a_wrong_link(link, words):
    with pytest.raises(InputError, match=words):
        async with open_keys(link):
            pass


@pytest.mark.parametrize(
    ("link", "keys", "words"),
    [
        ("gpio:?rs=25&e=24&data=23,17,18,22", KNOB, "the display both use line 17"),
        ("i2c:", ["gpio:?up=5", "gpio:/dev/gpiochip0?down=5"], "another key both use line 5"),
        ("i2c:?keys=up:3", None, "Pin 3 is used twice"),
        ("i2c:?board=adafruit-rgb&keys=up:16", None, "from 0 to 15"),
        ("i2c:?board=adafruit-rgb&red=5&keys=up:1,down:1", None, "Pin 1 is used twice"),
        ("i2c:?board=mcp23017&backlight=14&keys=up:15", None, "must not read on pin 15"),
        ("serial:p?backpack=serlcd&keys=up:A", None, "serlcd has no keypad"),
        ("serial:p?backpack=matrix-orbital&keys=up:Z", None, "Unknown key code"),
        ("serial:p?backpack=matrix-orbital&keys=up:A,down:a", None, "Code A is used twice"),
        ("serial:p?backpack=los-panel&keys=up", None, "NAME:CODE"),
        ("i2c:", "sim:gpio:?up=5", "Only an emulated display"),
        ("i2c:", 5, "keys is a link"),
    ],
)
async def test_wrong_keys_are_refused_before_a_display_opens(link, keys, words):
    with pytest.raises(InputError, match=words):
        async with open_display("16x2", link, keys=keys):
            pass


async def test_a_ready_made_board_needs_no_set_up_and_its_keys_can_be_renamed():
    async with open_display("oled-bonnet", "sim:i2c:") as lcd, lcd.keys() as keys:
        await lcd.emulator.press("a", bounce=2)
        assert await heard(keys) == clicks("a")
    async with open_display("oled-bonnet", "sim:i2c:", keys="gpio:?back=5") as lcd:
        assert lcd.key_names == ("up", "down", "left", "right", "enter", "b", "back")
    for option, names in ("enter:5", ("enter",)), ("none", ()):
        async with open_display("oled-bonnet", f"sim:i2c:?keys={option}") as lcd:
            assert lcd.key_names == names


async def test_each_listener_hears_whole_presses_from_when_it_joined():
    async with open_display("16x2") as lcd, lcd.keys() as first, first.listen() as second:
        async with anyio.create_task_group() as tasks:
            tasks.start_soon(lcd.emulator.press, "up", 0.3)
            await anyio.sleep(0.1)
            async with lcd.keys() as late:
                await lcd.emulator.press("down", 0.4)
                assert await heard(late) == clicks("down")
        both = ["up press", "down press", *clicks("up")[1:], *clicks("down")[1:]]
        assert await heard(first) == await heard(second) == both


async def test_two_buttons_with_one_name_each_get_their_release():
    async with open_display("16x2", "sim:i2c:?board=adafruit-rgb&keys=up:0,up:1") as lcd:
        expander = lcd.emulator._hardware
        async with lcd.keys() as first:
            expander.grounded = 0b01
            await anyio.sleep(0.1)
            async with lcd.keys() as late:
                for expander.grounded in 0b11, 0:
                    await anyio.sleep(0.1)
                assert await heard(late) == []
            assert sorted(await heard(first)) == sorted(clicks("up", "up"))


async def test_a_full_queue_holds_up_nobody_and_keeps_the_release(monkeypatch, caplog):
    monkeypatch.setattr(listener, "CAPACITY", 5)
    async with open_display("16x2") as lcd, lcd.keys() as stalled, lcd.keys() as reading:
        for seconds in 0.1, 3, 0.1:
            await lcd.emulator.press("up", seconds)
            assert (await heard(reading))[-1] == "up release"
        assert await heard(stalled) == [*clicks("up"), "up press", "up hold", "up release"]
    assert "is not reading" in caplog.text


@pytest.mark.parametrize("link", ["sim:i2c:?board=adafruit-rgb", "sim:"])
async def test_a_fault_releases_a_key_with_no_click_and_the_keys_come_back(link):
    async with open_display("16x2", link) as lcd, lcd.keys() as keys:
        async with anyio.create_task_group() as tasks:
            tasks.start_soon(lcd.emulator.press, "up", 5)
            await anyio.sleep(0.2)
            lcd.emulator.unplug()
            await anyio.sleep(0.2)
            assert await heard(keys) == ["up press", "up release"]
            lcd.emulator.plug()
        await lcd.emulator.press("down")
        assert await heard(keys) == clicks("down")


async def test_missing_keys_are_an_error_unless_the_display_waits():
    glass = Emulator("16x2")
    async with open_display("16x2", glass) as lcd:
        glass.unplug()
        with pytest.raises(DeviceError, match="unplugged"):
            async with lcd.keys():
                pass
        glass.plug()
        async with lcd.keys() as keys:
            await glass.press("up")
            assert await heard(keys) == clicks("up")
    async with open_display("16x2", glass, wait=True) as lcd:
        glass.unplug()
        async with lcd.keys() as keys:
            glass.plug()
            await anyio.sleep(3)
            await glass.press("up")
            assert await heard(keys) == clicks("up")


async def test_press_key_works_on_a_display_with_no_keys():
    async with open_display("16x2", "sim:i2c:") as lcd, lcd.keys() as keys:
        await lcd.press_key("cw")
        await lcd.press_key("enter", hold=True)
        assert await heard(keys) == [*clicks("cw"), "enter press", "enter hold", "enter release"]
        assert lcd.key_names == ()
        with pytest.raises(InputError, match="Did you mean enter"):
            await lcd.press_key("entr")


async def test_listening_ends_with_the_display():
    async def listen():
        async with lcd.keys() as keys:
            seen.extend([key.kind async for key in keys])

    seen = []
    async with anyio.create_task_group() as tasks, open_display("16x2") as lcd:
        tasks.start_soon(listen)
        await anyio.sleep(1)
        await lcd.press_key("up")
    assert (seen, lcd.state) == (["press", "click", "release"], LinkState.CLOSED)
    with pytest.raises(ClosedError):
        await listen()


async def test_get_and_the_first_mistakes():
    async with open_display("16x2") as lcd:
        with pytest.raises(InputError, match="async with"):
            await anext(lcd.keys())
        async with lcd.keys() as keys:
            began = anyio.current_time()
            assert await keys.get(2) is None
            assert anyio.current_time() - began == pytest.approx(2)
        with pytest.raises(ClosedError):
            await keys.get()


async def test_the_light_goes_off_when_idle_and_the_key_that_wakes_it_does_nothing_else():
    async with open_display("16x2", backlight=0.5, backlight_timeout=10) as lcd, lcd.keys() as keys:
        glass = lcd.emulator
        await anyio.sleep(8)
        await glass.press("up")
        await anyio.sleep(8)
        assert glass.backlight == 0.5
        await anyio.sleep(3)
        await lcd.show("News does not wake it")
        await lcd.refresh()
        assert glass.backlight == 0
        await glass.press("enter", 1)
        assert glass.backlight == 0.5
        await glass.press("down")
        assert await heard(keys) == clicks("up", "down")

        await anyio.sleep(11)
        await lcd.set_backlight(True)
        await glass.press("up")
        assert (glass.backlight, await heard(keys)) == (1, clicks("up"))
        await anyio.sleep(11)
        assert glass.backlight == 0

        await lcd.set_backlight(False)
        await anyio.sleep(11)
        await glass.press("up")
        assert (glass.backlight, await heard(keys)) == (0, clicks("up"))


async def test_a_light_that_cannot_be_switched_cannot_time_out():
    with pytest.raises(lcmkit.UnsupportedError, match="no backlight control"):
        async with open_display("16x2", "gpio:?rs=1&e=2&data=3,4,5,6", backlight_timeout=5):
            pass


async def test_a_display_file(tmp_path):
    door = 'version = 1\n[displays.door]\nmodule = "16x2"\nlink = "i2c:"\nbacklight_timeout = 5\n'
    (path := tmp_path / "d.toml").write_text(f'{door}keys = ["{KNOB}", "evdev:remote?mute=113"]')
    async with lcmkit.open_displays(path, sim=True) as displays, displays["door"].keys() as keys:
        await displays["door"].emulator.press("mute")
        await anyio.sleep(6)
        assert (await heard(keys), displays["door"].emulator.backlight) == (clicks("mute"), 0)
    hall = '[displays.hall]\nmodule = "16x2"\nlink = "i2c:?addr=0x26"\nkeys = "gpio:?up=13"'
    for text, words in [
        (f'{door}keys = "{KNOB}"\n{hall}', "10.*door uses line 13"),
        (f'{door}keys = "gpio:?up=x"', "6.*takes a number"),
        (f"{door}keys = [13]", "6.*a link in quotes"),
    ]:
        path.write_text(text)
        with pytest.raises(InputError, match=words):
            async with lcmkit.open_displays(path):
                pass
