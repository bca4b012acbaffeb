"""The keys that users hold."""

import math
from typing import TYPE_CHECKING, Self

import anyio
from anyio.lowlevel import checkpoint

from lcmkit._errors import ClosedError, InputError, UnsupportedError
from lcmkit._errors.checks import duration
from lcmkit._keys.hub import Hub
from lcmkit._keys.listener import Listener
from lcmkit_protocols.keys import Key

if TYPE_CHECKING:
    from lcmkit.emulator._keys import EmulatedKeys


class Keys:
    """A listener to keys, made by `open_keys` or `Display.keys`.

    In its `async with` block, `async for` gives each `Key`. It hears either all the events of a
    press, from `press` to `release`, or none of them.
    """

    def __init__(self, hub: Hub, *, in_menus: bool = False, modal: bool = False) -> None:
        self._hub = hub
        self._listener = Listener(hub.name, in_menus=in_menus, modal=modal)
        self._entered = False

    async def __aenter__(self) -> Self:
        if self._listening:
            raise InputError("These keys are open already. For another listener, use listen().")
        self._entered = True
        await self._hub.join(self._listener)
        return self

    async def __aexit__(self, *failure: object) -> None:
        await self._hub.leave(self._listener)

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
        return Keys(self._hub, in_menus=self._listener.in_menus)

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

    @property
    def _listening(self) -> bool:
        return self._listener in self._hub.listeners

    async def _next(self, seconds: float) -> Key | None:
        if not self._entered:
            raise InputError("Write `async with lcd.keys() as keys:`, and read them in that block.")
        self._hub.check_loop()
        await checkpoint()
        queue = self._listener.queue
        with anyio.move_on_after(seconds):
            await self._hub.until(lambda: queue or not self._listening)
        return self._listener.take() if queue else None
