"""Draw what should be on the glass, and hand the frame to the panel."""

import logging
import math
import time
from contextlib import suppress
from dataclasses import replace
from typing import Any, NamedTuple

import anyio

from lcmkit._display.stack import Entry, Stack
from lcmkit._drawing import Box, Layer, LayerError
from lcmkit._errors import UnsupportedError
from lcmkit._panels.panel import Panel, Scroll, Settings
from lcmkit._ports.base import BasePort
from lcmkit._threads import BackgroundThread
from lcmkit.widgets import Widget
from lcmkit_protocols import Light

_SHORTEST_FRAME = 1 / 60
_logger = logging.getLogger("lcmkit")


class LastPicture(NamedTuple):
    """What a display leaves on the glass."""

    widget: Widget | None
    dark: bool


class Painter:
    def __init__(self, panel: Panel[Any, Any], settings: Settings) -> None:
        self.panel = panel
        self.stack = Stack()
        self.settings = settings
        self.dark = False
        """The backlight has timed out."""
        self.due = math.inf
        """When the picture next changes by itself."""
        self.sent: tuple[Any, Settings] = None, settings
        """The last frame that reached the glass, if any, and the settings that went with it."""
        self._last_picture: LastPicture | None = None
        self._thread = BackgroundThread("drawing")

    async def aclose(self) -> None:
        await self._thread.aclose()

    def end_with(self, picture: LastPicture) -> None:
        """From now on, paint this whatever is asked."""
        self._last_picture = picture

    async def paint(self, port: BasePort, *, requested: bool) -> None:
        now = anyio.current_time()
        if self._last_picture:
            return await self._paint_last(port, self._last_picture, now)
        entries, frame, change = await self._render(now)
        changed = self.stack.accept(entries)
        settings = self.settings
        if settings.cursor and (self.stack.covered or not settings.on):
            settings = replace(settings, cursor=None)
        if self.dark and settings.light:
            settings = replace(settings, light=settings.light._replace(level=0))
        await self.panel.update(port, frame, settings, moving=not (requested or changed))
        self.sent = frame, settings
        expiry = self.stack.start_timers(anyio.current_time())
        self.due = max(expiry if change is None else min(change, expiry), now + _SHORTEST_FRAME)
        return None

    async def _paint_last(self, port: BasePort, picture: LastPicture, now: float) -> None:
        layers = [Layer(picture.widget, Box(0, 0, *self.panel.size))] if picture.widget else []
        frame, _ = await self._draw(layers, now)
        settings = replace(self.settings, cursor=None, scroll=Scroll())
        wishes: list[dict[str, Any]] = [{"on": bool(layers)}]
        if picture.dark:
            wishes.append({"light": (settings.light or Light())._replace(level=0)})
        for wish in wishes:
            with suppress(UnsupportedError):  # as dark as this link can make it
                self.panel.check(wished := replace(settings, **wish))
                settings = wished
        await self.panel.update(port, frame, settings, moving=False)
        self.sent = frame, settings
        self.due = math.inf

    async def _render(self, now: float) -> tuple[list[Entry], Any, float | None]:
        """A widget's exception goes to its call, or later to `on_error`, or ends the display."""
        while True:
            entries = self.stack.entries(now)
            owners = [entry for entry in entries if entry.widget]
            layers = [Layer(entry.widget, entry.box) for entry in owners if entry.widget]
            try:
                return entries, *await self._draw(layers, now)
            except LayerError as failure:
                entry = owners[failure.index]
                if entry.drawn and not entry.on_error:
                    raise
                self.stack.reject(entry, failure.error)
                if entry.on_error and not entry.awaited:
                    entry.on_error(failure.error)
                elif not entry.awaited:
                    message = "A widget raised after its `show` had stopped waiting"
                    _logger.error(message, exc_info=failure.error)

    async def _draw(self, layers: list[Layer], now: float) -> tuple[Any, float | None]:
        renderer = self.panel.renderer
        if (frame := renderer.render_quickly(layers)) is not None:
            return frame, None
        return await self._thread.run(renderer.render, layers, now, time.time())
