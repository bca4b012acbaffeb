"""A serial server, such as ser2net or ESP-Link, through anyio."""

import errno
import os
import socket
from collections.abc import Iterator
from contextlib import contextmanager, suppress

import anyio
from anyio.abc import ByteStream, SocketAttribute, SocketStream

from lcmkit_transports._errors import TransportError

_CONNECT_SECONDS = 10.0
_GOODBYE_SECONDS = 0.25
_WINDOWS_REFUSED = 1225  # what asyncio's connect gets there, and Python files under EINVAL

# A peer that falls silent is given up after about 10 s, whether or not data is in flight.
_TCP_OPTIONS = {
    "TCP_NODELAY": 1,
    "TCP_KEEPIDLE": 4,
    "TCP_KEEPALIVE": 4,  # macOS's name for the same
    "TCP_KEEPINTVL": 2,
    "TCP_KEEPCNT": 3,
    "TCP_USER_TIMEOUT": 10_000,
}


class TcpStream(ByteStream):
    def __init__(self, stream: SocketStream, peer: str) -> None:
        self._stream = stream
        self._peer = peer

    async def send(self, item: bytes) -> None:
        with self._explained():
            await self._stream.send(item)

    async def receive(self, max_bytes: int = 65536) -> bytes:
        with self._explained():
            return await self._stream.receive(max_bytes)

    async def send_eof(self) -> None:
        await self._stream.send_eof()

    async def aclose(self) -> None:
        try:
            with anyio.move_on_after(_GOODBYE_SECONDS, shield=True):
                await self._say_goodbye()
        finally:
            with anyio.CancelScope(shield=True):
                await self._stream.aclose()

    async def _say_goodbye(self) -> None:
        """Closing with input unread resets the connection, which can lose the last bytes sent."""
        with suppress(OSError, anyio.ClosedResourceError, anyio.BusyResourceError):
            await self.send_eof()
            while True:
                await self.receive()

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except anyio.EndOfStream as error:
            message = f"{self._peer} closed the connection. Check that no other client holds it."
            raise TransportError(message) from error
        except anyio.BrokenResourceError as error:
            message = f"Lost the connection to {self._peer}. Check its power and the network."
            raise TransportError(message) from error.__cause__ or error


async def open_tcp(host: str, port: int) -> ByteStream:
    """Connect within 10 s. A peer that falls silent is given up after about as long."""
    peer = f"[{host}]:{port}" if ":" in host else f"{host}:{port}"
    try:
        with anyio.fail_after(_CONNECT_SECONDS):
            stream = await anyio.connect_tcp(host, port)
    except (socket.gaierror, UnicodeError) as error:
        message = f"Cannot find the host {host}. Check its spelling, or give its IP address."
        raise TransportError(message) from error
    except OSError as error:
        raise TransportError(_explain(error, peer)) from error
    _tune(stream)
    return TcpStream(stream, peer)


def _tune(stream: SocketStream) -> None:
    raw = stream.extra(SocketAttribute.raw_socket)
    with suppress(OSError):  # the peer has hung up already, as the first `receive` will say
        raw.setsockopt(socket.SOL_SOCKET, socket.SO_KEEPALIVE, 1)
    for name, value in _TCP_OPTIONS.items():
        with suppress(AttributeError, OSError):  # no system has them all
            raw.setsockopt(socket.IPPROTO_TCP, getattr(socket, name), value)


def _explain(error: OSError, peer: str) -> str:
    attempt = error.__cause__
    if isinstance(attempt, ExceptionGroup):  # one for each of the host's addresses
        attempt = attempt.exceptions[-1]
    number, windows = getattr(attempt, "errno", None), getattr(attempt, "winerror", None)
    if number == errno.ECONNREFUSED or windows == _WINDOWS_REFUSED:
        return f"{peer} refused the connection. Check the port, and that the server is running."
    if windows:  # only its own text is right
        reason = str(getattr(attempt, "strerror", windows)).rstrip(".")
    else:
        reason = os.strerror(number) if number else "no answer"
    return f"Cannot reach {peer}: {reason}. Check its address, its power and the network."
