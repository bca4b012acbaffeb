"""lcmkit.blocking, and an async display that is used from other threads."""

import asyncio
import inspect
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import anyio
import pytest

import lcmkit
from lcmkit import ClosedError, DeviceError, InputError, LcmkitError, LinkState, blocking
from lcmkit.emulator import Emulator
from lcmkit.widgets import Marquee
from tests.programs.conftest import program
from tests.support.recorder import eventually, nothing_left_behind


def public(kind):
    return {name for name in dir(kind) if not name.startswith("_")}


@pytest.mark.parametrize(
    ("plain", "original", "differences"),
    [
        (blocking.BlockingDisplay, lcmkit.Display, {"close", "blocking"}),
        (blocking.BlockingRegion, lcmkit.Region, set()),
        (blocking.BlockingKeys, lcmkit.Keys, {"close", "emulator"}),
    ],
)
def test_it_has_the_same_calls(plain, original, differences):
    assert public(plain) ^ public(original) == differences
    for name in public(plain) - differences:
        ours, theirs = getattr(plain, name), getattr(original, name)
        assert isinstance(ours, property) == isinstance(theirs, property)
        if callable(ours):
            assert not inspect.iscoroutinefunction(ours)
            assert inspect.signature(ours).parameters == inspect.signature(theirs).parameters


@pytest.mark.parametrize("name", ["open_display", "open_displays", "open_keys"])
def test_it_takes_the_same_arguments(name):
    ours, theirs = (inspect.signature(getattr(package, name)) for package in (blocking, lcmkit))
    assert ours.parameters == theirs.parameters


def test_marquees_move_and_faults_heal_while_the_program_sleeps():
    with nothing_left_behind(), blocking.open_display("8x2", "sim:i2c:") as lcd:
        lcd.show(Marquee("Start, and then the END", speed=100, pause=0))
        eventually(lambda: "END" in lcd.emulator.text)
        lcd.emulator.unplug()
        lcd.wait_for(LinkState.DOWN)
        lcd.emulator.plug()
        eventually(lambda: lcd.state is LinkState.UP and "END" in lcd.emulator.text)
    lcd.close()
    with pytest.raises(ClosedError, match=r"close\(\)"):
        lcd.show("late")


def test_many_threads_at_once():
    def count(row):
        region = lcd.region(0, row, 20, 1)
        for number in range(30):
            region.show(f"Ж{row} {number}")

    with blocking.open_display("20x4") as lcd, ThreadPoolExecutor(4) as pool:
        list(pool.map(count, range(4)))
    assert lcd.emulator.shows("Ж0 29\nЖ1 29\nЖ2 29\nЖ3 29")
    assert lcd.emulator.violations == []


def test_errors_come_out_as_themselves_and_leave_nothing_behind():
    glass = Emulator("16x2", "i2c:")
    glass.unplug()
    with nothing_left_behind():
        with pytest.raises(DeviceError, match="unplugged"):
            blocking.open_display("16x2", glass)
        with pytest.raises(InputError, match="Give a str"), blocking.open_display("16x2") as lcd:
            lcd.show(21.5)


def test_a_file_of_displays(tmp_path):
    (path := tmp_path / "d.toml").write_text('version = 1\n[displays.door]\nmodule = "16x2"\n')
    with nothing_left_behind(), blocking.open_displays(path) as displays:
        displays["door"].show("Open")
        assert [(name, lcd.emulator.text) for name, lcd in displays.items()] == [("door", "Open\n")]
        with pytest.raises(KeyError, match="Did you mean door"):
            displays["dor"]


@pytest.mark.gpio
def test_a_notebooks_cell_can_be_run_again(kernel):
    link = kernel.attach(glass := Emulator("16x2", "gpio:?rs=25&e=24&data=23,17,18,22"))

    async def cell(text):  # a notebook's own event loop is running
        lcd = blocking.open_display("16x2", link)
        lcd.show(text)
        return lcd

    first, second = (asyncio.run(cell(text)) for text in ("first", "second"))
    second.close()
    assert (first.state, glass.text) == (LinkState.CLOSED, "second\n")


