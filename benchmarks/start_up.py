"""`lcmkit show` as a whole process."""

from statistics import median

from benchmarks import stand_ins, texts
from benchmarks.replay import faults
from benchmarks.report import figure, ms, table
from benchmarks.setups import TEXT_I2C

# A child's peak memory starts from its parent's size, so its parent is this bare Python.
_LAUNCHER = """
import os, sys, time
start = time.monotonic()
child = os.posix_spawn(sys.executable, [sys.executable, *sys.argv[1:]], os.environ)
_, status, usage = os.wait4(child, 0)
print(time.monotonic() - start, usage.ru_maxrss)
sys.exit(bool(status))
"""


def start_up(report):
    screen = texts.counter()[0]
    command = ["-m", "lcmkit", "show", TEXT_I2C.module, TEXT_I2C.link(), *screen.split("\n")]
    runs = []
    for _ in range(2 if report.quick else 6):
        stand_ins.clear_log()
        runs.append(map(float, stand_ins.python("-S", "-c", _LAUNCHER, *command).split()))
        report.fail("lcmkit show", faults(TEXT_I2C, screen))
    seconds, kibibytes = map(median, zip(*runs[1:], strict=True))  # the first writes the bytecode
    megabytes = kibibytes * 1024 / 1e6
    rows = [["Time", ms(seconds)], ["Peak memory", f"{figure(megabytes)} MB"]]
    table("Start-up", ["`lcmkit show` on a 20x4, I2C", "Whole process"], rows)
