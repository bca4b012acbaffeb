"""One listener's queue of keys."""

import logging
import math
from collections import deque
from typing import TYPE_CHECKING, Self

import anyio
from anyio.lowlevel import checkpoint

from lcmkit._checks import duration
from lcmkit._errors import ClosedError, InputError, UnsupportedError
from lcmkit_protocols.keys import Key

if TYPE_CHECKING:
    from lcmkit._keys.hub import Hub
    from lcmkit.emulator._keys import EmulatedKeys

CAPACITY = 10_000
_logger = logging.getLogger("lcmkit")


class Keys:
    """A listener to keys, made by `open_keys` or `Display.keys`.

    In its `async with` block, `async for` gives each `Key`. It hears either all the events of a
    press, from `press` to `release`, or none of them.
    """

    def __init__(self, hub: "Hub", *, in_menus: bool = False, modal: bool = False) -> None:
        self._hub = hub
        self._in_menus = in_menus
        self._modal = modal
        self._queue: deque[Key] = deque()
        self._news = anyio.Event()
        self._failure: Exception | None = None
        self._entered = self._listening = self._overflowed = False

    async def __aenter__(self) -> Self:
        if self._listening:
            raise InputError("These keys are open already. For another listener, use listen().")
        self._entered = self._listening = True
        self._failure = None
        await self._hub.join(self)
        return self

    async def __aexit__(self, *failure: object) -> None:
        await self._hub.leave(self)

    def __aiter__(self) -> Self:
        return self

    async def __anext__(self) -> Key:
        if (key := await self._next(math.inf)) is None:
            raise StopAsyncIteration
        return key

    async def get(self, timeout: float | None = None) -> Key | None:
        """The next event, or None if none comes in `timeout` seconds. 0 does not wait."""
        key = await self._next(0 if timeout == 0 else duration("timeout", timeout))
        if key is None and not self._listening:
            raise ClosedError("The keys are closed. Use them inside their block.")
        return key

    def listen(self) -> "Keys":
        """Another listener to the same keys, for `async with` in another task."""
        return Keys(self._hub, in_menus=self._in_menus)

    @property
    def names(self) -> tuple[str, ...]:
        """The names of the keys that are wired."""
        return self._hub.wiring.names

    @property
    def emulator(self) -> "EmulatedKeys":
        """The emulated keys of a `sim:` link, which have `press` and `turn`."""
        if self._hub.emulator is None:
            raise UnsupportedError("These keys are not emulated. Open them with sim: in front.")
        return self._hub.emulator

    async def _next(self, seconds: float) -> Key | None:
        if not self._entered:
            raise InputError("Write `async with lcd.keys() as keys:`, and read them in that block.")
        self._hub.check_loop()
        await checkpoint()
        with anyio.move_on_after(seconds):
            while self._listening and not self._queue:
                await self._news.wait()
        return self._queue.popleft() if self._queue else None

    def _has_room(self) -> bool:
        if (full := len(self._queue) >= CAPACITY) and not self._overflowed:
            self._overflowed = True
            _logger.warning("%s: a listener is not reading, and misses keys.", self._hub.name)
        return not full

    def _put(self, key: Key) -> None:
        """A full queue still takes the end of a press that it has, so that no key sticks."""
        if self._listening and (key.kind != "repeat" or self._has_room()):
            self._queue.append(key)
            self._wake()

    def _end(self) -> None:
        self._listening = False
        self._wake()

    def _wake(self) -> None:
        self._news.set()
        self._news = anyio.Event()
