"""Ports on I2C: to a parallel bus behind an expander, and to a chip that is on I2C itself."""

from collections.abc import Sequence

import anyio
from anyio.abc import ByteStream

from lcmkit._ports.base import unless_stalled
from lcmkit._ports.bursts import BurstPort, BusStep
from lcmkit_protocols import Expander, I2cFraming, ParallelFraming, PinMap, Timing, Write
from lcmkit_transports import I2cDevice


class ExpanderPort(BurstPort):
    def __init__(
        self,
        transport: I2cDevice,
        expander: Expander,
        pins: PinMap,
        timing: Timing,
        per_byte: float,
        *,
        readable: bool,
    ) -> None:
        super().__init__(per_byte, readable=readable)
        self._transport = transport
        self._expander = expander
        self._framing = ParallelFraming(pins, timing)

    async def prepare(self) -> None:
        with unless_stalled():
            while messages := self._expander.survey():
                self._expander.learn(await self._transport.transfer(messages))
            await self._transport.transfer(self._expander.setup(self._framing.rest()))

    async def _exchange(self, burst: Sequence[BusStep]) -> bytes:
        waveforms = [waveform for step in burst for waveform in self._framing.waveforms(step)]
        with unless_stalled():
            data = await self._transport.transfer(self._expander.encode(waveforms))
        return self._framing.decode(burst, self._expander.decode(data)) if data else b""


class ControlBytePort(BurstPort):
    def __init__(self, transport: I2cDevice, clock: int, per_byte: float) -> None:
        super().__init__(per_byte, readable=False)
        self._transport = transport
        self._framing = I2cFraming(clock)

    async def _exchange(self, burst: Sequence[BusStep]) -> bytes:
        messages = self._framing.messages(step for step in burst if isinstance(step, Write))
        with unless_stalled():
            return await self._transport.transfer(messages)


class I2cStream(ByteStream):
    """A backpack's address as a stream that never answers. The port's owner closes the device."""

    def __init__(self, transport: I2cDevice) -> None:
        self._transport = transport

    async def send(self, item: bytes) -> None:
        await self._transport.transfer([(None, item)])

    async def receive(self, max_bytes: int = 65536) -> bytes:
        await anyio.sleep_forever()
        raise anyio.EndOfStream

    async def send_eof(self) -> None:
        pass

    async def aclose(self) -> None:
        pass
