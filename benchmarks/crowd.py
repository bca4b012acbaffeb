"""Many displays in a process of their own, for `scale`. Arguments: backend, count and seconds."""

import json
import re
import sys
from contextlib import asynccontextmanager
from pathlib import Path
from time import monotonic

import anyio

from benchmarks import stand_ins, texts
from benchmarks.setups import TEXT_I2C
from benchmarks.timing import p99
from lcmkit._display.config import DEFAULT_REFRESH

RATE = 10
LAST_SCREEN = texts.counter()[0]


@asynccontextmanager
async def opened(setup, count):
    """Open displays at the same time, each on its own bus."""
    displays, done = [], anyio.Event()

    async def keep(device, task_status=anyio.TASK_STATUS_IGNORED):
        async with setup.open(device) as lcd:
            displays.append(lcd)
            task_status.started()
            await done.wait()

    async with anyio.create_task_group() as keepers:
        await at_once(lambda device: keepers.start(keep, device), range(count))
        yield displays
        done.set()


async def at_once(function, items):
    async with anyio.create_task_group() as tasks:
        for item in items:
            tasks.start_soon(function, item)


async def _measure(count, seconds):
    async with opened(TEXT_I2C, count) as displays:
        figures = await _busy(displays, seconds)
        await at_once(lambda lcd: lcd.show(LAST_SCREEN), displays)
        return figures | {"idle": await _idle(displays, seconds)}


async def _busy(displays, seconds):
    screens, rates, hops = texts.every_cell(), [], []

    async def animate(index):
        began = monotonic() + index / len(displays) / RATE
        frames = round(seconds * RATE)
        for frame in range(frames):
            await anyio.sleep(max(0, began + frame / RATE - monotonic()))
            await displays[index].show(screens[frame % len(screens)])
        rates.append(frames / max(seconds, monotonic() - began))

    async def use_threads():
        while True:
            start = monotonic()
            await anyio.to_thread.run_sync(int)
            hops.append(monotonic() - start)
            await anyio.sleep(0.01)

    cpu = await _cpu_of(at_once, animate, range(len(displays))) / seconds
    memory = _memory()
    await anyio.to_thread.run_sync(int)
    async with anyio.create_task_group() as tasks:  # a second pass, so that its CPU is not counted
        tasks.start_soon(use_threads)
        await at_once(animate, range(len(displays)))
        tasks.cancel_scope.cancel()
    return {"cpu": cpu, "memory": memory, "slowest": min(rates), "hop": p99(hops)}


async def _idle(displays, seconds):
    """A refresh is too rare to wait for, so one is asked for and spread over its interval."""
    resting = await _cpu_of(anyio.sleep, seconds / 2)
    refreshing = await _cpu_of(at_once, lambda lcd: lcd.refresh(), displays)
    return resting / (seconds / 2) + refreshing / DEFAULT_REFRESH


async def _cpu_of(function, *arguments):
    before = stand_ins.cpu_seconds()
    await function(*arguments)
    return stand_ins.cpu_seconds() - before


def _memory():
    """Resident bytes, without the shared log."""
    sizes = re.findall(r"Rss(?:Anon|File):\s*(\d+)", Path("/proc/self/status").read_text())
    return 1024 * sum(map(int, sizes))


if __name__ == "__main__":
    backend, count, seconds = sys.argv[1:]
    print(json.dumps(anyio.run(_measure, int(count), float(seconds), backend=backend)))
