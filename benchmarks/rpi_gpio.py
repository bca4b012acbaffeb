"""RPi.GPIO for the peers. An output is one prebuilt ioctl, which is less work than lcmkit's."""

import struct
from fcntl import ioctl
from time import monotonic

import gpiod
from gpiod.line import Direction

from benchmarks import stand_ins

BCM, BOARD, OUT = 11, 10, 0
LOW, HIGH = 0, 1

_SET_VALUES = 0xC010B40F
_VALUES = [bytearray(struct.pack("QQ", level, 1)) for level in (LOW, HIGH)]  # quicker than bytes
_descriptors = {}
requests = {}


def setmode(mode):
    """Pins are lines of the chip in either mode."""


def setwarnings(on):
    """There are none."""


def setup(pin, direction):
    settings = gpiod.LineSettings(Direction.OUTPUT)
    requests[pin] = gpiod.request_lines(stand_ins.chip(), {pin: settings})
    _descriptors[pin] = requests[pin].fd


def output(pin, level):
    ioctl(_descriptors[pin], _SET_VALUES, _VALUES[level])


def cleanup(pins):
    """A line is released when the next peer sets it up."""


def time_bare_calls(pin, count=2000):
    """Seconds for each of the ioctls in `output`, with nothing around it."""
    fd, start = _descriptors[pin], monotonic()
    for values in _VALUES * (count // 2):
        ioctl(fd, _SET_VALUES, values)
    return (monotonic() - start) / count
