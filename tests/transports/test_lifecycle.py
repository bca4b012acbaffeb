"""Cancellation and exit, with real threads and real time."""

import asyncio
import signal
import subprocess
import sys
import threading

import anyio
import anyio.lowlevel
import pytest

from lcmkit import open_display
from lcmkit.emulator import Emulator
from tests.support.recorder import nothing_left_behind

LINKS = [
    pytest.param("gpio:?rs=25&e=24&rw=5&data=23,17,18,22", marks=pytest.mark.gpio, id="gpio"),
    pytest.param("i2c:", marks=pytest.mark.i2c, id="i2c"),
]


async def use(link):
    async with open_display("20x4", link) as lcd:
        for letter in "Жb":
            await lcd.show("\n".join([letter * 20] * 4))
        await lcd.refresh()


async def after_calls(device, count, cancel):
    """Cancel at a point of the traffic, not of the clock, so that load does not move it."""

    def calls():
        return getattr(device, "calls", None) or len(getattr(device, "transactions", ()))

    start = calls()
    while calls() - start < count:
        await anyio.lowlevel.checkpoint()
    cancel()


async def check_next_use(glass, link):
    assert glass.violations == []
    async with open_display("20x4", link) as lcd:
        await lcd.show("next")
    assert (glass.text, glass.violations) == ("next\n\n\n", [])


@pytest.mark.anyio
@pytest.mark.parametrize("wiring", LINKS)
@pytest.mark.parametrize("share", [0, 0.02, 0.1, 0.3, 0.5, 0.8])
async def test_cancelling_leaves_the_bus_between_instructions(kernel, wiring, share):
    glass = Emulator("20x4", wiring)
    link = kernel.attach(glass)
    count = int(share * (1000 if "gpio" in wiring else 14))
    with nothing_left_behind():
        async with anyio.create_task_group() as tasks:
            tasks.start_soon(use, link)
            await after_calls(kernel.device(link), count, tasks.cancel_scope.cancel)
    await check_next_use(glass, link)


@pytest.mark.parametrize("wiring", LINKS)
@pytest.mark.parametrize("turns", [1, 2, 5, 20, 200])
def test_asyncios_own_cancellation_even_twice(kernel, wiring, turns):
    glass = Emulator("20x4", wiring)
    link = kernel.attach(glass)

    async def main():
        with nothing_left_behind():
            task = asyncio.create_task(use(link))
            for _ in range(turns):
                await asyncio.sleep(0.0001)
            while task.cancel():  # noqa: ASYNC110
                await asyncio.sleep(0)
        await check_next_use(glass, link)

    asyncio.run(main())


@pytest.mark.anyio
@pytest.mark.parametrize("wiring", LINKS)
async def test_no_device_call_runs_on_the_event_loop(kernel, wiring):
    glass = Emulator("20x4", wiring)
    link, threads = kernel.attach(glass), set()
    source = glass._hardware.clock.source
    glass._hardware.clock.source = lambda: threads.add(threading.current_thread()) or source()
    await use(link)
    assert threads
    assert threading.current_thread() not in threads


APP = """
import sys, time, anyio
from unittest import mock
from lcmkit_transports._threaded import Threaded

def burst():
    print("first nibble", flush=True)
    time.sleep(0.2)
    print("second nibble", flush=True)

async def main():
    device = await Threaded.open("test", lambda: mock.Mock(calls=0))
    try:
        await device._worker.run(burst)
        await anyio.sleep_forever()
    finally:
        await device.aclose()

anyio.run(main, backend=sys.argv[1])
"""


@pytest.mark.parametrize("backend", ["asyncio", "trio"])
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_lets_the_burst_end(backend, number):
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL, "text": True}
    with subprocess.Popen([sys.executable, "-c", APP, backend], **pipes) as app:
        assert app.stdout.readline() == "first nibble\n"
        app.send_signal(number)
        assert app.stdout.read() == "second nibble\n"
    assert app.returncode == -number


@pytest.mark.anyio
@pytest.mark.i2c
@pytest.mark.parametrize("handler", [signal.SIG_DFL, print])
async def test_the_sigterm_handler_is_left_as_it_was(kernel, handler):
    before = signal.signal(signal.SIGTERM, handler)
    try:
        async with open_display("16x2", kernel.attach(Emulator("16x2", "i2c:"))):
            assert (signal.getsignal(signal.SIGTERM) is handler) == (handler is print)
        assert signal.getsignal(signal.SIGTERM) is handler
    finally:
        signal.signal(signal.SIGTERM, before)
