"""What has come from the broker, on its way from paho's thread to the event loop."""

import threading

import anyio

from lcmkit_transports.runtime import loop_caller


class Mailbox:
    """Holds only the newest payload of each topic, so a flood skips frames and takes no memory."""

    def __init__(self) -> None:
        self._call_soon = loop_caller()
        self._lock = threading.Lock()
        self._waiting: dict[str, tuple[bytes, bool]] = {}
        self._news = anyio.Event()

    def put(self, topic: str, payload: bytes = b"", replayed: bool = False) -> None:
        """From any thread."""
        with self._lock:
            was_empty = not self._waiting
            self._waiting.pop(topic, None)
            self._waiting[topic] = payload, replayed
        if was_empty:
            self._call_soon(lambda: self._news.set())

    async def get(self) -> tuple[str, bytes, bool]:
        """The oldest, and whether the broker had retained it."""
        while not self._waiting:
            self._news = anyio.Event()
            await self._news.wait()
        with self._lock:
            topic = next(iter(self._waiting))
            return topic, *self._waiting.pop(topic)
