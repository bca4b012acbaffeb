"""`lcmkit show` as a whole process."""

from statistics import median

from benchmarks import stand_ins, texts
from benchmarks.replay import faults
from benchmarks.report import figure, ms, table
from benchmarks.setups import OLED_I2C, TEXT_I2C

# A child's peak memory starts from its parent's size, so its parent is this bare Python.
_LAUNCHER = """
import os, sys, time
start = time.monotonic()
child = os.posix_spawn(sys.executable, [sys.executable, *sys.argv[1:]], os.environ)
_, status, usage = os.wait4(child, 0)
print(time.monotonic() - start, usage.ru_utime + usage.ru_stime, usage.ru_maxrss)
sys.exit(bool(status))
"""
_FIRST_FRAME = """
import lcmkit.blocking
with lcmkit.blocking.open_display("ssd1306-128x64", "i2c:0") as oled:
    oled.show("Hello")
"""
_LUMAS_FIRST_FRAME = """
from luma.core.interface.serial import i2c
from luma.core.render import canvas
from luma.oled.device import ssd1306
oled = ssd1306(i2c(port=0, address=0x3C))
oled.persist = True
with canvas(oled) as pen:
    pen.text((0, 0), "Hello", "white")
"""


def start_up(report):
    screen = texts.counter()[0]
    command = ["-m", "lcmkit", "show", TEXT_I2C.module, TEXT_I2C.link(), *screen.split("\n")]
    rows = [["`lcmkit show` on a 20x4", *_launch(report, command)]]
    report.fail("lcmkit show", faults(TEXT_I2C, screen))
    for name, program in {"lcmkit": _FIRST_FRAME, "luma.oled": _LUMAS_FIRST_FRAME}.items():
        rows.append([f"A first frame on an SSD1306, {name}", *_launch(report, ["-c", program])])
        report.fail(name, faults(OLED_I2C) if name == "lcmkit" else [])
    table("Start-up", ["A whole process, on I2C", "Time", "CPU", "Peak memory"], rows)


def _launch(report, command):
    runs = []
    for _ in range(2 if report.quick else 8):
        stand_ins.clear_log()
        runs.append(map(float, stand_ins.python("-S", "-c", _LAUNCHER, *command).split()))
    seconds, cpu, kibibytes = map(median, zip(*runs[1:], strict=True))  # the first writes bytecode
    return ms(seconds), ms(cpu), f"{figure(kibibytes * 1024 / 1e6)} MB"
