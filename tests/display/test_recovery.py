import logging
from itertools import pairwise

import anyio
import pytest

from lcmkit import DeviceError, Link, LinkState, open_display
from lcmkit._display.config import make_config
from lcmkit._files.script import Script
from lcmkit._live.opening import launch_all
from lcmkit.emulator import Emulator, Fault
from tests.endurance.campaign import run_campaign
from tests.endurance.pairs import SMALL_TFT
from tests.support.faulty import Faulty
from tests.support.pictures import same, scribble

pytestmark = pytest.mark.anyio

EIGHT = "data=7,8,9,10,11,12,13,14"


async def test_show_rides_through_a_short_fault_and_all_is_restored(caplog):
    caplog.set_level(logging.INFO, "lcmkit")
    glass = Emulator("16x2", "i2c:")

    async def plug_later():
        await anyio.sleep(3)
        glass.plug()

    async with open_display("16x2", glass) as lcd, anyio.create_task_group() as tasks:
        await lcd.show("Ж old")
        await lcd.set_cursor((3, 1), blink=True)
        await lcd.set_backlight(False)
        glass.unplug()
        tasks.start_soon(plug_later)
        await lcd.show("Ж new")
        assert (glass.text, glass.cursor, glass.backlight) == ("Ж new\n", (3, 1, True, True), 0)
    assert [record.levelname for record in caplog.records] == ["INFO", "WARNING", "INFO", "INFO"]


async def test_after_the_time_out_show_raises_and_the_display_keeps_trying():
    glass = Emulator("16x2", "i2c:")
    attempts = []

    async def connect():
        attempts.append(anyio.current_time())
        return await glass.link.connect()

    async with open_display("16x2", Link("i2c:", connect=connect), timeout=2) as lcd:
        glass.unplug()
        began = anyio.current_time()
        with pytest.raises(DeviceError, match="out of reach for 2 s") as caught:
            await lcd.show("kept")
        assert anyio.current_time() - began == pytest.approx(2, abs=0.01)
        assert isinstance(caught.value.__cause__, OSError)
        assert (lcd.state, lcd.fault) == (LinkState.DOWN, caught.value.__cause__)
        await anyio.sleep(600)
        glass.plug()
        await lcd.wait_for(LinkState.UP)
        assert (glass.text, lcd.fault) == ("kept\n", None)
    gaps = [later - earlier for earlier, later in pairwise(attempts[1:])]
    assert gaps[:7] == pytest.approx([0.1, 0.2, 0.4, 0.8, 1.6, 2, 2])


@pytest.mark.parametrize("away", [0.001, 0.04, 0.049, 0.14])
async def test_a_module_that_comes_back_just_before_a_retry_gets_its_power_on_time(away):
    async with open_display("16x2", "sim:i2c:") as lcd, anyio.create_task_group() as tasks:
        lcd.emulator.unplug()
        tasks.start_soon(lcd.show, "back")
        await anyio.sleep(away)
        lcd.emulator.plug()
    assert lcd.emulator.text == "back\n"


async def test_a_missing_device_is_an_error_at_once_unless_waited_for():
    glass = Emulator("16x2", "i2c:")
    glass.unplug()
    began = anyio.current_time()
    with pytest.raises(DeviceError):
        async with open_display("16x2", glass):
            pytest.fail("it opened")
    assert anyio.current_time() == began

    async def wait_and_show():
        async with open_display("16x2", glass, wait=True) as lcd:
            await lcd.show("at last")

    async with anyio.create_task_group() as tasks:
        tasks.start_soon(wait_and_show)
        await anyio.sleep(100)
        glass.plug()
    assert glass.text == "at last\n"


@pytest.mark.parametrize("link", ["i2c:?read=true", "serial:?backpack=bridge&rw=13"])
async def test_a_stuck_busy_flag_names_the_wiring(link):
    async with open_display("16x2", f"sim:{link}") as lcd:
        lcd.emulator.inject(Fault.STUCK_BUSY)
        with pytest.raises(DeviceError, match=r"busy flag never cleared.*R/W and DB7"):
            await lcd.show("stuck")
        lcd.emulator.repair()
        await lcd.wait_for(LinkState.UP)
        assert lcd.emulator.text == "stuck\n"


async def test_an_idle_display_notices_a_restarted_bridge():
    async with open_display("16x2", "sim:serial:?backpack=bridge", refresh=None) as lcd:
        await lcd.show("idle")
        lcd.emulator.inject(Fault.POWER_LOSS)
        with anyio.fail_after(10):
            await lcd.wait_for(LinkState.DOWN)
            await lcd.wait_for(LinkState.UP)
        assert lcd.emulator.text == "idle\n"


