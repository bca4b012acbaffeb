"""Load, disk and time on three displays, from a display file. For Linux and macOS.

python examples/system_monitor.py [my-displays.toml]
"""

import argparse
import os
import platform
import shutil
from collections import deque
from contextlib import suppress
from pathlib import Path

import anyio
import rich

import lcmkit
from lcmkit.widgets import (
    Bar,
    Clock,
    Column,
    Divider,
    FirstThatFits,
    Gauge,
    Row,
    Sparkline,
    Table,
    Text,
    Widget,
)


def load() -> float:
    return os.getloadavg()[0] / (os.cpu_count() or 1)


loads = deque([load()], maxlen=60)


def screen() -> Widget:
    """One tree for every display."""
    disk = shutil.disk_usage("/")
    readings = [("Load", loads[-1], "accent"), ("Disk", disk.used / disk.total, "green")]
    table = Table(
        [[name, Bar(share, color=color), f"{share:.0%}"] for name, share, color in readings]
    )
    name = Text(platform.node(), font="bold", ellipsis=True)
    title = Row(name, Clock("%H:%M", align="right", color="muted"))
    percents = [100 * share for share in loads]
    chart = Sparkline(percents, low=0, high=max([100, *percents]), labels=True)
    gauge = Gauge(loads[-1], label=f"{loads[-1]:.0%}")
    return FirstThatFits(
        Column(
            title, gauge, Column(chart, background="surface"), table, sizes=[1, "2*", "*", "auto"]
        ),
        Column(title, Divider(), table, chart),
        Column(title, table),
        table,
    )


async def measure(seconds: int) -> None:
    for _ in range(seconds):
        await anyio.sleep(1)
        loads.append(load())


async def update(display: lcmkit.Display, seconds: int) -> None:
    """One task a display, so that an unplugged one leaves the others running."""
    end = anyio.current_time() + seconds
    while True:
        with suppress(lcmkit.DeviceError):  # the display reconnects by itself
            await display.show(screen())
        if anyio.current_time() >= end:
            return
        await anyio.sleep(1)


async def main(file: Path, seconds: int) -> None:
    async with lcmkit.open_displays(file) as displays, anyio.create_task_group() as tasks:
        for display in displays.values():
            tasks.start_soon(update, display, seconds)
        await measure(seconds)
    for display in displays.values():
        with suppress(lcmkit.UnsupportedError):  # hardware has no emulator
            rich.print(display.emulator)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", nargs="?", default=Path(__file__).with_name("displays.toml"))
    parser.add_argument("--seconds", type=int, default=5)
    arguments = parser.parse_args()
    anyio.run(main, arguments.file, arguments.seconds)
