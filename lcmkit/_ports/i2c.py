"""A parallel bus behind an I2C expander."""

from collections.abc import Sequence

from lcmkit._ports.bursts import BurstPort
from lcmkit._ports.port import unless_stalled
from lcmkit_protocols.framing.expanders import Expander
from lcmkit_protocols.framing.parallel import BusStep, ParallelBus
from lcmkit_protocols.steps import Timing
from lcmkit_transports import I2cDevice


class I2cPort(BurstPort):
    def __init__(
        self,
        device: I2cDevice,
        expander: Expander,
        timing: Timing,
        per_byte: float,
        *,
        readable: bool,
    ) -> None:
        super().__init__(per_byte, readable=readable)
        self._device = device
        self._expander = expander
        self._bus = ParallelBus(expander.pins, timing)

    async def prepare(self) -> None:
        with unless_stalled():
            while messages := self._expander.survey():
                self._expander.learn(await self._device.transfer(messages))
            await self._device.transfer(self._expander.setup(self._bus.rest()))

    async def _exchange(self, burst: Sequence[BusStep]) -> bytes:
        strokes = [stroke for step in burst for stroke in self._bus.strokes(step)]
        with unless_stalled():
            data = await self._device.transfer(self._expander.encode(strokes))
        return self._bus.decode(burst, self._expander.decode(data)) if data else b""
