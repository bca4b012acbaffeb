"""Far ends for the real serial, TCP and BLE transports: each joins one to an emulated board.

A board judges pacing by when bytes reach it, and a loaded machine reads them late and in bunches.
So bytes are stamped before the `send` that carried them returns, and are passed on with gaps at
least as long as those between the stamps. Load can stretch a gap, but never shrink one.
"""

import os
import socket
import tempfile
import time
import tty
from collections import deque
from contextlib import ExitStack, asynccontextmanager, suppress
from pathlib import Path
from unittest import mock

import anyio

from lcmkit_transports._tcp import TcpStream
from lcmkit_transports._thread_stream import ThreadStream
from tests.support.ble_adapter import Adapter, in_range
from tests.support.shared import shared

POLL_SECONDS = 0.002


class FarEnd:
    """`target` starts a link string. A subclass is the wire: it plugs, collects and replies."""

    def __init__(self, connect, tasks):
        self._connect = connect
        self._tasks = tasks
        self._arrivals = deque()
        self._pumps = None

    async def drain(self):
        """Wait until all that was sent has reached the board."""
        self.collect()
        while self._arrivals:
            await anyio.sleep(POLL_SECONDS)
            self.collect()

    async def drop(self):
        """Unplug. What is still on its way is lost."""
        if self._pumps:
            pumps, self._pumps = self._pumps, None
            self.unplug()
            pumps.cancel()
            await self._stopped.wait()
            self._arrivals.clear()

    async def restore(self):
        """Come back under the same target, with a new stream from `connect`."""
        if not self._pumps:
            self._pumps = await self._tasks.start(self._pump)
            self.plug()

    def arrive(self, data):
        self._arrivals.append((time.monotonic(), data))

    def collect(self):
        """Call `arrive` with whatever the OS holds."""

    async def _pump(self, task_status):
        self._stopped = anyio.Event()
        self._lag = 0.0
        board = await self._connect()
        try:
            async with anyio.create_task_group() as pumps:
                pumps.start_soon(self._to_board, board)
                pumps.start_soon(self._to_host, board)
                task_status.started(pumps.cancel_scope)
        finally:
            with anyio.CancelScope(shield=True):
                await board.aclose()
            self._stopped.set()

    async def _to_board(self, board):
        while True:
            self.collect()
            if not self._arrivals:
                await anyio.sleep(POLL_SECONDS)
                continue
            stamp, data = self._arrivals[0]
            while (early := stamp + self._lag - time.monotonic()) > 0:  # noqa: ASYNC110
                await anyio.sleep(min(early, POLL_SECONDS))
            self._answered = False
            await board.send(data)
            self._lag = 0.0 if self._answered else time.monotonic() - stamp
            self._arrivals.popleft()

    async def _to_host(self, board):
        async for data in board:
            # A board that answers sets the pace itself, and lag would only add to each round trip.
            self._answered, self._lag = True, 0.0
            with suppress(OSError):
                self.reply(data)


class Pty(FarEnd):
    def __init__(self, connect, tasks, path):
        super().__init__(connect, tasks)
        self.path = path
        self.target = f"serial:{path}"
        self._ends = ()

    def plug(self):
        self._ends = master, slave = os.openpty()  # with no slave open, the master cannot be read
        tty.setraw(slave)
        os.set_blocking(master, False)
        self.path.symlink_to(os.ttyname(slave))

    def unplug(self):
        self.path.unlink()
        for end in self._ends:
            os.close(end)
        self._ends = ()

    def collect(self):
        with suppress(BlockingIOError):
            while self._ends:
                self.arrive(os.read(self._ends[0], 65536))

    def reply(self, data):
        if self._ends:
            os.write(self._ends[0], data)


class Server(FarEnd):
    def __init__(self, connect, tasks, port):
        super().__init__(connect, tasks)
        self.port = port
        self.target = f"tcp:127.0.0.1:{port}"
        self._listener = None
        self._clients = []

    def plug(self):
        self._listener = socket.create_server(("127.0.0.1", self.port))
        self._listener.setblocking(False)

    def unplug(self):
        for each in (self._listener, *self._clients):
            each.close()
        self._listener, self._clients = None, []

    def collect(self):
        with suppress(BlockingIOError):
            while self._listener:
                client, _ = self._listener.accept()
                client.setblocking(False)
                client.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                self._clients.append(client)
        for client in list(self._clients):
            with suppress(BlockingIOError):
                with suppress(ConnectionError):
                    while data := client.recv(65536):
                        self.arrive(data)
                self._clients.remove(client)
                client.close()

    def reply(self, data):
        self.collect()
        for client in self._clients:
            client.sendall(data)


class Air(FarEnd):
    def __init__(self, connect, tasks, adapter):
        super().__init__(connect, tasks)
        self.adapter = adapter
        self.target = f"ble:{adapter.address}"
        self.reply = adapter.notify
        self.unplug = adapter.power_off
        adapter.on_uart = self.arrive

    def plug(self):
        self.adapter.powered = True


@asynccontextmanager
async def over_pty(connect):
    with tempfile.TemporaryDirectory() as folder:
        async with _running(Pty, connect, Path(folder, "tty")) as far:
            yield far


@asynccontextmanager
async def over_tcp(connect):
    with socket.socket() as holder:  # keeps the port ours while the server is dropped
        holder.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        holder.bind(("127.0.0.1", 0))
        async with _running(Server, connect, holder.getsockname()[1]) as far:
            yield far


@asynccontextmanager
async def over_ble(connect, profile="nordic", **options):
    """The options are those of `Adapter`."""
    adapter = Adapter(profile, **options)
    with in_range(adapter):
        async with _running(Air, connect, adapter) as far:
            yield far


@asynccontextmanager
async def _running(kind, connect, place):
    try:
        async with anyio.create_task_group() as tasks:
            far = kind(connect, tasks, place)
            await far.restore()
            with _collecting_after_each_send() as far_ends:
                far_ends.add(far)
                try:
                    yield far
                    await far.drain()
                finally:
                    far_ends.remove(far)
                    with anyio.CancelScope(shield=True):
                        await far.drop()
    except BaseExceptionGroup as group:
        if len(group.exceptions) > 1:
            raise
        (error,) = group.exceptions
        raise error from error.__cause__


@shared
def _collecting_after_each_send():
    far_ends = set()

    def watched(send):
        async def send_and_collect(stream, item):
            await send(stream, item)
            for far in far_ends:
                far.collect()

        return send_and_collect

    with ExitStack() as patches:
        for kind in (ThreadStream, TcpStream):
            patches.enter_context(mock.patch.object(kind, "send", watched(kind.send)))
        yield far_ends
