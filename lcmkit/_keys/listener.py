"""One listener's queue of keys."""

from collections import deque

import anyio

from lcmkit._runtime.logs import get_logger
from lcmkit_protocols.keys import Key

CAPACITY = 10_000
_logger = get_logger("lcmkit")


class Listener:
    """A `modal` one is an open menu, which takes the keys from all that are not `in_menus`."""

    def __init__(self, name: str, *, in_menus: bool, modal: bool) -> None:
        self.in_menus, self.modal = in_menus, modal
        self.queue: deque[tuple[Key, float]] = deque()
        self.taken_at = 0.0
        """When the key that was last taken had come."""
        self.failure: Exception | None = None
        self._name = name
        self._overflowed = False

    def has_room(self) -> bool:
        if (full := len(self.queue) >= CAPACITY) and not self._overflowed:
            self._overflowed = True
            _logger.warning("%s: a listener is not reading, and misses keys.", self._name)
        return not full

    def put(self, key: Key) -> None:
        """A full queue still takes the end of a press that it has, so that no key sticks."""
        if key.kind != "repeat" or self.has_room():
            self.queue.append((key, anyio.current_time()))

    def take(self) -> Key:
        key, self.taken_at = self.queue.popleft()
        return key
