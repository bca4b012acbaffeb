"""Time one library's frames: alone, beside a heartbeat, and beside a task that computes."""

from itertools import cycle
from statistics import median
from time import monotonic

import anyio

BACKENDS = ("asyncio", "trio")
BEAT = 0.002
SLICE = 0.001
RESTS = (0, 0.001)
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

    async def back_to_back(self, seconds, at_least=1):
        times, end = [], monotonic() + seconds
        while len(times) < at_least or (monotonic() < end and len(times) < MOST_TIMED):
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

    async def beside_computing(self, seconds, rest):
        """The median, or None if no frame ended in that time."""
        times, end = [], monotonic() + seconds
        async with anyio.create_task_group() as tasks:
            tasks.start_soon(_compute, end, rest)
            while monotonic() < end:
                times.append(await self.next())
        return median(times[:-1]) if times[:-1] else None


async def _beat(lateness):
    while True:
        due = monotonic() + BEAT
        await anyio.sleep(BEAT)
        lateness.append(monotonic() - due)


def p99(values):
    return sorted(values)[int(0.99 * len(values))]


async def _compute(end, rest):
    while (now := monotonic()) < end:
        while monotonic() < now + SLICE:
            pass
        await anyio.sleep(rest)
