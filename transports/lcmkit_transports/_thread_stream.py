"""A byte stream whose device lives in the asyncio thread."""

import asyncio
import threading
from collections.abc import Awaitable, Callable
from contextlib import AsyncExitStack
from functools import partial
from typing import Self

import anyio
from anyio.abc import ByteStream

from lcmkit_transports._inbox import Inbox
from lcmkit_transports.runtime import SignalGuard
from lcmkit_transports.runtime._asyncio_thread import AsyncioThread

Write = Callable[[bytes], Awaitable[None]]
"""Sends one burst within a time-out. It reports a fault to the inbox, and does not raise."""

Connect = Callable[[Inbox, AsyncExitStack], Awaitable[Write]]
"""Opens the device, and leaves on the stack a brief clean-up for each step that it has begun."""

_LAST_BURST_SECONDS = 1.0


class ThreadStream(ByteStream):
    """A `send` leaves whole or not at all: if cancelled once begun, it ends in the background."""

    _write: Write

    def __init__(self) -> None:
        self._inbox = Inbox()
        self._clean_up = AsyncExitStack()
        self._bursts: set[asyncio.Task[None]] = set()
        self._turn = asyncio.Lock()
        self._busy = threading.Lock()
        self._thread = AsyncioThread.acquire()
        self._guard = SignalGuard(busy=self._busy)

    @classmethod
    async def open(cls, connect: Connect) -> Self:
        stream = cls()
        try:
            await stream._thread.run(partial(stream._connect, connect))
        except BaseException:
            await stream.aclose()
            raise
        return stream

    async def send(self, item: bytes) -> None:
        if self._inbox.closed:
            raise anyio.ClosedResourceError
        await self._thread.run(partial(self._send, bytes(item)))
        self._inbox.raise_fault()

    async def receive(self, max_bytes: int = 65536) -> bytes:
        return await self._inbox.take(max_bytes)

    async def send_eof(self) -> None:
        raise NotImplementedError("A UART has no end of file.")

    async def aclose(self) -> None:
        if self._inbox.closed:
            return
        self._inbox.close()
        try:
            await self._thread.run_to_end(self._close)
        finally:
            self._guard.close()
            await self._thread.release()

    # The rest runs in the thread.

    async def _connect(self, connect: Connect) -> None:
        self._write = await connect(self._inbox, self._clean_up)

    async def _send(self, data: bytes) -> None:
        burst = asyncio.create_task(self._write_in_turn(data))
        self._bursts.add(burst)
        burst.add_done_callback(self._bursts.discard)
        await asyncio.wait([burst])
        if burst.cancelled():
            raise anyio.ClosedResourceError
        burst.result()

    async def _write_in_turn(self, data: bytes) -> None:
        async with self._turn:
            if not data or self._inbox.failed:
                return
            if not self._busy.acquire(blocking=False):
                await asyncio.Future()  # SIGTERM has the lock, and is about to end the process
            try:
                await self._write(data)
            finally:
                self._busy.release()

    async def _close(self) -> None:
        if self._bursts and not self._inbox.failed:
            await asyncio.wait(self._bursts, timeout=_LAST_BURST_SECONDS)
        if self._bursts:
            self._inbox.fail("The link was closed while it was stuck.")
            for burst in self._bursts:
                burst.cancel()
            await asyncio.wait(self._bursts)
        await self._clean_up.aclose()
