"""What is left on the glass, however a program ends."""

import signal
import time
from dataclasses import dataclass

import anyio
import pytest

from lcmkit import UnsupportedError, open_display, open_displays
from lcmkit.emulator import Fault
from lcmkit.widgets import Widget
from tests.programs.conftest import process, program
from tests.support.widgets import Broken


@dataclass(frozen=True)
class BreaksLater(Widget):
    def draw(self, canvas):
        if canvas.tick(0.01):
            raise KeyError


@pytest.mark.anyio
@pytest.mark.parametrize("ending", ["return", "raise", "cancel", "exit", "widget"])
async def test_the_last_text_is_left_however_the_block_ends(ending):
    raised = None
    try:
        with anyio.CancelScope() as scope:
            async with open_display("16x2", exit_text="Stopped") as lcd:
                await lcd.set_cursor((0, 0))
                await lcd.show_message("A message", None)
                if ending in ("raise", "exit"):
                    raise KeyError if ending == "raise" else SystemExit
                if ending == "cancel":
                    scope.cancel()
                if ending == "widget":
                    await lcd.show_message(BreaksLater())
                await anyio.sleep(0 if ending == "return" else 60)
    except (KeyError, SystemExit) as error:
        raised = type(error)
    glass = lcd.emulator
    assert (glass.text, glass.cursor, glass.backlight) == ("Stopped\n", None, 1)
    assert raised == {"raise": KeyError, "widget": KeyError, "exit": SystemExit}.get(ending)


@pytest.mark.anyio
@pytest.mark.parametrize(
    ("module", "link", "light", "on"),
    [
        ("16x2", "i2c:", 0, False),
        ("16x2", "serial:?backpack=matrix-orbital&boot=0", 0, True),  # it has no Display Off
        ("st7789-135x240", "spi:?dc=25", 1, False),  # its light is not wired
    ],
)
async def test_dark_is_as_dark_as_the_link_can_make_it(module, link, light, on):
    async with open_display(module, f"sim:{link}", exit_dark=True) as lcd:
        blank = lcd.emulator.pixels()
        await lcd.show("Running")
    glass = lcd.emulator
    assert (glass.pixels(), glass.backlight, glass.is_on) == (blank, light, on)


@pytest.mark.anyio
async def test_a_last_widget_that_raises_leaves_no_stale_text_and_no_light():
    with pytest.raises(FileNotFoundError, match="no such sensor"):
        async with open_display("16x2", "sim:i2c:", exit_text=Broken(), exit_dark=True) as lcd:
            await lcd.show("Running")
    assert (lcd.emulator.text, lcd.emulator.backlight) == ("\n", 0)


@pytest.mark.anyio
@pytest.mark.parametrize(("fault", "text"), [("glitch", "Stopped\n"), ("unplugged", "\n")])
async def test_one_glitch_does_not_lose_the_last_text_and_a_dead_link_is_left(fault, text):
    with anyio.fail_after(5):
        async with open_display("16x2", "sim:i2c:", exit_text="Stopped") as lcd:
            await lcd.show("Running")
            if fault == "glitch":
                lcd.emulator.inject(Fault.BUS_ERROR)
            else:
                lcd.emulator.unplug()
    assert lcd.emulator.text == text


@pytest.mark.anyio
async def test_nor_does_one_that_follows_a_glitch_which_was_mended_as_closing_began():
    mended, closing = anyio.Event(), anyio.Event()

    async def paint(port, **options):
        sent = await real_paint(port, **options)
        if not mended.is_set():
            mended.set()
            await closing.wait()
            lcd.emulator.inject(Fault.BUS_ERROR)
        return sent

    async with open_display("16x2", "sim:i2c:", exit_text="Stopped") as lcd:
        real_paint, lcd._painter.paint = lcd._painter.paint, paint
        lcd.emulator.inject(Fault.BUS_ERROR)
        with anyio.move_on_after(0.01):
            await lcd.show("Running")
        await mended.wait()
        closing.set()
    assert lcd.emulator.text == "Stopped\n"


