"""Hand each connection to anycorn, within limits.

Its own `serve` takes any number of connections, and shields each write, so that one client that
never reads would stay for ever and keep the server from stopping.
"""

import math
import socket
from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from typing import Any

import anyio
from anycorn.config import Config
from anycorn.tcp_server import TCPServer
from anycorn.utils import wrap_app
from anycorn.worker_context import WorkerContext
from anyio.abc import ByteStream, SocketAttribute, SocketListener, SocketStream
from starlette.types import ASGIApp, Receive, Scope, Send

from lcmkit._runtime.logs import get_logger
from lcmkit._runtime.tasks import background_tasks
from lcmkit._serve.listening import accept

MAX_CONNECTIONS, MAX_FROM_ONE = 256, 128
IDLE_SECONDS, STALL_SECONDS = 5.0, 10.0
_LINGER_SECONDS = 1.0
_SEND_BUFFER = 64 << 10
"""Bytes. With more, a slow viewer would be shown old frames in place of skipping them."""
_BUSY = (
    b"HTTP/1.1 503 Service Unavailable\r\nContent-Type: text/plain\r\nRetry-After: 1\r\n"
    b"Connection: close\r\nContent-Length: 33\r\n\r\nToo many connections. Try again.\n"
)
_GONE = (OSError, anyio.BrokenResourceError, anyio.ClosedResourceError, anyio.EndOfStream)
_logger = get_logger("lcmkit.serve")


async def serve_connections(listener: SocketListener, app: ASGIApp) -> None:
    config = Config()
    config.errorlog = None  # it would repeat a broken header, and so perhaps a token
    config.include_server_header = False
    config.h2_max_concurrent_streams = 4
    peers: Counter[object] = Counter()

    async def serve(stream: SocketStream, peer: object) -> None:
        nonlocal peers
        try:
            async with stream:
                await _converse(stream, app, config)
        except Exception as error:  # one connection's trouble must not end the others
            _logger.debug("A connection ended with %s.", type(error).__name__)
        finally:
            peers -= {peer: 1}

    async with anyio.create_task_group() as tasks:
        while True:
            stream = await accept(listener)
            peer = stream.extra(SocketAttribute.remote_address, ("",))[0]
            if peers.total() < MAX_CONNECTIONS and peers[peer] < MAX_FROM_ONE:
                peers[peer] += 1
                tasks.start_soon(serve, stream, peer)
            else:
                async with stream:
                    with suppress(*_GONE):
                        await stream.send(_BUSY)


async def _converse(stream: SocketStream, app: ASGIApp, config: Config) -> None:
    raw = stream.extra(SocketAttribute.raw_socket)
    raw.setsockopt(socket.SOL_SOCKET, socket.SO_SNDBUF, _SEND_BUFFER)
    async with background_tasks() as tasks:
        connection: Any = _Connection(stream, tasks.cancel_scope)
        tasks.start_soon(connection.close_on_cancel)
        wrapped = wrap_app(_closing_when_idle(app, tasks.cancel_scope), 0, "asgi")  # type: ignore[arg-type]
        await TCPServer(wrapped, config, connection.context, {}, connection).run()
    # To close with a refused body unread would reset the connection, and lose the answer.
    with anyio.move_on_after(_LINGER_SECONDS), suppress(*_GONE):
        while True:
            await stream.receive()


def _closing_when_idle(app: ASGIApp, connection: anyio.CancelScope) -> ASGIApp:
    """anycorn's own limit misses an HTTP/2 connection that never asks for anything."""
    requests = 0
    connection.deadline = anyio.current_time() + IDLE_SECONDS

    async def counted(scope: Scope, receive: Receive, send: Send) -> None:
        nonlocal requests
        requests, connection.deadline = requests + 1, math.inf
        try:
            await app(scope, receive, send)
        finally:
            if not (requests := requests - 1):
                connection.deadline = anyio.current_time() + IDLE_SECONDS

    return counted


class _Connection(ByteStream):
    """A socket that closes when its client stops reading. Closing ends all work for the client."""

    def __init__(self, stream: SocketStream, work: anyio.CancelScope) -> None:
        self.context = WorkerContext(None)
        """Until it is terminated, anycorn waits for a next request from one who has gone."""
        self._stream, self._work = stream, work
        self._waits: set[anyio.CancelScope] = set()

    @property
    def extra_attributes(self) -> Mapping[Any, Callable[[], Any]]:
        return self._stream.extra_attributes

    async def receive(self, max_bytes: int = 65536) -> bytes:
        with suppress(*_GONE), self._waiting(math.inf):
            return await self._stream.receive(max_bytes)
        await self.context.terminated.set()
        raise anyio.EndOfStream

    async def send(self, item: bytes) -> None:
        for start in range(0, len(item), _SEND_BUFFER):
            with suppress(*_GONE), self._waiting(STALL_SECONDS):
                await self._stream.send(item[start : start + _SEND_BUFFER])
                continue
            await self.aclose()
            raise anyio.BrokenResourceError

    async def send_eof(self) -> None:
        await self._stream.send_eof()

    async def aclose(self) -> None:
        for scope in self._work, *self._waits:
            scope.cancel()

    async def close_on_cancel(self) -> None:
        try:
            await anyio.sleep_forever()
        finally:
            await self.aclose()

    @contextmanager
    def _waiting(self, seconds: float) -> Iterator[None]:
        if self._work.cancel_called:
            raise anyio.ClosedResourceError
        with anyio.move_on_after(seconds) as scope:
            self._waits.add(scope)
            try:
                yield
            finally:
                self._waits.remove(scope)
