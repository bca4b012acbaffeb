"""Time one library's frames: alone, beside a heartbeat, and beside work that computes."""

import threading
from itertools import cycle
from statistics import median
from time import monotonic

import anyio

BACKENDS = ("asyncio", "trio")
BEAT = 0.002
SLICE = 0.001
GAP = 0.003
MOST_TIMED = 120


class Frames:
    """Shows the contents in turn, and remembers when each call returned."""

    def __init__(self, show, contents):
        self.opened = monotonic()
        self.shown = []
        self._show = show
        self._contents = cycle(contents)

    async def next(self):
        content = next(self._contents)
        start = monotonic()
        await self._show(content)
        end = monotonic()
        self.shown.append((end, content))
        return end - start

    async def spaced(self, seconds, at_least=1):
        """The median, with a rest before each frame as in an app. Threads and caches go cold."""
        times, end = [], monotonic() + seconds
        while len(times) < at_least or (monotonic() < end and len(times) < MOST_TIMED):
            await anyio.sleep(GAP)
            times.append(await self.next())
        return median(times)

    async def beside_heartbeat(self, seconds):
        """How late the heartbeat is, at the 99th percentile."""
        lateness = []
        async with anyio.create_task_group() as tasks:
            tasks.start_soon(_beat, lateness)
            await anyio.sleep(BEAT)
            end = monotonic() + seconds
            while monotonic() < end:
                await self.next()
                await anyio.sleep(BEAT / 2)  # or a blocking library would miss several turns
            tasks.cancel_scope.cancel()
        return p99(lateness)

    async def beside_task(self, seconds):
        """The median, or None if no frame ended in that time."""
        times, end = [], monotonic() + seconds
        async with anyio.create_task_group() as tasks:
            tasks.start_soon(_compute_in_slices, end)
            while monotonic() < end:
                times.append(await self.next())
        return median(times[:-1]) if times[:-1] else None

    async def beside_thread(self, seconds, at_least):
        """The median, with the heartbeat running too."""
        done = threading.Event()
        thread = threading.Thread(target=_compute_until, args=[done])
        thread.start()
        try:
            async with anyio.create_task_group() as tasks:
                tasks.start_soon(_beat, [])
                frame = await self.spaced(seconds, at_least)
                tasks.cancel_scope.cancel()
        finally:
            done.set()
            thread.join()
        return frame


async def _beat(lateness):
    while True:
        due = monotonic() + BEAT
        await anyio.sleep(BEAT)
        lateness.append(monotonic() - due)


def p99(values):
    return sorted(values)[int(0.99 * len(values))]


async def _compute_in_slices(end):
    while (now := monotonic()) < end:
        while monotonic() < now + SLICE:
            pass
        await anyio.lowlevel.checkpoint()


def _compute_until(done):
    while not done.is_set():
        pass
