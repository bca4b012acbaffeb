"""One client's socket. Nothing that it does or fails to do holds up another."""

import math
import re
import socket
from collections.abc import Callable
from contextlib import suppress

import anyio
from anyio.abc import SocketAttribute, SocketStream

from lcmkit._runtime.tasks import background_tasks
from lcmkit._serve.lcdproc.model import LcdprocClient
from lcmkit_protocols.lcdproc import LineReader

_READ_BYTES = 1024
_UNREAD_BYTES = 256 * 1024
_HELLO_SECONDS = 30
_FAREWELL_SECONDS = 2
_LINES_PER_SECOND, _BYTES_PER_SECOND = 5000, 250_000
_BURST_SECONDS = 0.2
_HTTP_REQUEST = re.compile(rb"[A-Z]+ \S+ HTTP/")
_BROKEN = (anyio.BrokenResourceError, anyio.ClosedResourceError, OSError)


class ClientConnection:
    def __init__(self, stream: SocketStream) -> None:
        self.client = LcdprocClient(self._queue)
        self._stream = stream
        self._unsent = bytearray()
        self._queued = anyio.Event()
        self._ending = False

    async def run(
        self, obey: Callable[[LcdprocClient, bytes], None], leave: Callable[[LcdprocClient], None]
    ) -> None:
        """Until the client goes. What it has yet to read then gets a moment to leave."""
        sent = anyio.Event()
        async with self._stream, background_tasks() as tasks:
            tasks.start_soon(self._send, sent)
            try:
                with suppress(anyio.EndOfStream, *_BROKEN):
                    await self._receive(obey)
            finally:
                leave(self.client)
            self._ending = True
            self._queued.set()
            with anyio.move_on_after(_FAREWELL_SECONDS):
                await sent.wait()

    async def refuse(self, reason: str) -> None:
        with suppress(*_BROKEN):
            async with self._stream:
                await self._stream.send(f"huh? {reason}\n".encode())

    async def _receive(self, obey: Callable[[LcdprocClient, bytes], None]) -> None:
        # Or the screens of a computer that has lost its power would stay for ever.
        raw = self._stream.extra(SocketAttribute.raw_socket)
        raw.setsockopt(socket.SOL_SOCKET, socket.SO_KEEPALIVE, 1)
        reader, paid_until = LineReader(), anyio.current_time()
        with anyio.move_on_after(_HELLO_SECONDS) as patience:
            while not self.client.gone:
                data = await self._stream.receive(_READ_BYTES)
                lines, problem = _read(reader, data)
                for line in lines:
                    # Any web page can have a browser post commands here, after such a line.
                    if self.client.gone or (not self.client.greeted and _HTTP_REQUEST.match(line)):
                        return
                    obey(self.client, line)
                if problem:
                    self.client.complain(problem)
                    return
                if self.client.greeted:
                    patience.deadline = math.inf
                cost = len(lines) / _LINES_PER_SECOND + len(data) / _BYTES_PER_SECOND
                paid_until = max(paid_until, anyio.current_time()) + cost
                await anyio.sleep_until(paid_until - _BURST_SECONDS)

    def _queue(self, line: bytes) -> None:
        """Some clients never read. They keep their screens, and lose their replies."""
        if len(self._unsent) < _UNREAD_BYTES:
            self._unsent += line
            self._queued.set()

    async def _send(self, sent: anyio.Event) -> None:
        with suppress(*_BROKEN):
            while self._unsent or not self._ending:
                await self._queued.wait()
                if self._unsent:
                    data, self._unsent = bytes(self._unsent), bytearray()
                    await self._stream.send(data)
                else:
                    self._queued = anyio.Event()
        sent.set()


def _read(reader: LineReader, data: bytes) -> tuple[list[bytes], ValueError | None]:
    lines: list[bytes] = []
    try:
        lines += reader.feed(data)
    except ValueError as problem:
        return lines, problem
    return lines, None
