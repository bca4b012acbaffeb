"""A parallel bus on GPIO lines."""

from collections.abc import Sequence

from lcmkit._ports.bursts import BurstPort
from lcmkit._ports.port import unless_stalled
from lcmkit_protocols.framing.parallel import BusStep, ParallelBus
from lcmkit_protocols.framing.pins import PinMap
from lcmkit_protocols.steps import Timing
from lcmkit_transports import GpioLines


class GpioPort(BurstPort):
    def __init__(self, lines: GpioLines, pins: PinMap, timing: Timing, per_byte: float) -> None:
        super().__init__(per_byte, readable=pins.readable)
        self._lines = lines
        self._bus = ParallelBus(pins, timing)

    async def prepare(self) -> None:
        with unless_stalled():
            await self._lines.play([self._bus.rest()])

    async def _exchange(self, burst: Sequence[BusStep]) -> bytes:
        strokes = [stroke for step in burst for stroke in self._bus.strokes(step)]
        with unless_stalled():
            samples = await self._lines.play(strokes)
        return self._bus.decode(burst, samples) if samples else b""
