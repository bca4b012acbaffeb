"""Ports on I2C: to a parallel bus behind an expander, and to a chip that is on I2C itself."""

from collections.abc import AsyncIterator, Awaitable, Callable, Sequence
from contextlib import asynccontextmanager

import anyio
from anyio.abc import ByteStream

from lcmkit._errors import DeviceError
from lcmkit._ports.base import BURST_SECONDS, unless_stalled
from lcmkit._ports.bursts import BurstPort, BusStep
from lcmkit_protocols import Expander, I2cFraming, ParallelFraming, PinMap, Timing, Write
from lcmkit_transports import I2cDevice, Message

_BURST_SECONDS_WHILE_POLLING = 0.005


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
        self._turn = anyio.Lock(fast_acquire=True)  # between a burst and a poll of the buttons

    async def prepare(self) -> None:
        async with self._turn:
            while messages := self._expander.survey():
                self._expander.learn(await self._transfer(messages))
            await self._transfer(self._expander.setup(self._framing.rest()))

    @asynccontextmanager
    async def reading_buttons(
        self, pins: Sequence[int]
    ) -> AsyncIterator[Callable[[], Awaitable[frozenset[int]]]]:
        """Yield what reads which of `pins` are low. Meanwhile bursts are short, to let it in."""
        expander, mask = self._expander, sum(1 << pin for pin in pins)

        async def ask(messages: Sequence[Message]) -> int:
            """The bits of `mask` that read low."""
            words = expander.decode(await self._transfer(messages)) if messages else []
            return ~words[0] & mask if words else 0

        async def read() -> frozenset[int]:
            async with self._turn:
                low = await ask([(expander.port_register, expander.ports)])
                # With no pull-up a pin floats, and may well read low.
                if low and await ask(expander.read_pull_ups()):
                    raise DeviceError("The expander restarted. If that recurs, check its supply.")
            return frozenset(pin for pin in pins if low >> pin & 1)

        async with self._turn:
            if messages := expander.pull_up(mask):
                await self._transfer(messages)
        self._burst_seconds = _BURST_SECONDS_WHILE_POLLING
        try:
            yield read
        finally:
            self._burst_seconds = BURST_SECONDS

    async def _exchange(self, burst: Sequence[BusStep]) -> bytes:
        waveforms = [waveform for step in burst for waveform in self._framing.waveforms(step)]
        async with self._turn:
            data = await self._transfer(self._expander.encode(waveforms))
        return self._framing.decode(burst, self._expander.decode(data)) if data else b""

    async def _transfer(self, messages: Sequence[Message]) -> bytes:
        with unless_stalled():
            return await self._transport.transfer(messages)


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
