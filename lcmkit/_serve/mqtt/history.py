"""Which of the broker's retained content still counts."""

import json
import zlib
from contextlib import suppress

SCREENS = ("show", "image", "widget")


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
        return json.dumps([*self._order.items()]) if self._heard else None

    def is_outdated(self, topic: str, payload: bytes) -> bool:
        """For a replayed message. Screens are replayed before rows."""
        if self._order.get(topic) != zlib.crc32(payload):  # it came while we were away
            return False
        if topic in self._heard:  # the broker is back, and HTTP may have written since
            return True
        order = [*self._order]
        later = order[order.index(topic) + 1 :]
        is_blanked = "show" in later and self._order["show"] == zlib.crc32(b"")
        is_covered = is_blanked or bool(self._heard.intersection(SCREENS, later))
        return is_covered and topic != "backlight/set"

    def note(self, topic: str, payload: bytes, *, replayed: bool) -> None:
        """Only for what was not refused, since that covers nothing."""
        mark = zlib.crc32(payload)
        self._heard.add(topic)
        if not (replayed and self._order.get(topic) == mark):
            self._order.pop(topic, None)
            self._order[topic] = mark
