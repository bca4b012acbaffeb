"""Draw what should be on the glass, and hand the frame to the panel."""

import logging
import math
import time
from dataclasses import replace
from typing import Any

import anyio

from lcmkit._display.stack import Entry, Stack
from lcmkit._drawing import Layer, LayerError
from lcmkit._panels.panel import Panel, Settings
from lcmkit._ports.base import BasePort
from lcmkit._threads import BackgroundThread

_SHORTEST_FRAME = 1 / 60
_logger = logging.getLogger("lcmkit")


class Painter:
    def __init__(self, panel: Panel[Any, Any]) -> None:
        self.panel = panel
        self.stack = Stack()
        self.settings = Settings()
        self.due = math.inf
        """When the picture next changes by itself."""
        self._thread = BackgroundThread("drawing")

    async def aclose(self) -> None:
        await self._thread.aclose()

    async def paint(self, port: BasePort, *, requested: bool) -> None:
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
                return entries, *await self._draw(layers, now)
            except LayerError as failure:
                entry = owners[failure.index]
                if entry.drawn:
                    raise
                self.stack.reject(entry, failure.error)
                if not entry.awaited:
                    message = "A widget raised after its `show` had stopped waiting"
                    _logger.error(message, exc_info=failure.error)

    async def _draw(self, layers: list[Layer], now: float) -> tuple[Any, float | None]:
        renderer = self.panel.renderer
        if (frame := renderer.render_quickly(layers)) is not None:
            return frame, None
        return await self._thread.run(renderer.render, layers, now, time.time())