async def test_closing_on_a_dead_link_is_prompt():
    async with open_display("16x2", "sim:i2c:", timeout=None) as lcd:
        lcd.emulator.unplug()
        with anyio.move_on_after(30):
            await lcd.show("never")
        began = anyio.current_time()
    assert anyio.current_time() == began


@pytest.mark.parametrize(("refresh", "healed"), [({}, True), ({"refresh": None}, False)])
async def test_refresh_is_on_by_default(refresh, healed):
    async with open_display("16x2", **refresh) as lcd:
        await lcd.show("Жук")
        lcd.emulator.inject(Fault.SCRAMBLED_RAM)
        await anyio.sleep(61)
        assert lcd.emulator.shows("Жук") is healed


@pytest.mark.parametrize(
    ("module", "forbidden"),
    [
        ("20x4", {0x01, 0x08}),  # Clear, display off
        ("PG12032LRS-DGB-H-Q", {0xAE, 0xA5, 0xE2}),  # display off, static drive, reset
        ("PH240320T075-ZEA", {0x01, 0x10, 0x28}),  # reset, sleep, display off
    ],
)
async def test_refresh_never_clears_or_blanks(module, forbidden):
    async with open_display(module) as lcd:
        await lcd.show("Жук")
        lcd.emulator.log.clear()
        await lcd.refresh()
    sent = {entry.value for entry in lcd.emulator.log if entry.kind == "instruction"}
    assert sent
    assert not sent & forbidden
    assert lcd.emulator.violations == []


@pytest.mark.parametrize(
    ("module", "link", "kind"),
    [
        ("40x4", "i2c:?board=mcp23017&read=true", "data"),
        ("sed1520-122x32", f"gpio:?a0=4&e1=5&e2=6&rw=3&{EIGHT}", "data"),
        (SMALL_TFT, f"gpio:?rs=2&wr=3&rd=4&{EIGHT},15,16,17,18,19,20,21,22", "pixels"),
    ],
)
async def test_a_readable_module_is_checked_and_not_rewritten(module, link, kind):
    async with open_display(module, f"sim:{link}", rotate=0 if module == "40x4" else 90) as lcd:
        await lcd.show("Жук")
        picture = lcd.emulator.pixels()
        lcd.emulator.log.clear()
        await lcd.refresh()
        assert kind not in [entry.kind for entry in lcd.emulator.log]
        assert lcd.emulator.violations == []
        lcd.emulator.inject(Fault.SCRAMBLED_RAM)
        await lcd.refresh()
        assert lcd.emulator.pixels() == picture


async def test_refresh_gives_way_and_still_ends():
    async with open_display("PG12032LRS-DGB-H-Q", "sim:serial:?backpack=bridge&baud=9600") as lcd:
        picture = scribble(lcd.module, lcd.size, 0)
        await lcd.show(picture)
        lcd.emulator.inject(Fault.SCRAMBLED_RAM)
        order = []

        async def refresh():
            await lcd.refresh()
            order.append("refreshed")

        async with anyio.create_task_group() as tasks:
            tasks.start_soon(refresh)
            while "refreshed" not in order:
                picture.putpixel((0, 0), 255 * (len(order) % 2))
                await lcd.show(picture)
                order.append("shown")
        assert order.index("refreshed") > 5
        assert same(lcd.emulator.pixels(), picture)


@pytest.mark.parametrize(
    ("link", "method"),
    [
        ("i2c:", "transfer"),
        ("serial:?backpack=bridge", "send"),
        ("serial:?backpack=openlcd", "send"),
    ],
)
async def test_a_stalled_device_is_a_fault(link, method):
    device = Faulty(Emulator("16x2", link))
    async with open_display("16x2", device.link, timeout=1) as lcd:
        setattr(device, method, lambda data: anyio.sleep_forever())
        with pytest.raises(DeviceError, match="took no data"):
            await lcd.show("never")


async def test_a_hung_connect_is_tried_again():
    glass, hangs = Emulator("16x2", "i2c:"), [True, True]

    async def connect():
        if hangs and hangs.pop():
            await anyio.sleep_forever()
        return await glass.link.connect()

    with anyio.fail_after(100):
        with pytest.raises(DeviceError, match="did not open in 15 s"):
            async with open_display("16x2", Link("i2c:", connect=connect)):
                pytest.fail("it opened")
        async with open_display("16x2", Link("i2c:", connect=connect), wait=True) as lcd:
            await lcd.show("at last")
    assert glass.text == "at last\n"


async def test_a_hung_dimmer_is_a_fault():
    glass, levels = Emulator("16x2", "i2c:"), []

    async def dim(level):
        levels.append(level)
        if levels == [1, 0.5]:
            await anyio.sleep_forever()

    with anyio.fail_after(100):
        async with open_display("16x2", Link("i2c:", connect=glass.link.connect, dim=dim)) as lcd:
            await lcd.set_backlight(0.5)
            await lcd.show("alive")
    assert (glass.text, levels) == ("alive\n", [1, 0.5, 0.5])


