import errno
import socket
import struct

import anyio
import pytest
from anyio._core._eventloop import get_async_backend
from anyio.abc import SocketAttribute

from lcmkit_transports import TransportError, _tcp, open_tcp
from tests.support.recorder import Recorder, nothing_left_behind
from tests.support.streams import over_tcp

pytestmark = [pytest.mark.anyio, pytest.mark.tcp]


async def test_a_refusal_names_the_peer():
    async with over_tcp(Recorder().connect) as far:
        await far.drop()
        with nothing_left_behind(), pytest.raises(TransportError) as caught:
            await open_tcp("127.0.0.1", far.port)
    assert str(caught.value).startswith(f"127.0.0.1:{far.port} refused the connection. Check")
    assert isinstance(caught.value.__cause__, OSError)


@pytest.mark.parametrize(
    ("code", "text", "words"),
    [
        (1225, "The remote computer refused the network connection", "refused the connection"),
        (1231, "The network location cannot be reached.", "cannot be reached. Check"),
    ],
)
async def test_windows_errors_that_python_files_under_einval(monkeypatch, code, text, words):
    """CPython's PC/errmap.h has no errno for what ConnectEx reports."""

    async def fail(*arguments):
        error = OSError(errno.EINVAL, text)
        error.winerror = code
        raise error

    monkeypatch.setattr(get_async_backend(), "connect_tcp", fail)
    with pytest.raises(TransportError, match=words):
        await open_tcp("127.0.0.1", 23)


async def test_an_unknown_host(monkeypatch):
    def unknown(*arguments, **options):
        raise socket.gaierror(socket.EAI_NONAME, "Name or service not known")

    monkeypatch.setattr(socket, "getaddrinfo", unknown)
    for host in ("lcd.invalid", "two..dots.invalid", "é" * 99 + ".invalid"):
        with pytest.raises(TransportError, match="Cannot find the host"):
            await open_tcp(host, 23)


async def test_a_server_that_never_answers(monkeypatch):
    monkeypatch.setattr(_tcp, "_CONNECT_SECONDS", 0.05)
    with (
        socket.create_server(("127.0.0.1", 0), backlog=0) as server,
        socket.create_connection(server.getsockname()),  # fills the backlog
        pytest.raises(TransportError, match="no answer"),
    ):
        await open_tcp(*server.getsockname())


async def test_small_writes_leave_at_once_and_a_silent_peer_is_probed():
    async with over_tcp(Recorder().connect) as far, await open_tcp("127.0.0.1", far.port) as stream:
        option = stream._stream.extra(SocketAttribute.raw_socket).getsockopt
        assert option(socket.IPPROTO_TCP, socket.TCP_NODELAY)
        assert option(socket.SOL_SOCKET, socket.SO_KEEPALIVE)
        assert option(socket.IPPROTO_TCP, socket.TCP_KEEPIDLE) <= 10
        assert 0 < option(socket.IPPROTO_TCP, socket.TCP_USER_TIMEOUT) <= 30_000


async def test_a_reset_keeps_its_cause():
    with socket.create_server(("127.0.0.1", 0)) as server:
        async with await open_tcp(*server.getsockname()) as stream:
            with server.accept()[0] as peer:
                peer.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, struct.pack("ii", 1, 0))
            with pytest.raises(TransportError, match="Lost the connection") as caught:
                await stream.receive()
    assert isinstance(caught.value.__cause__, ConnectionResetError)


async def test_an_unread_banner_does_not_turn_the_close_into_a_reset():
    with socket.create_server(("127.0.0.1", 0)) as server:
        stream = await open_tcp(*server.getsockname())
        with server.accept()[0] as peer:
            peer.sendall(b"banner")
            await stream.send(b"last words")
            with anyio.fail_after(20):
                await stream.aclose()
            assert peer.getsockopt(socket.SOL_SOCKET, socket.SO_ERROR) == 0
            assert peer.recv(99, socket.MSG_WAITALL) == b"last words"
