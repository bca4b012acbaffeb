"""The contract of an input, and the thread that empties the kernel's queue.

The kernel keeps 1,024 edges at most, which a fast, bouncing knob fills in a third of a second.
So a thread sleeps on the descriptor, and a busy event loop loses nothing.
"""

import os
import select
import threading
import time
from collections import deque
from collections.abc import Callable, Iterator
from typing import NamedTuple, Protocol

import anyio

from lcmkit_transports._errors import TransportError
from lcmkit_transports.runtime import off_loop
from lcmkit_transports.runtime._handoff import Handoff

_CAPACITY = 65536


class Change(NamedTuple):
    """One change of a line, a key or a knob, with the time that the kernel gave it."""

    line: int | None
    """A GPIO line or a key's code. None is a knob that the kernel decodes."""
    value: int
    """1 if the line became active, and else 0. For a knob, its steps, with a sign."""
    time: float


class Report(NamedTuple):
    """What an input device has seen since it was last asked."""

    changes: list[Change]
    """Since the last report, oldest first."""
    active: frozenset[int]
    """The lines that are active after them, even if a change was lost."""
    time: float
    """The present, on the changes' clock."""


class InputDevice(Protocol):
    """Lines or keys that report their own changes."""

    async def receive(self, timeout: float) -> Report:
        """Wait for a change, for `timeout` seconds at most. Cancellation loses nothing."""

    async def aclose(self) -> None:
        """Let go of the device."""


class Descriptor(Protocol):
    """An open device whose calls do not block."""

    path: str
    fd: int

    def read(self) -> Iterator[Change]:
        """Yield changes until `BlockingIOError` says that there are no more."""

    def active(self) -> frozenset[int]: ...

    def close(self) -> None: ...


class InputReader:
    def __init__(self, device: Descriptor) -> None:
        self._device = device
        self._lock = threading.Lock()
        self._changes: deque[Change] = deque(maxlen=_CAPACITY)
        self._fault: OSError | None = None
        self._waiter: Handoff[None] | None = None
        self._closed = False
        self._has_news = False  # which may be only a change of `active`
        self._stop_reader, self._stop_writer = os.pipe()
        self._thread = threading.Thread(target=self._serve, name=f"lcmkit {device.path}")
        self._thread.daemon = True
        self._thread.start()

    @classmethod
    async def open(cls, opener: Callable[[], Descriptor]) -> "InputReader":
        opened: list[Descriptor] = []  # filled in the thread, since a cancelled call has no result
        try:
            await off_loop(lambda: opened.append(opener()))
            return cls(opened[0])
        except BaseException:
            for device in opened:
                device.close()
            raise

    async def receive(self, timeout: float) -> Report:
        await anyio.lowlevel.checkpoint()
        self._waiter = Handoff()
        if timeout > 0 and not (self._has_news or self._fault or self._closed):
            with anyio.move_on_after(timeout):
                await self._waiter.wait()
        if self._closed:
            raise anyio.ClosedResourceError
        with self._lock:
            now = time.monotonic()
            self._drain()
            try:
                if self._fault and not self._changes:  # what came before a fault goes first
                    raise self._fault
                report = Report([*self._changes], self._device.active(), now)
            except OSError as error:
                message = f"{self._device.path} stopped working: {error.strerror}."
                raise TransportError(f"{message} Check its connection.") from error
            self._changes.clear()
            self._has_news = False
            return report

    async def aclose(self) -> None:
        if self._closed:
            return
        self._closed = True
        os.write(self._stop_writer, b"\0")
        self._thread.join()  # it waits for nothing else, so this is immediate
        os.close(self._stop_reader)
        os.close(self._stop_writer)
        self._device.close()
        self._wake()

    def _serve(self) -> None:
        poll = select.poll()
        for fd in self._device.fd, self._stop_reader:
            poll.register(fd, select.POLLIN)
        while not self._fault and self._stop_reader not in dict(poll.poll()):
            with self._lock:
                self._drain()
                self._has_news = True
            self._wake()

    def _drain(self) -> None:
        try:
            for change in self._device.read():
                self._changes.append(change)
        except BlockingIOError:
            pass
        except OSError as error:
            self._fault = error

    def _wake(self) -> None:
        if waiter := self._waiter:
            waiter.settle(lambda: None)
