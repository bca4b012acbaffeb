"""What a device has sent, on its way from the asyncio thread to the app's task."""

import threading

import anyio

from lcmkit_transports._errors import TransportError
from lcmkit_transports.runtime._handoff import Handoff

CAPACITY = 65536


class Inbox:
    """Keeps the newest `CAPACITY` bytes. `put`, `fail` and `close` work from any thread."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._data = bytearray()
        self._waiter: Handoff[None] | None = None
        self._receiving = anyio.ResourceGuard("reading from")
        self._fault: tuple[str, BaseException | None] | None = None
        self.closed = False

    @property
    def failed(self) -> bool:
        return self._fault is not None

    def put(self, data: bytes | bytearray) -> None:
        with self._lock:
            self._data += data
            del self._data[:-CAPACITY]
        self._wake()

    def fail(self, message: str, cause: BaseException | None = None) -> None:
        """End the link. The first fault is the one that explains it."""
        self._fault = self._fault or (message, cause)
        self._wake()

    def close(self) -> None:
        self.closed = True
        self._wake()

    def raise_fault(self) -> None:
        if self._fault:
            message, cause = self._fault
            raise TransportError(message) from cause

    async def take(self, max_bytes: int) -> bytes:
        """Cancellation loses nothing. What arrived before a fault comes out before it."""
        with self._receiving:
            await anyio.lowlevel.checkpoint()
            while True:
                self._waiter = Handoff()
                if self.closed:
                    raise anyio.ClosedResourceError
                with self._lock:
                    if data := bytes(self._data[:max_bytes]):
                        del self._data[:max_bytes]
                        return data
                    self.raise_fault()
                await self._waiter.wait()

    def _wake(self) -> None:
        if waiter := self._waiter:
            waiter.settle(lambda: None)
