"""A call to the kernel that does not return, beneath the real libraries."""

import asyncio
import threading
import time
from contextlib import contextmanager
from unittest import mock

import anyio
import pytest

from lcmkit import DeviceError, LinkState, open_display
from lcmkit.emulator import Emulator
from lcmkit_transports import open_i2c
from tests.support.recorder import nothing_left_behind, until

pytestmark = [pytest.mark.anyio, pytest.mark.slow]

GPIO = "gpio:?rs=25&e=24&data=23,17,18,22"
CASES = [
    pytest.param("16x2", "i2c:", marks=pytest.mark.i2c, id="i2c"),
    pytest.param("16x2", GPIO, marks=pytest.mark.gpio, id="gpio"),
    pytest.param("st7789-135x240", "spi:?dc=25", marks=pytest.mark.spi, id="spi"),
]


@contextmanager
def before_each_call(device, action):
    real = device.ioctl

    def ioctl(*arguments):
        action()
        return real(*arguments)

    with mock.patch.object(device, "ioctl", ioctl):
        yield


@contextmanager
def blocked(device):
    """Yields the threads that came to wait in the device."""
    free, waiting = threading.Event(), []

    def wait():
        waiting.append(threading.current_thread())
        free.wait(60)

    try:
        with before_each_call(device, wait):
            yield waiting
    finally:
        free.set()


def short_stall():
    return mock.patch("lcmkit._ports.base._STALL_SECONDS", 0.05)


@pytest.mark.parametrize(("module", "wiring"), CASES)
async def test_a_blocked_call_is_a_fault_and_threads_do_not_pile_up(kernel, module, wiring):
    link = kernel.attach(glass := Emulator(module, wiring))
    async with open_display(module, link, timeout=0.4) as lcd:
        await lcd.show("back")
        wanted = glass.pixels()
        with short_stall(), blocked(kernel.device(link)) as waiting:
            with pytest.raises(DeviceError, match="has not returned"):
                await lcd.show("other")
            with pytest.raises(DeviceError):
                await lcd.show("back")
            assert (lcd.state, len(waiting)) == (LinkState.DOWN, 1)
        await lcd.wait_for(LinkState.UP)
    assert glass.pixels() == wanted


@pytest.mark.parametrize(("module", "wiring"), CASES)
async def test_a_cancelled_block_does_not_wait_for_a_blocked_call(kernel, module, wiring):
    link = kernel.attach(Emulator(module, wiring))
    with nothing_left_behind():
        async with anyio.create_task_group() as tasks:
            block = open_display(module, link)
            lcd = await block.__aenter__()
            with blocked(kernel.device(link)) as waiting:
                tasks.start_soon(lcd.show, "never")
                await until(lambda: waiting)
                tasks.cancel_scope.cancel()
                with pytest.raises(anyio.get_cancelled_exc_class()):
                    await block.__aexit__(None, None, None)
                assert waiting[0].is_alive()
        waiting[0].join()


@pytest.mark.gpio
async def test_a_burst_that_crawls_is_no_fault(kernel, caplog):
    link = kernel.attach(glass := Emulator("16x2", GPIO))
    async with open_display("16x2", link) as lcd:
        with short_stall(), before_each_call(kernel.device(link), lambda: time.sleep(0.02)):
            await lcd.show("0123456789abcdef")
    assert (glass.text, caplog.text) == ("0123456789abcdef\n", "")


@pytest.mark.i2c
@pytest.mark.parametrize("backend", ["asyncio", "trio", "Task.cancel"])
def test_a_device_whose_opening_was_cancelled_is_closed(kernel, backend):
    link, calls = kernel.attach(Emulator("16x2", "i2c:")), []

    def linger():
        calls.append(True)
        time.sleep(0.05)

    async def use():
        await (await open_i2c(str(kernel.device(link).path), 0x27)).aclose()

    async def main():
        with nothing_left_behind(), before_each_call(kernel.device(link), linger):
            async with anyio.create_task_group() as tasks:
                tasks.start_soon(use)
                await until(lambda: calls)
                if backend == "Task.cancel":
                    (asyncio.all_tasks() - {asyncio.current_task()}).pop().cancel()
                else:
                    tasks.cancel_scope.cancel()

    anyio.run(main, backend="trio" if backend == "trio" else "asyncio")


@pytest.mark.i2c
async def test_a_device_that_does_not_open_leaves_no_thread(tmp_path):
    with nothing_left_behind(), pytest.raises(DeviceError, match="does not exist"):
        async with open_display("16x2", f"i2c:{tmp_path}/missing"):
            pytest.fail("it opened")
