"""Timekeeping for a bus that the host strobes itself.

An await takes about a millisecond, so shorter gaps stay inside a burst. Longer waits and busy-flag
polls are awaited between bursts.
"""

import math
from abc import abstractmethod
from collections.abc import Iterator, Sequence

import anyio
from anyio.lowlevel import checkpoint_if_cancelled

from lcmkit._ports.base import BURST_SECONDS, BasePort, stuck_busy
from lcmkit._runtime.timer import Timer
from lcmkit_protocols import Level, Poll, Read, Send, Step, Wait, Write

BusStep = Write | Read | Poll | Level

_READ_PENALTY = 4  # a read is several calls or transactions, where a write is part of one
_POLL_INTERVAL = 0.001


class BurstPort(BasePort):
    _whole_bytes = 2
    """A step of up to this many bytes is never cut."""

    def __init__(self, per_byte: float, *, readable: bool) -> None:
        self._per_byte = per_byte
        self._readable = readable
        self._burst_seconds = BURST_SECONDS
        self._timer = Timer()
        self._ready_at = -math.inf

    @abstractmethod
    async def _exchange(self, burst: Sequence[BusStep]) -> bytes:
        """Send one burst, and return what it read."""

    async def _run(self, steps: Sequence[Step]) -> bytes:
        received = b""
        for burst, wait in self._bursts(steps):
            if burst:
                received += await self._send(burst)
            if wait:
                self._ready_at = max(self._ready_at, self._timer.now()) + wait
        return received

    async def settle(self) -> None:
        await self._timer.sleep_until(self._ready_at)

    async def _send(self, burst: Sequence[BusStep]) -> bytes:
        await self.settle()
        await checkpoint_if_cancelled()
        received = await self._exchange(burst)
        if not isinstance(poll := burst[-1], Poll):
            return received
        status, deadline = received[-1], self._timer.now() + poll.timeout
        while status & poll.mask:
            await anyio.sleep(_POLL_INTERVAL)
            last_chance = self._timer.now() > deadline  # a stalled loop is no stuck flag
            (status,) = await self._exchange([poll])
            if last_chance and status & poll.mask:
                raise stuck_busy()
        return received[:-1]

    def _bursts(self, steps: Sequence[Step]) -> Iterator[tuple[list[BusStep], float]]:
        """Each burst, with the time to wait after it. A poll is always the last of its burst."""
        burst: list[BusStep] = []
        seconds = 0.0
        for step in steps:
            assert not isinstance(step, Send)
            if isinstance(step, Poll) and self._readable:
                yield [*burst, step], 0.0
                burst, seconds = [], 0.0
            elif isinstance(step, Poll | Wait):
                if wait := step.fallback if isinstance(step, Poll) else step.seconds:
                    yield burst, wait
                    burst, seconds = [], 0.0
            elif isinstance(step, Level):
                burst.append(step)
            else:
                for piece, cost in self._pieces(step):
                    if seconds + cost > self._burst_seconds:
                        yield burst, 0.0
                        burst, seconds = [], 0.0
                    burst.append(piece)
                    seconds += cost
        yield burst, 0.0

    def _pieces(self, step: Write | Read) -> Iterator[tuple[BusStep, float]]:
        """Parts of whole words that each fit a burst, with their durations."""
        if isinstance(step, Write):
            size, each = len(step.payload), max(self._per_byte, step.busy)
        else:
            size, each = step.size, self._per_byte * _READ_PENALTY + step.busy
        most = max(self._whole_bytes, int(self._burst_seconds / each) & ~1)
        if size <= most:
            yield step, size * each
            return
        for start in range(0, size, most):
            count = min(most, size - start)
            if isinstance(step, Write):
                yield step._replace(payload=step.payload[start : start + count]), count * each
            else:
                yield step._replace(size=count), count * each
