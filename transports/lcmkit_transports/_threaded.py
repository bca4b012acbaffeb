"""A device with blocking calls, made async by a thread of its own."""

from collections.abc import Callable
from typing import Generic, Protocol, Self, TypeVar

from lcmkit_transports._errors import TransportError
from lcmkit_transports._locks import in_turn
from lcmkit_transports.runtime import SignalGuard, Worker

_blocked: dict[str, Worker] = {}
"""By device: the threads that were closed while the kernel held them."""


class Blocking(Protocol):
    calls: int
    """How many calls to the kernel it has made, which tells a slow burst from a blocked one."""

    def close(self) -> None: ...


B = TypeVar("B", bound=Blocking)


class Threaded(Generic[B]):
    """An object with blocking methods, and the thread that opens, calls and closes it."""

    def __init__(self, device: str) -> None:
        self._device = device
        self._opened: list[B] = []  # filled in the thread, since a cancelled call has no result
        self._worker = Worker(device, lambda: sum(blocking.calls for blocking in self._opened))
        self._guard = SignalGuard(busy=self._worker.busy)

    @classmethod
    async def open(cls, device: str, opener: Callable[[], B]) -> Self:
        return await in_turn(lambda: cls._open_now(device, opener))

    @classmethod
    async def _open_now(cls, device: str, opener: Callable[[], B]) -> Self:
        """Refuses a device that still holds a thread, so that retries do not pile them up."""
        if device in _blocked and _blocked[device].thread.is_alive():
            raise TransportError(
                f"An earlier call to {device} has not returned. "
                "Check the wiring, and the kernel's log (dmesg)."
            )
        self = cls(device)
        try:
            await self._worker.run(lambda: self._opened.append(opener()))
        except BaseException:
            await self.aclose()
            raise
        return self

    @property
    def _blocking(self) -> B:
        return self._opened[0]

    async def aclose(self) -> None:
        try:
            await self._worker.aclose(lambda: [blocking.close() for blocking in self._opened])
        finally:
            self._guard.close()
            if self._worker.thread.is_alive():
                _blocked[self._device] = self._worker
