"""A display's life, on real threads and in real time: nothing hangs, no cancellation is lost."""

import asyncio
import gc
import os
import signal
import subprocess
import sys
import weakref
from contextlib import AsyncExitStack, suppress
from dataclasses import dataclass, field

import anyio
import anyio.lowlevel
import pytest
from PIL import Image

from lcmkit import DeviceError, Link, LinkState, open_display, open_displays
from lcmkit.emulator import Emulator, Fault
from lcmkit.widgets import Column, Marquee, Picture, Row, Text, Widget
from tests.support.faulty import Faulty
from tests.support.recorder import nothing_left_behind
from tests.support.widgets import Broken

SLOW = "sim:serial:?backpack=matrix-orbital&baud=2400&boot=0.5"
FULL = "0123456789abcdef\nfedcba9876543210"


def run(main):
    async def bounded():
        async with asyncio.timeout(60):
            return await main()

    with nothing_left_behind():
        return asyncio.run(bounded())


async def cancel_all_others():
    others = asyncio.all_tasks() - {asyncio.current_task()}
    for task in others:
        task.cancel()
    await asyncio.gather(*others, return_exceptions=True)


@pytest.mark.parametrize("turns", [0, 1, 2, 3, 5, 8, 50])
@pytest.mark.parametrize("pending", [False, True])
def test_a_cancel_that_lands_while_an_exception_unwinds_ends_a_retry_loop(turns, pending):
    async def retry(raised):
        for _ in range(2):
            with suppress(KeyError):
                async with open_display("16x2") as lcd:
                    with anyio.move_on_after(0 if pending else 10):
                        await lcd.show(FULL)
                    raised.set()
                    raise KeyError
        await asyncio.sleep(10)

    async def main():
        task = asyncio.create_task(retry(raised := asyncio.Event()))
        await raised.wait()
        for _ in range(turns):
            await asyncio.sleep(0)
        task.cancel()
        await asyncio.wait([task])
        assert task.cancelled()

    run(main)


def test_a_time_out_that_lands_while_an_exception_unwinds_is_raised():
    async def main():
        with pytest.raises(TimeoutError):
            async with asyncio.timeout(None) as limit, open_display("16x2", SLOW) as lcd:
                with anyio.move_on_after(0):
                    await lcd.show(FULL)
                limit.reschedule(0)
                raise KeyError

    run(main)


@pytest.mark.parametrize("module", ["16x2", "sed1520-122x32"])
@pytest.mark.parametrize("turns", [0, 1, 4, 100])
def test_the_block_runs_on_after_all_other_tasks_are_cancelled(module, turns):
    async def main():
        async with open_display(module) as lcd:
            await lcd.show(Marquee("A title that is longer than the glass", speed=50, pause=0))
            for _ in range(turns):
                await asyncio.sleep(0.0001)
            await cancel_all_others()
            await lcd.show("Bye")
            await cancel_all_others()
        async with open_display(module) as other:
            await other.show("Bye")
        assert lcd.state is LinkState.CLOSED
        assert lcd.emulator.pixels() == other.emulator.pixels()

    run(main)


def test_a_frame_that_a_shutdown_cut_short_is_sent_at_the_end_of_the_block():
    async def main():
        async with open_display("16x2") as lcd:
            late = asyncio.create_task(lcd.show(FULL))
            await asyncio.sleep(0)
            await cancel_all_others()
        assert (late.cancelled(), lcd.emulator.text) == (True, FULL)

    run(main)


def test_a_shutdown_ends_although_its_cancellation_was_swallowed_once():
    async def connect():
        if waiting:
            with suppress(asyncio.CancelledError):
                waiting.pop().set()
                await asyncio.sleep(2)
        return await glass.link.connect()

    async def main():
        async with open_display("16x2", Link("i2c:", connect=connect)) as lcd:
            waiting.append(reconnecting := asyncio.Event())
            glass.inject(Fault.BUS_ERROR)
            late = asyncio.create_task(lcd.show("late"))
            await reconnecting.wait()
            async with asyncio.timeout(5):
                await cancel_all_others()
        assert late.cancelled()

    glass, waiting = Emulator("16x2", "i2c:"), []
    run(main)


@pytest.mark.parametrize("method", ["send", "receive", "connect", "aclose", "dim"])
def test_a_transport_that_leaks_a_cancellation_is_a_fault_like_any_other(method):
    glass, leaks = Emulator("16x2", "serial:?backpack=bridge"), []

    def leaky(name, real):
        async def call(*arguments):
            result = await real(*arguments)
            if name == method and leaks and leaks.pop():
                raise asyncio.CancelledError
            return result

        return call

    async def connect():
        real = await leaky("connect", glass.link.connect)()
        device = Faulty(glass)
        vars(device).update({n: leaky(n, getattr(real, n)) for n in ("send", "receive", "aclose")})
        return device

    async def main():
        link = Link(
            glass.link.text,
            connect=connect,
            dim=leaky("dim", lambda _: anyio.lowlevel.checkpoint()),
        )
        async with open_display("16x2", link) as lcd:
            leaks.append(True)
            glass.inject(Fault.POWER_LOSS)
            await lcd.show("still here")
            await lcd.set_backlight(0.5)
            return leaks, glass.text

    assert run(main) == ([], "still here\n")