GLITCH_AT_THE_SIGNAL = """
import signal, time, lcmkit.blocking
from lcmkit.emulator import Emulator

glass = Emulator("16x2", "i2c:")
real_raise = signal.raise_signal
signal.raise_signal = lambda number: (print(glass.text, flush=True), real_raise(number))
lcd = lcmkit.blocking.open_display("16x2", glass, exit_text="Stopped")
glass.inject("bus-error")
real_raise(signal.SIGTERM)
time.sleep(30)
"""


def test_one_glitch_does_not_lose_it_at_a_signal_either():
    with process("-c", GLITCH_AT_THE_SIGNAL) as app:
        assert (app.communicate(timeout=30)[0], app.returncode) == ("Stopped\n\n", -signal.SIGTERM)


@pytest.mark.anyio
async def test_a_display_file_has_the_same_options(tmp_path):
    (path := tmp_path / "d.toml").write_text(
        'version = 1\n[displays.a]\nmodule = "16x2"\nbacklight = 0.5\n'
        'exit_text = "Bye"\nexit_dark = true\n'
    )
    async with open_displays(path) as displays:
        await displays["a"].show("Hello")
        glass = displays["a"].emulator
        assert glass.backlight == 0.5
    assert (glass.text, glass.backlight) == ("Bye\n", 0)


@pytest.mark.anyio
async def test_a_light_that_the_link_lacks_is_refused():
    with pytest.raises(UnsupportedError, match="no backlight control"):
        async with open_display("16x2", "sim:gpio:?rs=1&e=2&data=3,4,5,6", backlight=False):
            pytest.fail("it opened")


@pytest.mark.anyio
async def test_the_handlers_are_there_only_while_they_are_needed():
    async with open_display("16x2", exit_dark=True):
        assert signal.getsignal(signal.SIGTERM) is not signal.SIG_DFL
    assert signal.getsignal(signal.SIGTERM) is signal.SIG_DFL


ASYNC = """
import anyio, lcmkit

async def main():
    async with lcmkit.open_display("16x2", LINK, exit_text="Stopped", exit_dark=True) as lcd:
        print("up", flush=True)
        while True:
            await lcd.show(str(anyio.current_time()))

anyio.run(main, backend="{}")
"""
PLAIN = """
import time, lcmkit.blocking
lcd = lcmkit.blocking.open_display("16x2", LINK, exit_text="Stopped", exit_dark=True)
print("up", flush=True)
while True:
    lcd.show(str(time.time()))
    time.sleep({})
"""
PROGRAMS = {
    "asyncio": ASYNC.format("asyncio"),
    "trio": ASYNC.format("trio"),
    "busy": PLAIN.format(0),
    "asleep": PLAIN.format(60),
}


@pytest.mark.serial
@pytest.mark.parametrize(
    ("name", "number"),
    [
        *((name, number) for name in PROGRAMS for number in (signal.SIGTERM, signal.SIGINT)),
        ("asleep", signal.SIGHUP),
    ],
)
def test_a_signal_leaves_the_last_picture_and_still_kills(backpack, name, number):
    with program(PROGRAMS[name], backpack) as app:
        assert app.stdout.readline() == "up\n"
        time.sleep(0.02)
        app.send_signal(number)
        _, errors = app.communicate(timeout=30)
    assert (backpack.glass().text, backpack.glass().backlight) == ("Stopped\n", 0), errors
    assert app.returncode == -number
    assert number == signal.SIGINT or errors == ""


@pytest.mark.serial
def test_systemctl_stop_on_the_command(backpack):
    words = ["show", "16x2", backpack.link, "--follow", "--exit-text", "Stopped"]
    with process("-m", "lcmkit", *words) as app:
        print("Running", file=app.stdin, flush=True)
        while app.poll() is None and backpack.glass().text != "Running\n":
            time.sleep(0.01)
        app.terminate()
        assert app.wait(30) == 128 + signal.SIGTERM
    assert backpack.glass().text == "Stopped\n"
