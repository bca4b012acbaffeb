"""Run a menu on a display: keys go in, and pictures and events come out."""

import math
from collections import deque
from collections.abc import Awaitable, Callable
from contextlib import suppress
from typing import Any, Self

import anyio

from lcmkit._display.keeper import Keeper, LinkState
from lcmkit._display.stack import MENU, Entry
from lcmkit._drawing import Box
from lcmkit._errors import DeviceError, InputError
from lcmkit._errors.checks import duration
from lcmkit._keys.hub import Hub
from lcmkit._keys.keys import Keys
from lcmkit._keys.links import EvdevKeys
from lcmkit._keys.wiring import KeyWiring
from lcmkit._runtime.logs import get_logger
from lcmkit._runtime.tasks import call_back
from lcmkit.menu import MenuEvent, MenuState, Submenu
from lcmkit.widgets import Widget

_LIVE_SECONDS = 0.25
_logger = get_logger("lcmkit.advice")


async def _here(function: Callable[[], object]) -> object:
    return function()


class MenuSession:
    """In its `async with` block, `next_event` works the menu until something happens."""

    def __init__(
        self,
        keeper: Keeper,
        hub: Hub,
        menu: Submenu | Callable[[], Submenu],
        on_event: object,
        idle: float | None,
        start: str | None,
        ask: Callable[[Callable[[], Any]], Awaitable[Any]] = _here,
    ) -> None:
        """`ask` runs what may call the user's functions."""
        if not (on_event is None or callable(on_event)):
            raise InputError(f"on_event must be a function, not {on_event!r:.60}.")
        self._keeper = keeper
        self._ask = ask
        self._idle = duration("idle", idle)
        self._make = menu if callable(menu) else None
        self._keys = Keys(hub, modal=True)
        back = None if _has_a_back_key(hub.wiring) else "Back"
        self.state = MenuState(menu() if callable(menu) else menu, back=back)
        self._events = deque(self.state.events)
        if start is not None:
            self._take(self.state.goto(start))
        self._shown: Widget | None = None

    async def __aenter__(self) -> Self:
        if any(listener.modal for listener in self._keys._hub.listeners):
            raise InputError(f"{self._keeper.name} has a menu open. Let that one close first.")
        if (names := self._keys.names) and {"enter", "right"}.isdisjoint(names):
            _logger.warning(
                "%s: a menu needs a key named enter, and the keys are %s. Name them with keys=.",
                self._keeper.name,
                ", ".join(names),
            )
        await self._keys.__aenter__()
        return self

    async def __aexit__(self, kind: object, *failure: object) -> None:
        self._show(None)
        await self._keys.__aexit__()
        if kind is None and self._keeper.state is LinkState.UP:
            with suppress(DeviceError):  # the app must still get its values
                await self._keeper.flush()

    async def run(self, on_event: Callable[[MenuEvent], object] | None) -> Submenu:
        async with self:
            while event := await self.next_event():
                if on_event:
                    await call_back(on_event, event)
        return self.state.menu

    async def next_event(self) -> MenuEvent | None:
        """None once the menu has closed. The time that the app takes is not idle time."""
        closes_at = anyio.current_time() + self._idle
        while not (self._events or self.state.closed):
            if self._make:
                self._take(self.state.update(await self._ask(self._make)))
                if self._events:
                    break
            if self._keys._listening and not self._keys._listener.queue:  # draw only the newest
                self._show(await self._ask(self.state.widget))
            wait = _LIVE_SECONDS if self._make or self.state._is_live else math.inf
            if key := await self._keys._next(min(wait, closes_at - anyio.current_time())):
                closes_at = anyio.current_time() + self._idle
                self._take(self.state.press(key, at=self._keys._listener.taken_at))
            elif anyio.current_time() >= closes_at or not self._keys._listening:
                self._take(self.state.close())
        if self._keys._listening:  # before the app hears, as it may take its time
            self._show(None if self.state.closed else await self._ask(self.state.widget))
        return self._events.popleft() if self._events else None

    def _take(self, state: MenuState) -> None:
        self.state = state
        self._events += state.events

    def _show(self, widget: Widget | None) -> None:
        """With no wait for the glass, so that neither a slow link nor a fault holds up the keys."""
        if widget != self._shown:
            self._shown = widget
            painter = self._keeper.painter
            painter.stack.put(Entry(MENU, Box(0, 0, *painter.panel.size), widget, awaited=False))
            self._keeper.request()


def _has_a_back_key(wiring: KeyWiring) -> bool:
    """An input device has every usual name, though it may be a lone knob."""
    known = [device for device in wiring.devices if not isinstance(device, EvdevKeys)]
    return not {"back", "left"}.isdisjoint(wiring._replace(devices=known).names)