@pytest.mark.parametrize("several", [False, True])
def test_one_task_may_enter_and_another_leave(several, tmp_path):
    (path := tmp_path / "displays.toml").write_text('version = 1\n[displays.a]\nmodule = "16x2"\n')

    async def main():
        stack = AsyncExitStack()
        block = open_displays(path) if several else open_display("16x2")
        opened = await asyncio.create_task(stack.enter_async_context(block))
        lcd = opened["a"] if several else opened
        await lcd.show("between")
        await asyncio.create_task(stack.aclose())
        assert (lcd.emulator.text, lcd.state) == ("between\n", LinkState.CLOSED)

    run(main)


def test_a_late_error_reaches_the_task_that_leaves_when_the_one_that_entered_is_gone(caplog):
    async def main():
        stack = AsyncExitStack()
        lcd = await asyncio.create_task(stack.enter_async_context(open_display("16x2")))
        await lcd.show(Broken(after=0.02))
        await lcd.wait_for(LinkState.CLOSED)
        assert "no such sensor" in caplog.text
        with pytest.raises(FileNotFoundError):
            await stack.aclose()

    run(main)


def test_a_late_error_leaves_no_cancellation_behind():
    async def main():
        with pytest.raises(FileNotFoundError):
            async with open_display("16x2") as lcd:
                await lcd.show(Broken(after=0.02))
                await asyncio.sleep(60)
        assert asyncio.current_task().cancelling() == 0

    run(main)


FIXTURE = """
import lcmkit, pytest, pytest_asyncio

@pytest_asyncio.fixture
async def screen():
    async with lcmkit.open_display("16x2") as lcd:
        yield lcd

@pytest.mark.asyncio
async def test_it(screen):
    await screen.show("hi")
    assert screen.emulator.text == "hi\\n"
"""


def test_a_yield_fixture_of_pytest_asyncio(tmp_path):
    (tmp_path / "test_it.py").write_text(FIXTURE)
    command = [sys.executable, "-m", "pytest", "-q", "-p", "no:hypothesispytest"]
    result = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert (result.returncode, "1 passed" in result.stdout) == (0, True), result.stdout


@pytest.mark.anyio
@pytest.mark.parametrize("module", ["16x2", "sed1520-122x32"])
async def test_a_widget_that_raises_only_once_fails_only_its_own_call(module):
    failures = [OSError("not ready")]

    class Flaky(Widget):
        def draw(self, canvas):
            if failures:
                raise failures.pop()

    async with open_display(module) as lcd:
        with pytest.raises(OSError, match="not ready"):
            await lcd.show(Flaky())
        await lcd.show(Flaky())
        assert lcd.state is LinkState.UP


@pytest.mark.anyio
@pytest.mark.parametrize("count", [1, 2, 40])
async def test_content_outlives_any_number_of_broken_widgets_after_it(count):
    async def fail(lcd):
        with pytest.raises(FileNotFoundError):
            await lcd.show(Broken())

    async with open_display("16x2") as lcd, anyio.create_task_group() as tasks:
        for _ in range(count):
            tasks.start_soon(fail, lcd)
        await lcd.show("ALARM")
        assert lcd.emulator.text == "ALARM\n"


class Sensor:
    value = "old"


@dataclass(frozen=True)
class Wrapped:
    sensors: tuple

    @property
    def value(self):
        return self.sensors[0].value


@dataclass(frozen=True)
class Reading(Widget):
    source: object

    def draw(self, canvas):
        canvas.text(self.source.value)


@dataclass(frozen=True)
class Uncompared(Widget):
    text: str = field(compare=False)

    def draw(self, canvas):
        canvas.text(self.text)


@pytest.mark.anyio
@pytest.mark.parametrize(
    "make",
    [
        Reading,
        lambda sensor: Column(Row(Reading(sensor))),
        lambda sensor: Reading(Wrapped((sensor,))),
        lambda sensor: Uncompared(sensor.value),
    ],
)
async def test_a_frozen_widget_that_holds_something_mutable_is_drawn_afresh(make):
    sensor = Sensor()
    async with open_display("16x2") as lcd:
        await lcd.show(make(sensor))
        sensor.value = "new"
        await lcd.show(make(sensor))
    assert lcd.emulator.text == "new\n"


