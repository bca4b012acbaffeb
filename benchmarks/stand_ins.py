"""Run Python over shim.c, and read its log. Display n has I2C bus n, SPI bus n and GPIO chip n."""

import mmap
import os
import subprocess
import sys
import tempfile
import time
from functools import cache
from pathlib import Path

I2C_HERTZ, OLED_HERTZ = 100_000, 400_000
LINES, I2C, SPI = 1, 2, 3

_SIZES = {"MAX_DEVICES": 100, "MAX_EVENTS": 1 << 24, "MAX_BYTES": 1 << 27}
_EVENT = [("time", "u8"), ("value", "u8"), ("size", "u4"), ("kind", "u2"), ("device", "u2")]
_EVENT_COUNT, _BYTE_COUNT, _SPUN, _OVERRUN = range(4)
_EVENTS_AT = 4 * 8
_BYTES_AT = _EVENTS_AT + 24 * _SIZES["MAX_EVENTS"]


def in_place():
    return "STAND_IN_LOG" in os.environ


def run_over_them(arguments):
    """Build the shim, and return the exit status of Python with `arguments`."""
    with tempfile.TemporaryDirectory() as folder, open(os.memfd_create("traffic"), "wb") as log:
        log.truncate(_BYTES_AT + _SIZES["MAX_BYTES"])
        shim, source = Path(folder, "shim.so"), Path(__file__).with_name("shim.c")
        clocks = {"I2C_HERTZ": I2C_HERTZ, "OLED_HERTZ": OLED_HERTZ}
        defines = [f"-D{name}={n}" for name, n in (_SIZES | clocks).items()]
        options = ["-O2", "-shared", "-fPIC", "-U_FORTIFY_SOURCE", *defines]
        subprocess.run(["cc", *options, "-o", shim, source], check=True)
        for device in range(_SIZES["MAX_DEVICES"]):
            # Each chip must be a character device of its own. These last until the process ends.
            Path(folder, f"gpiochip{device}").symlink_to(os.ttyname(os.openpty()[1]))
        variables = {"LD_PRELOAD": str(shim), "STAND_IN_LOG": str(log.fileno())}
        variables["PYTHONDONTWRITEBYTECODE"] = ""  # an installed package has its bytecode
        return subprocess.call(
            [sys.executable, *arguments], env=os.environ | variables, pass_fds=[log.fileno()]
        )


def python(*arguments):
    """The output of a fresh Python, whose traffic goes to the same log."""
    command = [sys.executable, *map(str, arguments)]
    return subprocess.check_output(command, pass_fds=[_descriptor()], text=True)


def chip(device=0):
    return str(Path(os.environ["LD_PRELOAD"]).with_name(f"gpiochip{device}"))


def clear_log():
    _log()[:_EVENTS_AT] = bytes(_EVENTS_AT)


def events(device):
    """Times are nanoseconds of `time.monotonic`."""
    import numpy as np  # not in the processes whose memory is measured

    found = np.frombuffer(_log(), np.dtype(_EVENT), _counter(_EVENT_COUNT), _EVENTS_AT)
    return found[found["device"] == device]


def payload(place, size):
    return _log()[_BYTES_AT + place : _BYTES_AT + place + size]


def cpu_seconds():
    """Of all threads, without the spinning with which the shim ends a transfer on time."""
    return time.process_time() - spun_seconds()


def spun_seconds():
    return _counter(_SPUN) / 1e9


def mean_overrun():
    """By how many seconds the transfers in the log took longer than the wire would."""
    return _counter(_OVERRUN) / _counter(_EVENT_COUNT) / 1e9


def _counter(index):
    return int.from_bytes(_log()[8 * index : 8 * index + 8], sys.byteorder)


def _descriptor():
    return int(os.environ["STAND_IN_LOG"])


@cache
def _log():
    return mmap.mmap(_descriptor(), 0)
