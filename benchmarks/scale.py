"""Several displays in one program."""

import json
from time import monotonic

import anyio

from benchmarks import crowd, pictures, stand_ins, texts
from benchmarks.replay import faults
from benchmarks.report import each, figure, ms, table, times
from benchmarks.setups import TEXT_I2C, TFT_SPI
from benchmarks.timing import BACKENDS, Frames


def scale(report):
    rows = []
    for count in (100,) if report.quick else (1, 10, 100):
        runs = [_crowd(report, backend, count) for backend in BACKENDS]
        cpu, memory, slowest, hop, idle = zip(*(run.values() for run in runs), strict=True)
        rows.append(
            [
                count,
                each(_percent, cpu),
                each(lambda size: f"{figure(size / 1e6)} MB", memory),
                each(figure, slowest),
                each(ms, hop),
                each(_percent, idle),
            ]
        )
    header = ["Displays", "CPU", "Memory", "Slowest, frames/s", "`to_thread`, p99", "Idle CPU"]
    table("Many displays", header, rows)


def _crowd(report, backend, count):
    stand_ins.clear_log()
    output = stand_ins.python("-m", "benchmarks.crowd", backend, count, 0.2 if report.quick else 1)
    for device in range(count):
        report.fail(f"Display {device} of {count}", faults(TEXT_I2C, crowd.LAST_SCREEN, device))
    return json.loads(output)


def _percent(share):
    return f"{figure(100 * share)}%"


def together(report):
    rows = []
    for title, setup, contents, count in [
        ("Eight 20x4 on eight I2C buses", TEXT_I2C, texts.every_cell(), 8),
        ("Two TFTs on two SPI buses", TFT_SPI, pictures.every_pixel(320, 240), 2),
    ]:
        one, many = (
            [_side_by_side(report, backend, setup, contents, n) for backend in BACKENDS]
            for n in (1, count)
        )
        for work in "open", "repaint":
            alone, beside = [run[work] for run in one], [run[work] for run in many]
            ratios = [b / a for a, b in zip(alone, beside, strict=True)]
            figures = [each(ms, alone), each(ms, beside), each(times, ratios)]
            rows.append([f"{title}, {work}", *figures])
    table("Side by side", ["Work", "One", "All at once", "Ratio"], rows)


def _side_by_side(report, backend, setup, contents, count):
    async def run():
        start = monotonic()
        async with crowd.opened(setup, count) as displays:
            frames = Frames(lambda new: crowd.at_once(lambda d: d.show(new), displays), contents)
            repaint = await frames.spaced(0.08 if report.quick else 0.4)
        return {"open": frames.opened - start, "repaint": repaint}, frames.shown[-1][1]

    stand_ins.clear_log()
    figures, last = anyio.run(run, backend=backend)
    for device in range(count):
        report.fail(f"{setup.module} {device} of {count}", faults(setup, last, device))
    return figures