async def test_a_slow_repaint_after_a_glitch_is_no_time_out():
    async def send(data):
        await anyio.sleep(len(data) / 120)
        await device.real.send(data)

    glass = Emulator("sed1520-122x32", "serial:?backpack=bridge&baud=1200")
    device = Faulty(glass, send=send)
    async with open_display("sed1520-122x32", device.link, timeout=1.5) as lcd:
        glass.inject(Fault.POWER_LOSS)
        await lcd.wait_for(LinkState.DOWN)
        began = anyio.current_time()
        await lcd.show(picture := scribble(lcd.module, lcd.size, 0))
        assert anyio.current_time() - began > 2
        assert same(glass.pixels(), picture)


async def test_a_frame_that_faults_on_every_new_connection_times_out():
    async def transfer(messages):
        if glass.log[-1:] == [("data", ord("!"), 0)]:
            glass.log.clear()
            raise OSError("too much")
        return await device.real.transfer(messages)

    device = Faulty(glass := Emulator("16x2", "i2c:"), transfer=transfer)
    async with open_display("16x2", device.link, timeout=1) as lcd:
        await lcd.set_cursor(None)
        with anyio.fail_after(5), pytest.raises(DeviceError, match="too much"):
            await lcd.show("\n" + "!" * 16)
            await lcd.set_backlight(False)


async def test_tasks_that_poll_the_status_do_not_starve_the_refresh():
    async def poll(lcd):
        while True:
            await lcd.read_status()

    async def transfer(messages):
        await anyio.sleep(0.01)
        return await device.real.transfer(messages)

    device = Faulty(glass := Emulator("16x2", "i2c:?read=true"), transfer=transfer)
    async with open_display("16x2", device.link, refresh=1) as lcd:
        await lcd.show("Жук")
        glass.inject(Fault.SCRAMBLED_RAM)
        async with anyio.create_task_group() as tasks:
            tasks.start_soon(poll, lcd)
            tasks.start_soon(poll, lcd)
            await anyio.sleep(4)
            assert glass.shows("Жук")
            tasks.cancel_scope.cancel()


@pytest.mark.parametrize("backpack", ["bridge", "openlcd"])
async def test_an_empty_read_is_the_end_of_the_stream(backpack):
    async def receive():
        return b""

    device = Faulty(Emulator("16x2", f"serial:?backpack={backpack}"), receive=receive)
    with pytest.raises(DeviceError, match="closed the connection"):
        async with open_display("16x2", device.link):
            pytest.fail("it opened")


async def test_a_call_that_faults_on_every_new_connection_times_out():
    async def play(strokes):
        if any(sample for *_, sample in strokes):
            raise OSError("no reads")
        return await device.real.play(strokes)

    device = Faulty(Emulator(SMALL_TFT, f"gpio:?rs=2&wr=3&rd=4&{EIGHT}"), play=play)
    async with open_display(SMALL_TFT, device.link, timeout=1) as lcd:
        with anyio.fail_after(5), pytest.raises(DeviceError, match="no reads"):
            await lcd.read_status()


async def test_glyphs_survive_a_power_loss_during_the_very_first_frame():
    glass, cuts = Emulator("16x2", "i2c:"), [True]

    async def transfer(messages):
        await device.real.transfer(messages)
        if glass.log[-1:] == [("data", ord("!"), 0)] and cuts and cuts.pop():
            glass.inject(Fault.POWER_LOSS)
            raise OSError("power lost")

    device = Faulty(glass, transfer=transfer)
    async with launch_all(lambda: Script({"a": make_config("16x2", device.link)})) as displays:
        lcd = displays["a"]
        await lcd.show("Жизнь!")
    assert (cuts, glass.text) == ([], "Жизнь!\n")


@pytest.mark.slow
async def test_a_slice_of_the_campaign():
    assert await run_campaign(faults=100, seed=1) == []


@pytest.mark.parametrize(("outage", "shown"), [(1, "Ding"), (60, "Screen")])
async def test_a_message_that_a_fault_held_back_does_not_outlast_its_time(outage, shown):
    async with open_display("16x2", "sim:i2c:") as lcd:
        await lcd.show("Screen")
        lcd.emulator.unplug()
        asked = anyio.current_time()
        with anyio.move_on_after(0):
            await lcd.show_message("Ding", 3)
        await anyio.sleep(outage)
        lcd.emulator.plug()
        await lcd.wait_for(LinkState.UP)
        assert lcd.emulator.shows(shown)
        await anyio.sleep_until(asked + 3.1)
        assert lcd.emulator.shows("Screen")
