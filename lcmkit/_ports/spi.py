"""A write-only SPI bus. Where a chip is busy for longer than a byte takes, the clock slows down."""

from collections.abc import Sequence
from itertools import groupby
from typing import cast

from lcmkit._ports.base import unless_stalled
from lcmkit._ports.bursts import BurstPort, BusStep
from lcmkit_protocols import Level, PinMap, SpiFraming, Write
from lcmkit_transports import SpiDevice


class SpiPort(BurstPort):
    _whole_bytes = 256  # as `SpiBus` promises

    def __init__(self, transport: SpiDevice, pins: PinMap, clock: int) -> None:
        super().__init__(8 / clock, readable=False)
        self._transport = transport
        self._framing = SpiFraming(pins)

    async def _exchange(self, burst: Sequence[BusStep]) -> bytes:
        for busy, steps in groupby(cast(Sequence[Write | Level], burst), self._uncovered):
            await self.settle()
            if not busy:
                parts = [part for step in steps for part in self._framing.parts(step)]
                with unless_stalled():
                    await self._transport.transfer(parts)
            else:
                await self._send_slowly(cast(list[Write], [*steps]), busy)
        self.step_seconds = getattr(self._transport, "write_seconds", 0.0)
        return b""

    def _uncovered(self, step: Write | Level) -> float:
        """The chip's time for each byte, or 0 if the wire's time covers it."""
        busy = step.busy if isinstance(step, Write) else 0
        return busy if busy > self._per_byte * 1.001 else 0

    async def _send_slowly(self, writes: list[Write], busy: float) -> None:
        if transfer_at := getattr(self._transport, "transfer_at", None):
            parts = [part for write in writes for part in self._framing.parts(write)]
            with unless_stalled():
                await transfer_at(int(8 / busy), parts)
            self._ready_at = self._timer.now() + busy
            return
        for write in writes:
            (levels, _), *end = self._framing.parts(write)
            for byte in write.payload:
                await self.settle()
                with unless_stalled():
                    await self._transport.transfer([(levels, bytes([byte]))])
                self._ready_at = self._timer.now() + busy
            if end:
                with unless_stalled():
                    await self._transport.transfer(end)
