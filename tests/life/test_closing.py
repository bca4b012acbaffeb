"""How an async display's block ends, on real threads and both loops."""

import asyncio
import sys
import threading
from contextlib import aclosing
from unittest import mock

import anyio
import pytest
from anyio.lowlevel import checkpoint
from PIL import Image

from lcmkit import ClosedError, InputError, LinkState, open_display
from lcmkit.emulator import Emulator
from lcmkit_protocols import COMMAND, Wait, Write
from tests.support.faulty import Faulty
from tests.support.recorder import nothing_left_behind, until
from tests.support.widgets import Broken, Stuck

pytestmark = [pytest.mark.anyio, pytest.mark.usefixtures("endless_closing")]


@pytest.mark.parametrize("turns", [0, 1, 2, 3, 7])
async def test_a_task_outside_that_keeps_listening_cannot_hold_up_a_cancelled_block(turns):
    async def listen():
        with pytest.raises(ClosedError):
            while True:
                async with lcd.keys() as keys:
                    listening.set()
                    await keys.get(0)

    listening = anyio.Event()
    with nothing_left_behind():
        async with anyio.create_task_group() as outside:
            with anyio.CancelScope() as scope:
                async with open_display("16x2") as lcd:
                    outside.start_soon(listen)
                    await listening.wait()
                    for _ in range(turns):
                        await checkpoint()
                    scope.cancel()
                    await anyio.sleep_forever()
    assert lcd.state is LinkState.CLOSED


async def test_a_call_that_comes_while_it_closes_changes_nothing():
    async def transfer(messages):
        if leaving.is_set() and not late:
            late.append(True)
            await anyio.wait_all_tasks_blocked()
            outside.start_soon(show_late)
            await anyio.wait_all_tasks_blocked()
        return await device.real.transfer(messages)

    async def show_late():
        with pytest.raises(ClosedError):
            await lcd.show("Too late")
        assert lcd.state is LinkState.CLOSED

    glass, leaving, late = Emulator("16x2", "i2c:"), anyio.Event(), []
    device = Faulty(glass, transfer=transfer)
    async with anyio.create_task_group() as outside, open_display("16x2", device.link) as lcd:
        leaving.set()
        with anyio.move_on_after(0):
            await lcd.show("In time")
    assert (glass.text, late) == ("In time\n", [True])


async def _showing(glass):
    async with open_display("16x2", glass, exit_text="Stopped") as lcd:
        await lcd.show("Running")
        yield


async def test_a_generator_that_is_closed_leaves_the_last_text():
    async with aclosing(_showing(glass := Emulator("16x2"))) as steps:
        await anext(steps)
    assert glass.text == "Stopped\n"


def test_so_does_one_that_asyncio_closes_as_it_shuts_down(caplog):
    steps = _showing(glass := Emulator("16x2"))

    async def main():
        await anext(steps)

    with nothing_left_behind():
        asyncio.run(main())
    assert (glass.text, "ERROR" in caplog.text) == ("Stopped\n", False)


async def test_on_error_may_be_async_and_use_the_display():
    async with open_display("16x2") as lcd:
        await lcd.show(Broken(after=0.02), on_error=lambda error: lcd.show("Sensor failed"))
        await until(lambda: lcd.emulator.text == "Sensor failed\n")


@pytest.mark.parametrize(
    ("on_error", "raised"), [(lambda _: sys.exit(3), SystemExit), (lambda _: {}[1], KeyError)]
)
async def test_what_on_error_raises_ends_the_block_with_its_last_text(on_error, raised):
    with nothing_left_behind(), pytest.raises(raised):
        async with open_display("16x2", exit_text="Stopped") as lcd:
            await lcd.show(Broken(after=0.02), on_error=on_error)
            await anyio.sleep_forever()
    assert lcd.emulator.text == "Stopped\n"


@pytest.mark.parametrize("exit_text", [None, "Стоп"])
@pytest.mark.parametrize(("cancelled", "computes"), [(False, False), (True, False), (True, True)])
@pytest.mark.slow
async def test_a_widget_that_never_returns_is_left_behind(exit_text, cancelled, computes):
    with nothing_left_behind(), Stuck(computes=computes) as stuck, anyio.CancelScope() as scope:
        async with open_display("16x2", exit_text=exit_text) as lcd:
            await lcd.show("Before")
            with anyio.move_on_after(0):
                await lcd.show(stuck)
            await until(stuck.drawing.is_set)
            if cancelled:
                scope.cancel()
                await checkpoint()
    assert lcd.emulator.shows(exit_text or "Before")


async def test_a_widget_that_only_computes_for_long_is_still_shown(monkeypatch):
    readings = iter(range(10**9))
    monkeypatch.setattr("time.process_time", lambda: next(readings))  # whatever the machine's load
    with Stuck() as slow:
        async with open_display("16x2") as lcd:
            with anyio.move_on_after(0):
                await lcd.show(slow)
            threading.Timer(1.2, slow.free.set).start()
    assert lcd.emulator.text == "Drawn\n"


@pytest.mark.parametrize("cancelled", [False, True])
async def test_a_last_picture_that_cannot_be_sent_is_given_up_at_the_deadline(
    monkeypatch, cancelled
):
    monkeypatch.setattr("lcmkit._runtime.life.CLOSING_SECONDS", 0.05)
    monkeypatch.setattr("lcmkit._ports.base._STALL_SECONDS", 3600)
    device = Faulty(Emulator("16x2", "i2c:"))
    with anyio.CancelScope() as scope:
        async with open_display("16x2", device.link, exit_text="Stopped") as lcd:
            device.transfer = lambda messages: anyio.sleep_forever()
            if cancelled:
                scope.cancel()
                await checkpoint()
    assert lcd.state is LinkState.CLOSED


@pytest.mark.parametrize("turns", range(4))
async def test_a_refresh_beside_a_send_repaints(turns):
    async with open_display("16x2", refresh=None) as lcd, anyio.create_task_group() as tasks:
        await lcd.show("Hello")
        tasks.start_soon(lcd.send, [Write(COMMAND, b"\x01", "Clear"), Wait(0.003)])
        for _ in range(turns):
            await checkpoint()
        await lcd.refresh()
        assert lcd.emulator.text == "Hello\n"


@pytest.mark.parametrize("how", ["scope", "Task.cancel"])
async def test_a_cancelled_show_of_a_large_image_is_still_sent(how, anyio_backend):
    image, copying = Image.new("RGB", (1100, 1000), "white"), threading.Event()

    def copy():
        copying.set()
        threading.Event().wait(0.05)
        return Image.Image.copy(image)

    async with open_display("st7789-135x240") as lcd:
        with mock.patch.object(image, "copy", copy):
            if (how, anyio_backend) == ("Task.cancel", "asyncio"):
                task = asyncio.create_task(lcd.show(image))
                await until(copying.is_set)
                task.cancel()
                await asyncio.wait([task])
            else:
                with anyio.move_on_after(0):
                    await lcd.show(image)
    assert lcd.emulator.pixels().getpixel((67, 120)) == (255, 255, 255)


async def test_a_large_image_that_cannot_be_copied_fails_only_its_own_call():
    image = Image.new("RGB", (1100, 1000))
    image.close()
    async with open_display("16x2") as lcd:
        await lcd.show("Before")
        with pytest.raises(InputError):
            await lcd.show(image)
        await lcd.refresh()
    assert lcd.emulator.text == "Before\n"
