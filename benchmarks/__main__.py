"""python -m benchmarks [NAMES...] [--quick]"""

import argparse
import os
import platform
import re
import sys
from importlib.metadata import version
from pathlib import Path

from smbus2 import SMBus

from benchmarks import stand_ins
from benchmarks.compare import compare
from benchmarks.dashboard import dashboard
from benchmarks.monitor import monitor
from benchmarks.report import Report
from benchmarks.rows import ROWS, gpio_call
from benchmarks.scale import scale, together
from benchmarks.serve import serve
from benchmarks.start_up import start_up

OTHERS = {
    "scale": scale,
    "together": together,
    "dashboard": dashboard,
    "monitor": monitor,
    "serve": serve,
    "start-up": start_up,
}
LIBRARIES = ("lcmkit", "RPLCD", "luma.lcd", "st7789", "gpiod", "anyio", "trio")


def main():
    known = [*ROWS, *OTHERS]
    parser = argparse.ArgumentParser("python -m benchmarks")
    parser.add_argument("names", nargs="*", metavar="NAME", help=", ".join(known))
    parser.add_argument("--quick", action="store_true", help="fewer frames and rivals")
    arguments = parser.parse_args()
    if unknown := [name for name in arguments.names if name not in known]:
        parser.error(f"There is no {unknown[0]!r}. Choose from {', '.join(known)}.")
    if not stand_ins.in_place():
        return stand_ins.run_over_them(["-m", "benchmarks", *sys.argv[1:]])

    names, report = arguments.names or known, Report(arguments.quick)
    print(_machine(), end="\n\n", flush=True)
    if rows := [name for name in names if name in ROWS]:
        compare(report, rows)
    for name in names:
        if name in OTHERS:
            OTHERS[name](report)
    for failure in report.failures:
        print(f"FAILED: {failure}", file=sys.stderr)
    return bool(report.failures)


def _machine():
    model = re.search(r"(?im)^model(?: name)?\s*: (\D.*)", Path("/proc/cpuinfo").read_text())
    return (
        f"Machine: {model[1] if model else platform.machine()}, {os.cpu_count()} cores, "
        f"load {os.getloadavg()[0]:.1f} at the start, Python {platform.python_version()}. "
        f"A bare GPIO call takes {gpio_call() * 1e6:.2f} µs, and a one-byte I2C write ends "
        f"{_overrun() * 1e6:.1f} µs late on average.\n"
        f"Versions: {', '.join(f'{name} {version(name)}' for name in LIBRARIES)}.\n"
        "The devices are stand-ins. Two figures in one cell are for asyncio / trio."
    )


def _overrun():
    stand_ins.clear_log()
    with SMBus(0) as bus:
        for _ in range(200):
            bus.write_byte(0x27, 0)
    return stand_ins.mean_overrun()


sys.exit(main())
