"""What has come for one display, and which of the broker's retained content still counts."""

import json
import threading
import zlib
from contextlib import suppress

import anyio

from lcmkit_transports.runtime import loop_caller

SCREENS = ("show", "image", "widget")


class Mailbox:
    """Holds only the newest payload of each topic, so a flood skips frames and takes no memory."""

    def __init__(self) -> None:
        self._call_soon = loop_caller()
        self._lock = threading.Lock()
        self._waiting: dict[str, bytes] = {}
        self._news = anyio.Event()

    def put(self, topic: str, payload: bytes) -> None:
        """From any thread."""
        with self._lock:
            was_empty = not self._waiting
            self._waiting.pop(topic, None)
            self._waiting[topic] = payload
        if was_empty:
            self._call_soon(lambda: self._news.set())

    async def get(self) -> tuple[str, bytes]:
        """The oldest."""
        while not self._waiting:
            self._news = anyio.Event()
            await self._news.wait()
        with self._lock:
            topic = next(iter(self._waiting))
            return topic, self._waiting.pop(topic)


class History:
    """The order in which content came, which a broker does not keep.

    Without it, yesterday's retained picture could come back over today's retained text. It is
    itself retained, as a list of topics and their payloads' checksums, oldest first.
    """

    def __init__(self) -> None:
        self._order: dict[str, int] = {}
        self._heard: set[str] = set()

    def load(self, payload: bytes) -> None:
        """From an earlier run. One that makes no sense is passed over."""
        if not self._heard and len(payload) < 10_000:
            with suppress(ValueError, TypeError, OverflowError, RecursionError):
                self._order = {str(topic): int(mark) for topic, mark in json.loads(payload)}

    def dump(self) -> str | None:
        """None until content has come, so that an earlier run's is not lost."""
        return json.dumps([*self._order.copy().items()]) if self._heard else None

    def admits(self, topic: str, payload: bytes, *, replayed: bool) -> bool:
        """Note a message, and say whether to act on it. Screens are replayed before rows."""
        mark = zlib.crc32(payload)
        is_known = replayed and self._order.get(topic) == mark
        was_heard = topic in self._heard
        self._heard.add(topic)
        if not is_known:  # it is live, or came while we were away
            self._order.pop(topic, None)
            self._order[topic] = mark
        elif was_heard:  # the broker is back, and HTTP may have written since
            return False
        return not is_known or topic == "backlight/set" or not self._is_under_a_screen(topic)

    def _is_under_a_screen(self, topic: str) -> bool:
        order = [*self._order]
        return bool(self._heard.intersection(SCREENS, order[order.index(topic) + 1 :]))
