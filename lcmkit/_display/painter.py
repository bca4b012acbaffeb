"""Draw a stack and send it."""

import logging
import math
from dataclasses import replace
from typing import Any

import anyio

from lcmkit._display.stack import Entry, Stack
from lcmkit._panels.panel import Panel, Settings
from lcmkit._ports.port import Port
from lcmkit._render import Layer
from lcmkit_transports._worker import Worker

_SHORTEST_FRAME = 1 / 60
_logger = logging.getLogger("lcmkit")


class WidgetFailure(Exception):  # noqa: N818 (a carrier, never seen by users)
    """Carries a widget's exception past the handlers for link faults, whatever its type."""

    def __init__(self, error: Exception) -> None:
        self.error = error


class Painter:
    def __init__(self, panel: Panel[Any], worker: Worker) -> None:
        self.panel = panel
        self.stack = Stack()
        self.settings = Settings()
        self.due = math.inf
        """When the picture next changes by itself."""
        self._worker = worker

    async def paint(self, port: Port, *, requested: bool) -> None:
        now = anyio.current_time()
        entries, frame, change = await self._render(now)
        changed = self.stack.accept(entries)
        settings = self.settings
        if settings.cursor and (self.stack.covered or not settings.on):
            settings = replace(settings, cursor=None)
        await self.panel.update(port, frame, settings, moving=not (requested or changed))
        expiry = self.stack.start_timers(anyio.current_time())
        self.due = max(expiry if change is None else min(change, expiry), now + _SHORTEST_FRAME)

    async def _render(self, now: float) -> tuple[list[Entry], Any, float | None]:
        while True:
            entries = self.stack.entries(now)
            try:
                return entries, *await self._draw(entries, now)
            except Exception as error:
                await self._blame(entries, now, error)

    async def _blame(self, entries: list[Entry], now: float, error: Exception) -> None:
        """Give the error to the call that brought the widget. After that, it ends the display."""
        for entry in entries:
            try:
                if not entry.drawn:
                    await self._draw([entry], now)
            except Exception as own:
                self.stack.reject(entry, own)
                if not entry.awaited:
                    _logger.exception("A widget raised after its `show` had stopped waiting")
                return
        raise WidgetFailure(error)

    async def _draw(self, entries: list[Entry], now: float) -> tuple[Any, float | None]:
        layers = [Layer(entry.widget, entry.box) for entry in entries if entry.widget]
        return await self.panel.render(self._worker, layers, now)
