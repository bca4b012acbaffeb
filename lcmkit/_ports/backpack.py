"""A shop backpack at the end of a byte stream.

A board never answers a command and has no flow control, so the port works out when the wire and
the board will be done with each burst, and holds the next one back until then. At worst two
bursts and the head start are under way at once: 50 bytes, where the smallest buffer takes 63.
"""

import math
from collections.abc import Callable, Iterator, Sequence

from anyio.abc import ByteStream
from anyio.lowlevel import checkpoint_if_cancelled

from lcmkit._ports.base import BURST_SECONDS, BasePort, receive, unless_stalled
from lcmkit._runtime.timer import Timer
from lcmkit_protocols import Dialect, Send, Step, Wait

_BURST_BYTES = 20  # one BLE packet, so that an adapter gets whole commands too
_HEAD_START_BYTES = 10
_HEAD_START_SECONDS = 0.002  # a sleep ends late, and the wire would stand idle
_BITS_PER_BYTE = 10.3  # an adapter's UART may be 3% slow


class BackpackPort(BasePort):
    def __init__(
        self, stream: ByteStream, dialect: Dialect, *, baud: int, boot: float | None
    ) -> None:
        self._stream = stream
        self._dialect = dialect
        self._per_byte = _BITS_PER_BYTE / baud
        self._burst_bytes = min(_BURST_BYTES, BURST_SECONDS / self._per_byte)
        self._head_start = min(_HEAD_START_SECONDS, _HEAD_START_BYTES * self._per_byte)
        self.on_receive: Callable[[bytes], None] = lambda data: None
        """Takes a keypad's bytes. Until it is set they are thrown away, with any banner."""
        self._greeted = False
        self._timer = Timer()
        self._silent_until = self._timer.now() + (dialect.boot if boot is None else boot)
        self._wire_free_at = self._board_free_at = -math.inf

    async def _listen(self) -> None:
        """Raise when the stream ends."""
        while True:
            data = await receive(self._stream)
            self.on_receive(data)

    async def prepare(self) -> None:
        if not self._greeted:
            await self.run(self._dialect.greet())
            self._greeted = True

    async def _run(self, steps: Sequence[Step]) -> bytes:
        for burst, silence in self._bursts(steps):
            if burst:
                await self._send(burst)
            if silence:
                since = max(self._silent_until, self._board_free_at, self._timer.now())
                self._silent_until = since + silence
        return b""

    async def settle(self) -> None:
        await self._timer.sleep_until(max(self._silent_until, self._board_free_at))

    async def _send(self, burst: list[Send]) -> None:
        await self._timer.sleep_until(
            max(self._silent_until, self._board_free_at - self._head_start)
        )
        await checkpoint_if_cancelled()
        payload = b"".join(step.payload for step in burst)
        began = self._timer.now()
        with unless_stalled(shield=True):
            await self._stream.send(payload)
        # A slow send, such as a BLE write that awaits its response, overlaps the time on the wire.
        overlap = self._timer.now() - len(payload) * self._per_byte
        self._wire_free_at = max(self._wire_free_at, began, overlap)
        for step in burst:
            self._wire_free_at += len(step.payload) * self._per_byte
            self._board_free_at = max(self._board_free_at, self._wire_free_at) + step.busy

    def _bursts(self, steps: Sequence[Step]) -> Iterator[tuple[list[Send], float]]:
        """Each burst, with the silence that must follow it."""
        burst: list[Send] = []
        for step in steps:
            if isinstance(step, Wait):
                # The whole burst may still be on its way when the send returns.
                yield self._padded(burst), step.seconds + _size(burst) * self._per_byte
                burst = []
                continue
            assert isinstance(step, Send)
            if _size(self._padded([*burst, step])) > self._burst_bytes:
                yield self._padded(burst), 0.0
                burst = []
            burst.append(step)
        yield self._padded(burst), 0.0

    def _padded(self, burst: list[Send]) -> list[Send]:
        """Nordic's sample BLE adapter adds 0A to a packet that ends in 0D."""
        if burst and burst[-1].payload.endswith(b"\r") and (padding := self._dialect.padding):
            return [*burst, padding]
        return burst


def _size(burst: list[Send]) -> int:
    return sum(len(step.payload) for step in burst)
