"""Set the lines of a memory-mapped GPIO chip without letting go of the GIL.

Beside a thread that computes, each call that lets go waits up to 5 ms to win it back. But a call
that keeps it stops the whole program, so that is only for a chip that cannot block: never for one
behind I2C, SPI, USB or firmware.
"""

import os
import re
from collections.abc import Callable

# Linux names a device by an address only if the device tree maps it into the processor's memory
# (of_device_make_bus_id), as in fe200000.gpio. An expander on I2C is named like 1-0020.
_MAPPED = re.compile(r"/[0-9a-f]{6,}\.[a-z][\w,-]*/gpiochip\d+$")


def is_memory_mapped(path: str) -> bool:
    """Whether sysfs shows that the chip is a set of registers. When in doubt, it is not."""
    try:
        number = os.stat(path).st_rdev
        place = os.readlink(f"/sys/dev/char/{os.major(number)}:{os.minor(number)}")
    except OSError:
        return False
    return bool(_MAPPED.search(place))


def gil_keeping_ioctl(fd: int, request: int, argument: bytearray) -> Callable[[], None]:
    """A function that makes this call, with whatever `argument` then holds."""
    import ctypes

    ioctl = ctypes.PyDLL(None, use_errno=True).ioctl
    number, pointer = ctypes.c_ulong(request), ctypes.byref(ctypes.c_char.from_buffer(argument))

    def call() -> None:
        if ioctl(fd, number, pointer) < 0:
            raise OSError(error := ctypes.get_errno(), os.strerror(error))

    return call
