"""A write-only SPI bus."""

from collections.abc import Sequence

from lcmkit._ports.bursts import BurstPort
from lcmkit._ports.port import unless_stalled
from lcmkit_protocols.framing.parallel import BusStep
from lcmkit_protocols.framing.pins import PinMap
from lcmkit_protocols.framing.spi import SpiBus
from lcmkit_protocols.steps import Level, Write
from lcmkit_transports import SpiDevice


class SpiPort(BurstPort):
    def __init__(self, device: SpiDevice, pins: PinMap, per_byte: float) -> None:
        super().__init__(per_byte, readable=False)
        self._device = device
        self._bus = SpiBus(pins)

    async def _exchange(self, burst: Sequence[BusStep]) -> bytes:
        parts = []
        for step in burst:
            assert isinstance(step, Write | Level)
            parts.append(self._bus.part(step))
        with unless_stalled():
            await self._device.transfer(parts)
        return b""