@pytest.mark.anyio
async def test_a_link_that_is_down_does_not_keep_every_frame():
    frames = weakref.WeakSet()
    async with open_display("16x2", "sim:i2c:") as lcd:
        lcd.emulator.unplug()
        with anyio.move_on_after(0):
            await lcd.show("lost")
        await lcd.wait_for(LinkState.DOWN)
        for number in range(500):
            frames.add(text := Text(str(number)))
            with anyio.move_on_after(0):
                await lcd.show(text)
        gc.collect()
        assert len(frames) < 40
        lcd.emulator.plug()
        await lcd.wait_for(LinkState.UP)
    assert lcd.emulator.text == "499\n"


@pytest.mark.anyio
@pytest.mark.parametrize(
    "content",
    [
        Marquee("Жизнь " * 333),
        Text("\n".join(["Жизнь " * 333] * 100), wrap=True),
        Text("\n" * 900 + "x" * 2000),
        Row("x", Picture(Image.new("RGB", (400, 400)))),
    ],
    ids=["marquee", "wrapped", "long", "picture"],
)
async def test_content_that_can_take_long_is_not_drawn_on_the_event_loop(content):
    drawn = []

    def watch(frame, event, argument):
        if event == "call" and frame.f_code.co_name == "draw":
            drawn.append(frame.f_code.co_qualname)

    async with open_display("20x4") as lcd:
        sys.setprofile(watch)  # for this thread alone
        try:
            await lcd.show(content)
        finally:
            sys.setprofile(None)
    assert drawn == []


@pytest.mark.anyio
async def test_a_cancelled_block_still_closes_a_device_that_takes_its_time():
    glass, closed = Emulator("16x2", "i2c:"), []

    async def aclose():
        await anyio.sleep(0.01)
        closed.append(True)

    with anyio.CancelScope() as scope:
        async with open_display("16x2", Faulty(glass, aclose=aclose).link):
            scope.cancel()
            await anyio.sleep(1)
    assert closed == [True]


@pytest.mark.anyio
async def test_a_missing_device_leaves_nothing_behind():
    glass = Emulator("16x2", "i2c:")
    glass.unplug()
    with nothing_left_behind(), pytest.raises(DeviceError):
        async with open_display("16x2", glass):
            pytest.fail("it opened")


@pytest.mark.anyio
@pytest.mark.parametrize("module", ["16x2", "sed1520-122x32"])
async def test_an_emulated_display_leaves_sigterm_alone(module, tmp_path):
    async with open_display(module, trace=tmp_path / "out.vcd") as lcd:
        await lcd.show("Жук")
        assert signal.getsignal(signal.SIGTERM) is signal.SIG_DFL


FORKING = """
import asyncio, os, pty, signal, sys, threading, anyio, lcmkit

wait, end = os.pipe()

def link():
    return f"serial:{os.ttyname(pty.openpty()[1])}?backpack=matrix-orbital&boot=0"

async def child():
    print(signal.getsignal(signal.SIGTERM) is signal.SIG_DFL)
    async with lcmkit.open_display("16x2", link()) as lcd:
        await lcd.show("child")
    print("shown", flush=True)

def fork():
    if not os.fork():
        signal.alarm(30)
        anyio.run(child, backend=sys.argv[1])
        os.read(wait, 1)
        os._exit(0)

async def main():
    async with lcmkit.open_display("16x2", port := link()) as lcd:
        assert signal.getsignal(signal.SIGTERM) is not signal.SIG_DFL
        (thread := threading.Thread(target=fork)).start()
        await anyio.to_thread.run_sync(thread.join)
        await lcd.show("parent")
    async with lcmkit.open_display("16x2", port):  # while the child lives
        os.write(end, b"x")
    os.wait()

anyio.run(main, backend=sys.argv[1])
"""


@pytest.mark.serial
@pytest.mark.skipif(not hasattr(os, "fork"), reason="Windows cannot fork")
@pytest.mark.parametrize("backend", ["asyncio", "trio"])
def test_a_forked_child_starts_afresh(backend):
    result = subprocess.run([sys.executable, "-c", FORKING, backend], capture_output=True)
    assert (result.stdout, result.returncode) == (b"True\nshown\n", 0), result.stderr.decode()


def test_a_light_that_has_timed_out_works_again_after_all_tasks_are_cancelled():
    async def becomes(lcd, level):
        with anyio.fail_after(5):
            while lcd.glass.backlight != level:
                await lcd.wait_for_change(lcd.glass)

    async def main():
        async with open_display("16x2", backlight_timeout=0.4) as lcd:
            await becomes(lcd, 0)
            await cancel_all_others()
            await lcd.show("Goodbye")
            await becomes(lcd, 1)
            await becomes(lcd, 0)
            await lcd.press_key("enter")
            await becomes(lcd, 1)

    run(main)
