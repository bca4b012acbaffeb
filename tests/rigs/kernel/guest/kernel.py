"""The guest kernel's trace, and its modules' settings."""

import fcntl
import os
import re
import struct
import subprocess
from pathlib import Path

_TRACING = Path("/sys/kernel/tracing")


def start_trace():
    """Its first entry gives the number of the header's line 0, and marks power-on."""
    [base] = (
        (chip / "base").read_text()
        for chip in Path("/sys/class/gpio").glob("gpiochip*")
        if (chip / "label").read_text().startswith("pinctrl")
    )
    for name, value in {
        "buffer_size_kb": "8192",
        "trace_clock": "mono",
        "set_event": "gpio:* smbus:smbus_write",
        "trace": "",
        "trace_marker": f"base {base}",
    }.items():
        (_TRACING / name).write_text(value)


def read_trace():
    losses = re.findall(r"(?:overrun|dropped events): (\d+)", _read("per_cpu/cpu0/stats"))
    assert set(losses) == {"0"}, "The trace lost events."
    return _read("trace")


def set_parameters(module, **values):
    for name, value in values.items():
        Path("/sys/module", module, "parameters", name).write_text(str(value))


def bind_i2c_driver(bus, address):
    Path(f"/sys/bus/i2c/devices/i2c-{bus}/new_device").write_text(f"dummy {address}")


def writev(path, parts):
    with open(path, "wb", buffering=0) as device:
        return os.writev(device.fileno(), parts)


def place_in_sysfs(path):
    number = os.stat(path).st_rdev
    return os.readlink(f"/sys/dev/char/{os.major(number)}:{os.minor(number)}")


def _read(name):
    return (_TRACING / name).read_text()


def set_framebuffer(path, width, height, depth):
    with open(path, "rb") as device:
        mode = struct.pack("7I", width, height, width, height, 0, 0, depth).ljust(160, b"\0")
        fcntl.ioctl(device, 0x4601, mode)  # FBIOPUT_VSCREENINFO


def read_framebuffer(number):
    """Its stride, and its memory."""
    stride = int(Path(f"/sys/class/graphics/fb{number}/stride").read_text())
    with open(f"/dev/fb{number}", "rb") as memory:
        return stride, memory.read(1 << 16)


def print_on_console(text):
    Path("/dev/tty1").write_text(text)


def shell(line):
    subprocess.run(["/busybox", "sh", "-ec", line], check=True)
