"""A write-only SPI bus."""

from collections.abc import Sequence

from lcmkit._ports.base import unless_stalled
from lcmkit._ports.bursts import BurstPort, BusStep
from lcmkit_protocols import Level, PinMap, SpiFraming, Write
from lcmkit_transports import SpiDevice


class SpiPort(BurstPort):
    def __init__(self, transport: SpiDevice, pins: PinMap, per_byte: float) -> None:
        super().__init__(per_byte, readable=False)
        self._transport = transport
        self._framing = SpiFraming(pins)

    async def _exchange(self, burst: Sequence[BusStep]) -> bytes:
        parts = []
        for step in burst:
            assert isinstance(step, Write | Level)
            parts.append(self._framing.part(step))
        with unless_stalled():
            await self._transport.transfer(parts)
        return b""
