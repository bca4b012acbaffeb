"""Work gpio-sim's lines and a uinput device, and say what lcmkit heard."""

import fcntl
import os
import struct
import threading
import time
from contextlib import contextmanager, suppress
from itertools import pairwise
from pathlib import Path

import anyio
import gpiod

import lcmkit

NAME = "Rig remote"
CHIP = "gpio:/dev/gpiochip0"  # on the header, status.c answers for the levels of inputs


class Line:
    """A switch on `CHIP`. gpio-sim's pull stands for the voltage on the pin."""

    def __init__(self, offset, high=True):
        [path] = Path("/sys/devices/platform").glob(f"gpio-sim*/gpiochip0/sim_gpio{offset}/pull")
        self._file = path.open("wb", buffering=0)
        self.set(high)

    def __del__(self):
        self._file.close()

    def set(self, high, bounces=0):
        for level in [high, not high] * bounces + [high]:
            os.pwrite(self._file.fileno(), b"pull-up" if level else b"pull-down", 0)


async def heard(keys, quiet=0.5):
    events = []
    while key := await keys.get(quiet):
        events.append(" ".join(key))
    return events


def run(backend, scenario, *arguments):
    return anyio.run(scenario, *arguments, backend=backend)


async def buttons(option, rest):
    """A bouncing click, a spike and a hold, all while the event loop is held up."""
    line = Line(3, rest)
    async with lcmkit.open_keys(f"{CHIP}?enter=3&debounce=0.2&hold=1.5&repeat=9{option}") as keys:
        for seconds in 0.5, 0, 2:
            line.set(not rest, bounces=3 * bool(seconds))
            time.sleep(seconds)  # noqa: ASYNC251
            line.set(rest, bounces=3 * bool(seconds))
            time.sleep(0.4)  # noqa: ASYNC251
        return await heard(keys)


async def knob(turns):
    """Returns what was heard, and the detents a second. The event loop is held up throughout."""
    a, b = Line(7), Line(2)
    async with lcmkit.open_keys(f"{CHIP}?encoder=7,2") as keys:
        began = time.monotonic()
        for count, way in enumerate(turns):
            time.sleep(max(began + count / 100 - time.monotonic(), 0))  # noqa: ASYNC251
            for high in False, True:
                for line in (a, b)[::way]:
                    line.set(high, bounces=1)
        rate = len(turns) / (time.monotonic() - began)
        return await heard(keys), rate


async def at_rest():
    """How often the loop and the keys' threads woke up in the quietest of three idle seconds."""

    def other_threads():
        return set(os.listdir("/proc/self/task")) - {str(threading.get_native_id())}

    def wake_ups(threads):
        files = (Path(f"/proc/self/task/{thread}/status") for thread in threads)
        lines = (line for file in files for line in file.read_text().splitlines())
        return sum(int(line.split()[1]) for line in lines if line.startswith("voluntary_ctxt"))

    Line(3)
    of_earlier_tests = other_threads()
    async with lcmkit.open_keys(f"{CHIP}?enter=3"):
        await anyio.sleep(0.3)
        ours = {threading.get_native_id(), *other_threads() - of_earlier_tests}
        counts = [wake_ups(ours)]
        for _ in range(3):
            await anyio.sleep(1)
            counts.append(wake_ups(ours))
        return min(later - earlier for earlier, later in pairwise(counts))


async def taken():
    with gpiod.request_lines("/dev/gpiochip1", {13: None}, consumer="doorbell"):
        async with lcmkit.open_keys("gpio:?enter=13"):
            pass


async def ready_made_board():
    """The board's key is heard, and its line is free again once nobody listens."""
    line = Line(4)
    board = lcmkit.CharacterModule(columns=16, rows=2, keys=(("enter", 4),))
    async with lcmkit.open_display(board, f"{CHIP}?rs=0&e=1&data=2,3,5,6") as lcd:
        async with lcd.keys() as keys:
            line.set(False)
            first = await keys.get(5)
        line.set(True)
        with gpiod.Chip("/dev/gpiochip0") as chip:
            return tuple(first), chip.get_line_info(4).used


@contextmanager
def remote():
    """Yields what sends (type, code, value) events. Requests are those of linux/uinput.h."""

    def send(*events):
        for event in events:
            os.write(fd, struct.pack("llHHi", 0, 0, *event) + struct.pack("llHHi", 0, 0, 0, 0, 0))

    fd = os.open("/dev/uinput", os.O_WRONLY)
    try:
        for request, values in (
            (0x40045564, (1, 2)),
            (0x40045565, (28, 103, 113)),
            (0x40045566, [0]),
        ):
            for value in values:
                fcntl.ioctl(fd, request, value)
        fcntl.ioctl(fd, 0x405C5503, struct.pack("4H80sI", 3, 1, 1, 1, NAME.encode(), 0))
        fcntl.ioctl(fd, 0x5501)
        yield send
    finally:
        os.close(fd)


async def input_device():
    """Keys and a knob, a hold that is unplugged, and a key after plugging in again."""
    async with lcmkit.open_keys(f"evdev:{NAME}?mute=113&hold=1&repeat=9", wait=True) as keys:
        for events in [
            [(1, 28, 1), (1, 28, 0), (2, 0, -2), (1, 113, 1), (1, 113, 0), (1, 103, 1)],
            [(2, 0, 1)],
        ]:
            with remote() as send:
                await anyio.sleep(1.5)
                send(*events)
                await anyio.sleep(1.3 if len(events) > 1 else 0.2)
        return await heard(keys)


async def overflow_and_grab():
    """The release is among events that the kernel drops. Another reader gets none at all."""
    with remote() as send:
        async with lcmkit.open_keys(f"evdev:{NAME}?grab=true&hold=60") as keys:
            [path] = [t.name.split()[1] for t in threading.enumerate() if "/input/" in t.name]
            other, overheard = os.open(path, os.O_RDONLY | os.O_NONBLOCK), b""
            send((1, 103, 1))
            first = await keys.get(5)
            [reader] = [t._target.__self__ for t in threading.enumerate() if path in t.name]
            with reader._lock:
                send((1, 103, 0), *[(2, 0, 1)] * 500)
            events = await heard(keys)
            with suppress(BlockingIOError):
                overheard = os.read(other, 240)
            os.close(other)
    return tuple(first), events, overheard
