"""Load, disk and time on three displays, from a display file. For Linux and macOS.

python examples/system_monitor.py [my-displays.toml]
"""

import argparse
import os
import platform
import shutil
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

import anyio
import rich

import lcmkit
from lcmkit.widgets import Bar, BigDigits, Clock, Column, Row, Sparkline, Text, Widget


def load() -> float:
    return os.getloadavg()[0] / (os.cpu_count() or 1)


loads = deque([load()], maxlen=60)


def gauge(label: str, share: float, color: str) -> Widget:
    return Row(label, Bar(share, color=color), f"{share:4.0%}", sizes=[4, "*", 4])


def gauges() -> Widget:
    disk = shutil.disk_usage("/")
    return Column(
        gauge("Load", loads[-1], "accent"), gauge("Disk", disk.used / disk.total, "green")
    )


def status() -> Widget:
    return Column(platform.node(), Clock("%a %d %b %H:%M:%S"), gauges())


def graph() -> Widget:
    return Column(f"Load {loads[-1]:.0%}", Sparkline(loads, low=0))


def dashboard() -> Widget:
    card = Column(BigDigits(f"{loads[-1]:.0%}"), Sparkline(loads, low=0), background="surface")
    return Column(Text(platform.node(), font="bold"), card, gauges())


async def measure(seconds: int) -> None:
    for _ in range(seconds):
        await anyio.sleep(1)
        loads.append(load())


async def update(display: lcmkit.Display, screen: Callable[[], Widget], seconds: int) -> None:
    """One task a display, so that an unplugged one leaves the others running."""
    end = anyio.current_time() + seconds
    while True:
        with suppress(lcmkit.DeviceError):  # the display reconnects by itself
            await display.show(screen())
        if anyio.current_time() >= end:
            return
        await anyio.sleep(1)


async def main(file: Path, seconds: int) -> None:
    screens = {"status": status, "graph": graph, "dashboard": dashboard}
    async with lcmkit.open_displays(file) as displays, anyio.create_task_group() as tasks:
        for name, screen in screens.items():
            tasks.start_soon(update, displays[name], screen, seconds)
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
