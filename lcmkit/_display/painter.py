"""Draw a stack and send it."""

import logging
import math
from dataclasses import replace
from typing import Any

import anyio

from lcmkit._display.stack import Entry, Stack
from lcmkit._panels.panel import Panel, Settings
from lcmkit._ports.port import Port
from lcmkit._render import Layer, LayerError
from lcmkit_transports._worker import Worker

_SHORTEST_FRAME = 1 / 60
_logger = logging.getLogger("lcmkit")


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
        """A widget's exception goes to the call that brought it. Later, it ends the display."""
        while True:
            entries = self.stack.entries(now)
            owners = [entry for entry in entries if entry.widget]
            layers = [Layer(entry.widget, entry.box) for entry in owners if entry.widget]
            try:
                return entries, *await self.panel.render(self._worker, layers, now)
            except LayerError as failure:
                entry = owners[failure.index]
                if entry.drawn:
                    raise
                self.stack.reject(entry, failure.error)
                if not entry.awaited:
                    message = "A widget raised after its `show` had stopped waiting"
                    _logger.error(message, exc_info=failure.error)
