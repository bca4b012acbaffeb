"""Chip timing on a loop whose clock moves in steps of 15.6 ms, as on Windows before Python 3.13."""

import asyncio
import time

import pytest

from lcmkit import open_display
from lcmkit._runtime.timer import Timer
from lcmkit.emulator import Emulator

TICK = 1 / 64


class CoarseLoop(asyncio.SelectorEventLoop):
    def __init__(self):
        super().__init__()
        self._clock_resolution = TICK

    def time(self):
        return time.monotonic() // TICK * TICK


def run_on_a_busy_loop(work):
    async def main():
        task = asyncio.create_task(work())
        while not task.done():  # noqa: ASYNC110 (a busy loop fires timers a whole step early)
            await asyncio.sleep(0)
        await task

    with asyncio.Runner(loop_factory=CoarseLoop) as runner:
        runner.run(main())


@pytest.mark.parametrize(
    ("module", "link"),
    [
        ("20x4", "i2c:"),
        ("st7789-135x240", "spi:?dc=25"),
        ("20x4", "serial:?backpack=bridge&baud=2000000"),
        ("20x4", "serial:?backpack=matrix-orbital&baud=9600"),
    ],
)
@pytest.mark.parametrize("judge", [time.perf_counter, None], ids=["real time", "as shipped"])
def test_no_wait_ends_early_on_a_busy_loop(module, link, judge):
    glass = Emulator(module, link)
    glass._clock.source = judge or glass._clock.source

    async def use():
        async with open_display(module, glass) as lcd:
            for letter in "Жb":
                await lcd.show("\n".join([letter * 20] * 4))
            await lcd.refresh()

    run_on_a_busy_loop(use)
    assert glass.violations == []


def test_a_wait_that_begins_just_before_a_step_of_the_clock_is_not_cut_short():
    async def main():
        timer = Timer()
        for _ in range(10):
            while time.monotonic() % TICK < TICK - 0.002:
                pass
            began = time.perf_counter()
            await timer.sleep_until(timer.now() + 0.005)
            assert time.perf_counter() - began > 0.00499

    run_on_a_busy_loop(main)