@pytest.mark.i2c
def test_it_is_the_device_that_is_opened_again_and_not_the_words(kernel):
    link = kernel.attach(Emulator("16x2", "i2c:"))
    kernel.device(link).cores[0x3C] = Emulator("ssd1306-128x32", "i2c:")._hardware
    with (
        blocking.open_display("16x2", link) as first,
        blocking.open_display("ssd1306-128x32", link) as oled,  # at another address by default
    ):
        assert first.state is LinkState.UP
        with blocking.open_display("20x4", link + "addr=0x27"):
            assert (first.state, oled.state) == (LinkState.CLOSED, LinkState.UP)


@pytest.mark.anyio
async def test_a_callbacks_thread_can_update_an_async_display():
    def callback():
        lcd.blocking.region(0, 1, 16, 1).show("pressed")
        for backend in "asyncio", "trio":
            for call in lambda: lcd.show("lost"), lambda: lcd.set_backlight(0), lcd.refresh:
                with pytest.raises(LcmkitError, match=r"lcd\.blocking\.show"):
                    anyio.run(call, backend=backend)

    async with lcmkit.open_display("16x2") as lcd:
        with ThreadPoolExecutor(1) as pool:
            await anyio.to_thread.run_sync(pool.submit(callback).result)
        await lcd.refresh()
        with pytest.raises(RuntimeError, match="Use await"):
            lcd.blocking.show("on the loop")
    assert (lcd.emulator.text, lcd.emulator.backlight) == ("\npressed", 1)
    with pytest.raises(ClosedError):
        await anyio.to_thread.run_sync(lcd.blocking.show, "late")


NEVER_CLOSES = """
import lcmkit.blocking, os, warnings
warnings.filterwarnings("ignore", ".*multi-threaded")
lcd = lcmkit.blocking.open_display("16x2", LINK, exit_text="Жук")
lcd.show("last frame")
if not os.fork():
    try:
        lcd.show("child")
    except lcmkit.ClosedError as error:
        print(error)
else:
    os.wait()
"""


@pytest.mark.serial
def test_a_program_that_never_closes_ends_cleanly(backpack):
    with program(NEVER_CLOSES, backpack) as app:
        output, errors = app.communicate(timeout=30)
    assert (app.returncode, errors, "Open it after the fork" in output) == (0, "", True)
    assert backpack.glass().shows("Жук")


WAITS = """
import lcmkit.blocking
print("waiting", flush=True)
lcmkit.blocking.open_display("16x2", "serial:/no/such/port?backpack=serlcd", wait=True)
"""


def test_ctrl_c_ends_a_wait_for_a_device():
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.executable, "-c", WAITS], **pipes) as app:
        assert "link down" in app.stderr.readline()
        app.send_signal(signal.SIGINT)
        assert app.communicate(timeout=30)[1].endswith("KeyboardInterrupt\n")


@pytest.mark.skipif(sys.platform == "win32", reason="needs pthread_kill")
def test_a_call_that_ctrl_c_ends_does_not_live_on_and_take_a_key():
    ctrl_c = threading.Timer(0.1, signal.pthread_kill, [threading.get_ident(), signal.SIGINT])
    handler = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with blocking.open_display("16x2") as lcd, lcd.keys() as keys:
            ctrl_c.start()
            with pytest.raises(KeyboardInterrupt):
                keys.get(20)
            lcd.press_key("enter")
            assert keys.get(5) == ("enter", "press")
    finally:
        signal.signal(signal.SIGINT, handler)


def test_a_fault_that_another_thread_injects_wakes_an_idle_stream():
    with blocking.open_display("16x2", "sim:serial:?backpack=bridge", refresh=None) as lcd:
        lcd.emulator.unplug()
        eventually(lambda: lcd.state is LinkState.DOWN)
