"""`lcmkit monitor` on an SSD1306, beside the loop that such displays usually run."""

import os
import subprocess
import sys
import time

import psutil

from benchmarks import stand_ins
from benchmarks.report import figure, table
from benchmarks.setups import OLED_I2C

_USUAL_LOOP = """
import subprocess, time
from luma.core.interface.serial import i2c
from luma.core.render import canvas
from luma.oled.device import ssd1306

COMMANDS = [
    "hostname | cut -d. -f1",
    "top -bn1 | grep load | awk '{print $(NF-2)}'",
    "free -m | awk 'NR==2{print $3, $2}'",
    "df -h / | awk 'NR==2{print $5}'",
    "cat /proc/uptime | cut -d' ' -f1",
]
oled = ssd1306(i2c(port=0, address=0x3C))
while True:
    lines = [subprocess.check_output(command, shell=True, text=True) for command in COMMANDS]
    with canvas(oled) as pen:
        for row, line in enumerate(lines):
            pen.text((0, 12 * row), line.strip(), "white")
    time.sleep(1)
"""
_SETTLING_SECONDS = 3


def monitor(report):
    programs = {
        "`lcmkit monitor`": ["-m", "lcmkit", "monitor", OLED_I2C.module, OLED_I2C.link()],
        "Five shell commands and luma.oled, each second": ["-c", _USUAL_LOOP],
    }
    rows = []
    for name, arguments in programs.items():
        share, megabytes = _cost(arguments, 4 if report.quick else 60)
        report.fail(name, [] if len(stand_ins.events(0)) else ["It sent nothing."])
        rows.append([name, f"{figure(100 * share)}%", f"{figure(megabytes)} MB"])
    table("A monitor", ["SSD1306, I2C", "CPU, with children", "Memory"], rows)


def _cost(arguments, seconds):
    stand_ins.clear_log()
    log = int(os.environ["STAND_IN_LOG"])
    command = [sys.executable, *arguments]
    with psutil.Popen(command, pass_fds=[log], stderr=subprocess.DEVNULL) as process:
        try:
            time.sleep(_SETTLING_SECONDS)
            before = _cpu_seconds(process)
            time.sleep(seconds)
            return (_cpu_seconds(process) - before) / seconds, process.memory_info().rss / 1e6
        finally:
            process.kill()


def _cpu_seconds(process):
    """The kernel counts a thread's time in nanoseconds, and that of ended children in ticks."""
    own = 0
    for thread in process.threads():
        with open(f"/proc/{process.pid}/task/{thread.id}/schedstat") as file:
            own += int(file.read().split()[0]) / 1e9
    times = process.cpu_times()
    return own + times.children_user + times.children_system - stand_ins.spun_seconds()
