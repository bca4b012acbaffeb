"""The bridge sketch at the end of a byte stream.

Programs go out within a window and stay here until the board acknowledges them. When the oldest
is overdue, all are sent again: the board runs only the one whose number is next.
"""

import math
import os
from collections import deque
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

import anyio
from anyio.abc import ByteStream

from lcmkit._errors import DeviceError
from lcmkit._ports.base import ADAPTER_BUFFER, BasePort, receive, stuck_busy, unless_stalled
from lcmkit._runtime.timer import Timer
from lcmkit_protocols import PinMap, Step, Timing, bridge
from lcmkit_protocols.bridge import Assembler, Program

_BOOT = 2.0  # opening the serial port resets an Uno or a Mega
_ROUND_TRIP = 0.3
_HELLOS = 5
_RESENDS = 8
_ROOM_FOR_ESCAPES = 3


class _Sent(NamedTuple):
    sequence: int
    frame: bytes
    program: Program
    received: bytearray


class BridgePort(BasePort):
    """`window` limits the unacknowledged bytes. With None, only the board's buffer does."""

    def __init__(
        self,
        stream: ByteStream,
        pins: PinMap,
        timing: Timing,
        *,
        baud: int,
        boot: float | None,
        window: int | None = ADAPTER_BUFFER,
    ) -> None:
        self._stream = stream
        self._pins = pins
        self._timing = timing
        self._baud = baud
        self._boot = _BOOT if boot is None else boot
        self._window = window or 0xFFFF
        self._session = int.from_bytes(os.urandom(2)) % bridge.NO_SESSION
        self._reader = bridge.ReplyReader(self._session)
        self._greeting: bridge.Greeting | None = None
        self._sequence = 0
        self._pending: deque[_Sent] = deque()
        self._resends = 0
        self._rejected = False
        self._waiting_since = -math.inf
        self._timer = Timer()
        self._ready_at = -math.inf
        self._fault: DeviceError | None = None
        self._heard = anyio.Event()
        self._greeted = anyio.Event()

    async def _listen(self) -> None:
        while True:
            for reply in self._reader.feed(await receive(self._stream)):
                self._take(reply)
                self._heard.set()

    async def prepare(self) -> None:
        board = await self._greet()
        if board.version != bridge.VERSION:
            raise DeviceError(
                f"The bridge speaks version {board.version} of the wire format, and this lcmkit "
                f"speaks version {bridge.VERSION}. Flash the sketch from `lcmkit firmware DIR`."
            )
        if (pin := max(self._pins.lines)) >= board.pins:
            raise DeviceError(
                f"The bridge has no pin {pin}: its pins end at {board.pins - 1}. "
                "Name other pins in the link, or use a Mega, which a 16-bit bus needs."
            )
        await self._play(self._assembler().configure())

    async def _run(self, steps: Sequence[Step]) -> bytes:
        return await self._play(self._assembler().assemble(steps))

    async def settle(self) -> None:
        await self._until(lambda: not self._pending)
        await self._timer.sleep_until(self._ready_at)

    def _assembler(self) -> Assembler:
        # Two frames share the window, so that one travels while the other runs.
        size = self._window // 2 - bridge.OVERHEAD - _ROOM_FOR_ESCAPES
        return Assembler(self._pins, self._timing, size)

    async def _greet(self) -> bridge.Greeting:
        """Say hello until the board answers, and at once when it has started."""
        hello = bridge.hello(self._session)
        retry = bridge.LEAVE_BOOTLOADER + hello
        patience = _ROUND_TRIP + self._wire_time(2 * len(retry))
        tries = 0
        while self._greeting is None:
            if tries >= self._boot / patience + _HELLOS:
                raise DeviceError(
                    "The bridge does not answer. Check that the board runs the sketch from "
                    f"`lcmkit firmware DIR` at {self._baud} baud, or allow it longer with boot=."
                )
            await self._transmit(retry if tries else hello)
            tries += 1
            news = self._greeted if self._heard.is_set() else self._heard
            with anyio.move_on_after(patience):
                await news.wait()
        return self._greeting

    async def _play(self, programs: Iterable[Program]) -> bytes:
        received = bytearray()
        for program in programs:
            if program.code:
                await self._send(program, received)
            else:
                await self._until(lambda: not self._pending)
                self._ready_at = max(self._ready_at, self._timer.now()) + program.wait
        await self._until(lambda: not self._pending)
        return bytes(received)

    async def _send(self, program: Program, received: bytearray) -> None:
        frame = bridge.work(self._session, self._sequence, bytes(program.code))
        await self._until(lambda: self._may_send(frame))
        await self._timer.sleep_until(self._ready_at)
        await anyio.lowlevel.checkpoint()
        self._pending.append(_Sent(self._sequence, frame, program, received))
        self._sequence = (self._sequence + 1) % 256
        await self._transmit(frame)

    async def _transmit(self, data: bytes) -> None:
        try:
            with unless_stalled():
                await self._stream.send(data)
        finally:
            self._waiting_since = anyio.current_time()

    def _may_send(self, frame: bytes) -> bool:
        if not self._pending:
            return True
        # The board keeps only its last reply, so nothing may follow a read until that is here.
        last = self._pending[-1].program
        size = len(frame) + sum(len(sent.frame) for sent in self._pending)
        return not (last.reads or last.wait) and size < self._window

    async def _until(self, done: Callable[[], bool]) -> None:
        while self._fault is None:
            if done():
                return
            if anyio.current_time() >= self._resend_at():
                await self._resend()
            else:
                self._heard = anyio.Event()
                with anyio.CancelScope(deadline=self._resend_at()):
                    await self._heard.wait()
        raise self._fault

    async def _resend(self) -> None:
        if self._resends == _RESENDS:
            raise DeviceError(
                f"The bridge acknowledged nothing in {1 + _RESENDS} tries. "
                "Check its power and its cable or radio link, or use a lower baud rate."
            )
        self._resends += 1
        await self._transmit(bridge.END + b"".join(sent.frame for sent in self._pending))

    def _resend_at(self) -> float:
        drained_at = self._waiting_since + self._wire_time(self._window)
        if self._rejected and not self._resends:  # later rejections may be of the same loss
            return drained_at
        work = sum(sent.program.seconds for sent in self._pending)
        return drained_at + work + self._wire_time(ADAPTER_BUFFER) + _ROUND_TRIP

    def _wire_time(self, size: int) -> float:
        return size * 10 / self._baud

    def _take(self, reply: bridge.Reply) -> None:
        if self._greeting is None:
            if isinstance(reply, bridge.Greeting):
                self._greeting, self._sequence = reply, reply.sequence
                self._window = min(self._window, reply.buffer)
                self._greeted.set()
        elif isinstance(reply, bridge.Started):
            raise DeviceError("The bridge restarted. If that recurs, check its power supply.")
        elif isinstance(reply, bridge.Acknowledged):
            self._acknowledge(reply)
        elif isinstance(reply, bridge.Rejected):
            self._rejected = bool(self._pending)

    def _acknowledge(self, reply: bridge.Acknowledged) -> None:
        if all(sent.sequence != reply.sequence for sent in self._pending):
            return
        while self._pending[0].sequence != reply.sequence:
            self._pending.popleft()
        sent = self._pending.popleft()
        if reply.status == bridge.Status.STUCK_BUSY:
            self._fault = stuck_busy()
        elif reply.status != bridge.Status.DONE or len(reply.data) != sent.program.reads:
            self._fault = DeviceError(
                "The bridge refused an instruction. Flash the sketch from `lcmkit firmware DIR`."
            )
        sent.received.extend(reply.data)
        self._waiting_since = anyio.current_time()
        self._ready_at = self._timer.now() + sent.program.wait
        self._resends, self._rejected = 0, False
