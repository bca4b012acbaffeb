"""A board whose agent is running. Whichever task waits for an answer reads the stream for all."""

import re
from collections.abc import Callable, Sequence
from contextlib import suppress

import anyio
from anyio.abc import ByteStream

from lcmkit._errors import DeviceError, InputError
from lcmkit._micropython.repl import Repl
from lcmkit._micropython.source import agent_source
from lcmkit._ports.base import allow, receive
from lcmkit_protocols import _micropython as wire
from lcmkit_transports.runtime import off_loop

_TRIES = 5
_ROUND_TRIP = 0.3
_COMPILE_SECONDS = 5.0
_UART_RING = 256  # an ESP32 keeps 260 bytes, and drops the rest
_ON_USB = ("rp2", "samd", "mimxrt")  # whose REPL is on USB itself, which loses nothing


class BusError(DeviceError):
    """A bus of the board has failed, as when nothing answers on I2C."""


class Board:
    def __init__(self, stream: ByteStream, baud: int) -> None:
        self.platform = ""
        self.bus_text = ""
        """Its I2C or SPI bus as the board prints it, with the real clock."""
        self.on_edges: Callable[[wire.Edges], None] = lambda edges: None
        self._stream = stream
        self._baud = baud
        self._repl = Repl(stream, baud)
        self._reader = wire.AnswerReader()
        self._answers: list[wire.Answer] = []
        self._number = 0
        self._inflates = self._in_raw_repl = self._is_reading = False
        self._window: int | None = None
        self._turn = anyio.Lock(fast_acquire=True)
        self._news = anyio.Event()

    async def find(self, seconds: float) -> bool:
        """Stop whatever it runs. Returns whether there is MicroPython."""
        self._in_raw_repl = await self._repl.enter(seconds)
        return self._in_raw_repl

    async def start(self, *, is_serial: bool, window: int | None) -> None:
        """`window` is the most that the way to the board can hold."""
        await self._repl.start(wire.loader(await off_loop(agent_source)))
        self._take(self._repl.unread)
        with anyio.move_on_after(_COMPILE_SECONDS):
            await self.until(lambda: bool(self.platform))
        if not self.platform:
            raise DeviceError("The agent did not start on the board. Check its cable.")
        if not (is_serial and self.platform in _ON_USB):
            self._window = window or _UART_RING

    async def run(self, operations: Sequence[wire.Operation], what: str = "that") -> bytes:
        """Return what the operations read. `what` names them, should the board refuse them."""
        received = b""
        async with self._turn:
            for line in wire.lines(operations, deflate=self._inflates, window=self._window):
                kind, _, data = await self._exchange(line)
                if kind == wire.AnswerKind.REFUSED:
                    raise InputError(
                        f"The board cannot use {what}: {_text(data)}. Name other pins."
                    )
                if kind == wire.AnswerKind.FAILED:
                    raise BusError(f"The board's bus failed: {_text(data)}. Check the wiring.")
                received += data
        return received

    async def listen(self) -> None:
        """Raise as soon as the board goes away or restarts."""
        await self.until(lambda: False)

    async def until(self, done: Callable[[], bool]) -> None:
        while not done():
            if self._reader.saw_a_prompt:
                raise self._why_it_ended()
            if self._is_reading:
                await self._news.wait()
                continue
            self._is_reading = True
            try:
                self._take(await receive(self._stream))
            finally:
                self._is_reading = False
                self._news.set()
                self._news = anyio.Event()

    async def aclose(self) -> None:
        try:
            if self._in_raw_repl:
                with suppress(OSError, anyio.BrokenResourceError, anyio.EndOfStream):
                    await self._repl.leave()
        finally:
            self._in_raw_repl = False
            await self._stream.aclose()

    async def _exchange(self, line: wire.Line) -> wire.Answer:
        self._number = number = (self._number + 1) % 256
        data = line.encode(number)
        patience = _ROUND_TRIP + line.seconds + (len(data) + _UART_RING) * 10 / self._baud
        for attempt in range(_TRIES):
            self._answers.clear()
            allow(patience)
            await self._stream.send(b"\n" * bool(attempt) + data)  # in case the last was lost
            with anyio.move_on_after(patience):
                await self.until(lambda: bool(self._answers))
            for answer in self._answers:
                if answer.kind != wire.AnswerKind.DAMAGED:
                    return answer
            # For the rest of a line that broke in two.
            await anyio.sleep(0.02 + 40 * 10 / self._baud)
        raise DeviceError(
            f"The board took nothing in {_TRIES} tries. Check its cable, or use a lower baud rate."
        )

    def _take(self, data: bytes) -> None:
        for answer in self._reader.feed(data):
            if answer.kind == wire.AnswerKind.EDGES:
                self.on_edges(wire.Edges.decode(answer.data))
            elif answer.kind == wire.AnswerKind.READY:
                self._inflates, self.platform = bool(answer.data[0]), _text(answer.data[1:])
            elif answer.kind == wire.AnswerKind.DAMAGED or answer.number == self._number:
                self._answers = [*self._answers[-3:], answer]

    def _why_it_ended(self) -> Exception:
        printed = self._reader.printed
        *_, last = [b"", *printed.split(b"\n")[:-1]]
        # Any other error in the loader may come of a damaged byte.
        is_lacking = re.search(rb"""File "<string>"|'binascii'|'crc32'|MemoryError""", printed)
        if is_lacking and not self.platform and b"KeyboardInterrupt" not in last:
            return InputError(
                f"The agent cannot run on this board: {_text(last)}. "
                "Use a Pico or an ESP32, with MicroPython 1.21 or later."
            )
        said = f" It last printed {_text(last)!r}." if last.strip() else ""
        return DeviceError(f"The board restarted, or its agent was stopped. Check its power.{said}")


def _text(data: bytes) -> str:
    """What a board says is shown in messages, so it is kept plain."""
    return "".join(chr(byte) for byte in data[:100] if 0x20 <= byte < 0x7F)
