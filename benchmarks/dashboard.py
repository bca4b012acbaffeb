"""The cost of a clock's tick in a TFT dashboard."""

from statistics import median
from time import time

import anyio

from benchmarks import stand_ins
from benchmarks.replay import faults
from benchmarks.report import each, ms, table
from benchmarks.setups import TFT_SPI
from benchmarks.timing import BACKENDS, Frames
from lcmkit import open_display
from lcmkit.widgets import Bar, BigDigits, Clock, Column, Icon, Row, Sparkline, Text


def dashboard(report):
    cold, warm, crowded = zip(*(_tick(report, backend) for backend in BACKENDS), strict=True)
    rows = [
        [work, each(ms, ticks)]
        for work, ticks in [
            ("CPU, when it ticks once a second", cold),
            ("CPU, when the ticks come back to back", warm),
            ("Time, beside a thread that computes", crowded),
        ]
    ]
    table("A dashboard", ["A clock among six other widgets, SPI", "A tick"], rows)


def _around(clock):
    return Column(
        Row(Icon("thermometer"), Text("Living room"), sizes=[2, "*"]),
        clock,
        Row(Text("21.5 °C"), Bar(0.6), background="surface"),
        Sparkline([step * 7 % 23 for step in range(40)]),
        Text("Heating is on", color="muted"),
        sizes=[1, "*", 2, "*", 1],
    )


def _at(second):
    return _around(BigDigits(f"12:34:{second:02}"))


def _tick(report, backend):
    """The clock ticks by itself, once a second, so the caches are as cold as they would be."""

    async def run():
        async with TFT_SPI.open() as lcd:
            await lcd.show(_around(Clock("%H:%M:%S", big=True)))
            await anyio.sleep((0.5 - time()) % 1)
            costs = []
            for _ in range(1 if report.quick else 3):
                before = stand_ins.cpu_seconds()
                await anyio.sleep(1)
                costs.append(stand_ins.cpu_seconds() - before)
            before = stand_ins.cpu_seconds()
            for second in range(60):
                await lcd.show(_at(second))
            warm = (stand_ins.cpu_seconds() - before) / 60
            frames = Frames(lcd.show, map(_at, range(60)))
            crowded = await frames.beside_thread(0.3 if report.quick else 3, 1)
            await lcd.show(still)
        return median(costs), warm, crowded

    async def drawn_afresh():
        async with open_display(TFT_SPI.module, rotate=TFT_SPI.rotate) as lcd:
            await lcd.show(still)
            return lcd.emulator.pixels().rotate(TFT_SPI.rotate, expand=True)

    still = _around(Text("12:34:56"))
    stand_ins.clear_log()
    costs = anyio.run(run, backend=backend)
    report.fail("The dashboard", faults(TFT_SPI, anyio.run(drawn_afresh)))
    return costs
