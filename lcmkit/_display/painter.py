"""Draw what should be on the glass, and hand the frame to the panel."""

import math
import time
from contextlib import suppress
from copy import copy
from dataclasses import replace
from functools import partial
from typing import Any

import anyio

from lcmkit._display.config import DisplayConfig, LastPicture
from lcmkit._display.stack import Entry, Stack, visible
from lcmkit._drawing import Box, Layer, LayerError
from lcmkit._errors import UnsupportedError
from lcmkit._loading.cache import forget_all
from lcmkit._panels.panel import Scroll, Settings
from lcmkit._ports.base import BasePort
from lcmkit._runtime.life import Life
from lcmkit._runtime.logs import get_logger
from lcmkit._runtime.stages import Act, Cause
from lcmkit._runtime.tasks import call_back
from lcmkit_protocols import Light

_SHORTEST_FRAME = 1 / 60
_PROGRESS_SECONDS = 0.025  # of CPU time, more than an idle program takes while a worker watches
_logger = get_logger("lcmkit")


class _NoFrameError(Exception):
    """Closing has begun, because a widget raised, or while one was blocked."""


class Painter:
    def __init__(self, config: DisplayConfig, life: Life) -> None:
        self.panel = config.panel
        self.stack = Stack()
        self.settings = config.settings
        self.dark = False
        """The backlight has timed out."""
        self.due = math.inf
        """When the picture next changes by itself."""
        self.sent: tuple[Any, Settings] = None, self.settings
        """The last frame that reached the glass, if any, and the settings that went with it."""
        self._last_picture = config.last_picture
        self._life = life
        self._worker = life.worker("drawing", self._progress)
        self._drawing = anyio.CancelScope()
        life.watchers.append(self._on_change)

    async def prepare(self, entry: Entry) -> None:
        """Copy an entry's large image in the thread, which goes on if the caller is cancelled."""
        if entry.large_image:
            await self._worker.run(entry.copy_image)

    async def paint(self, port: BasePort, *, requested: bool) -> bool:
        """Returns whether what was asked for has been sent, or a last picture in its place."""
        if self._last_picture and not self._life.allows(Act.WORK):
            await self._paint_last(port, self._last_picture)
            return not self._life.error
        now = anyio.current_time()
        try:
            entries, frame, change = await self._render(now)
        except _NoFrameError:
            return False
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
        return True

    async def _paint_last(self, port: BasePort, picture: LastPicture) -> None:
        layers = [Layer(picture.widget, Box(0, 0, *self.panel.size))] if picture.widget else []
        now = anyio.current_time()
        try:
            frame, _ = await self._draw(layers, now)
        except LayerError as failure:  # a blank glass is better than one that still looks alive
            self._life.fail(failure.error)
            frame, _ = await self._draw(layers := [], now)
        settings = replace(self.settings, cursor=None, scroll=Scroll())
        wishes: list[dict[str, Any]] = [{"on": bool(layers)}]
        needs_light = layers and self.panel.controller.lit_dots
        if picture.dark and not needs_light:
            wishes.append({"light": (settings.light or Light())._replace(level=0)})
        for wish in wishes:
            with suppress(UnsupportedError):  # as dark as this link can make it
                self.panel.check(wished := replace(settings, **wish))
                settings = wished
        await self.panel.update(port, frame, settings, moving=False)
        self.sent = frame, settings

    async def _render(self, now: float) -> tuple[list[Entry], Any, float | None]:
        with anyio.CancelScope() as self._drawing:
            self._on_change()
            while self._life.cause is Cause.END:
                entries = self.stack.entries(now)
                for entry in entries:
                    await self.prepare(entry)
                owners = visible(entries)
                layers = [Layer(entry.widget, entry.box) for entry in owners if entry.widget]
                try:
                    if uncopied := next((entry for entry in entries if entry.error), None):
                        self._reject(uncopied)
                    else:
                        return entries, *await self._draw(layers, now)
                except LayerError as failure:
                    owners[failure.index].error = failure.error
                    self._reject(owners[failure.index])
                except MemoryError as error:  # between widgets, so the newest is to blame
                    if not owners:
                        raise
                    blamed = max(owners, key=lambda entry: entry.asked_at)
                    blamed.error = error
                    self._reject(blamed)
        if self._drawing.cancelled_caught:  # the blocked call keeps the thread and the renderer
            self._worker = self._life.worker("drawing", self._progress)
            self.panel.renderer = copy(self.panel.renderer)
            self._life.close(Cause.INTERRUPTION)
        raise _NoFrameError

    def _reject(self, entry: Entry) -> None:
        """A widget's exception goes to its call, or later to `on_error`, or ends the display."""
        assert entry.error
        self.stack.reject(entry)
        if isinstance(entry.error, MemoryError):
            forget_all()
        if entry.drawn and not entry.on_error:
            self._life.fail(entry.error)
        elif entry.awaited:
            return
        elif entry.on_error and self._life.allows(Act.WORK):
            self._life.start(partial(call_back, entry.on_error, entry.error))
        else:
            _logger.error(
                "A widget raised after its `show` had stopped waiting", exc_info=entry.error
            )

    async def _draw(self, layers: list[Layer], now: float) -> tuple[Any, float | None]:
        renderer = self.panel.renderer
        if (frame := renderer.render_quickly(layers)) is not None:
            return frame, None
        return await self._worker.run(renderer.render, layers, now, time.time())

    def _on_change(self) -> None:
        """A worker sees a cancelled call through, so closing gives up only one that is blocked."""
        if not self._life.allows(Act.WORK):
            self._drawing.cancel()

    def _progress(self) -> int:
        """A widget that computes is not blocked, but in a hurry it is given up all the same."""
        return 0 if self._life.hurried else int(time.process_time() / _PROGRESS_SECONDS)
