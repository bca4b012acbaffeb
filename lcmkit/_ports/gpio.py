"""A parallel bus on GPIO lines."""

from collections.abc import Sequence

from lcmkit._ports.base import unless_stalled
from lcmkit._ports.bursts import BurstPort, BusStep
from lcmkit_protocols import ParallelFraming, PinMap, Timing
from lcmkit_transports import GpioLines


class GpioPort(BurstPort):
    def __init__(self, lines: GpioLines, pins: PinMap, timing: Timing, per_byte: float) -> None:
        super().__init__(per_byte, readable=pins.readable)
        self._lines = lines
        self._framing = ParallelFraming(pins, timing)

    async def prepare(self) -> None:
        with unless_stalled():
            await self._lines.play([self._framing.rest()])

    async def _exchange(self, burst: Sequence[BusStep]) -> bytes:
        waveforms = [waveform for step in burst for waveform in self._framing.waveforms(step)]
        with unless_stalled():
            samples = await self._lines.play(waveforms)
        return self._framing.decode(burst, samples) if samples else b""
