"""Draw a scene and send it."""

import math
from dataclasses import replace
from typing import Any

import anyio

from lcmkit._display.scene import Entry, Scene
from lcmkit._panels.panel import Panel, Settings
from lcmkit._ports.port import Port
from lcmkit_transports._worker import Worker

_SHORTEST_FRAME = 1 / 60


class WidgetFailure(Exception):  # noqa: N818 (a carrier, never seen by users)
    """Carries a widget's exception past the handlers for link faults, whatever its type."""

    def __init__(self, error: Exception) -> None:
        self.error = error


class Painter:
    def __init__(self, panel: Panel[Any], worker: Worker) -> None:
        self.panel = panel
        self.scene = Scene()
        self.settings = Settings()
        self.due = math.inf
        """When the picture next changes by itself."""
        self._worker = worker

    async def paint(self, port: Port, *, moving: bool) -> None:
        now = anyio.current_time()
        frame, change = await self._render(now)
        self.due = max(change, now + _SHORTEST_FRAME)
        settings = self.settings
        if settings.cursor and (self.scene.covered or not settings.on):
            settings = replace(settings, cursor=None)
        await self.panel.update(port, frame, settings, moving=moving)

    async def _render(self, now: float) -> tuple[Any, float]:
        while True:
            entries = self.scene.entries(now)
            try:
                frame, change = await self._draw(entries, now)
            except Exception as error:
                await self._blame(entries, now, error)
            else:
                expiry = self.scene.accept(entries, now)
                return frame, expiry if change is None else min(change, expiry)

    async def _blame(self, entries: list[Entry], now: float, error: Exception) -> None:
        """Give the error to the call that brought the widget. If none waits, the display ends."""
        for entry in entries:
            if entry.expires is None and entry.awaited:
                try:
                    await self._draw([entry], now)
                except Exception as own:
                    self.scene.reject(entry, own)
                    return
        raise WidgetFailure(error)

    async def _draw(self, entries: list[Entry], now: float) -> tuple[Any, float | None]:
        layers = [entry.layer for entry in entries if entry.layer]
        return await self.panel.render(self._worker, layers, now)
