"""Keep a file's displays on their screens, as values change and the file is saved."""

from collections.abc import Awaitable, Callable, Mapping
from contextlib import suppress
from functools import partial
from typing import TYPE_CHECKING

import anyio

from lcmkit._display.display import Display
from lcmkit._display.keeper import LinkState
from lcmkit._errors import ClosedError, DeviceError
from lcmkit._files.schedules import Schedule, level_now
from lcmkit._files.script import Script
from lcmkit._files.templates import Moment, Template, widget_of
from lcmkit._live.sources import run_sources
from lcmkit._runtime.logs import get_logger
from lcmkit._runtime.tasks import background_tasks
from lcmkit._values.store import Values
from lcmkit.widgets import Widget

if TYPE_CHECKING:
    from lcmkit._files.serve_tables import MqttSettings

_SCHEDULE_SECONDS = 20
"""Nothing tells a sleeper that the clock has been set."""
_BACKWARDS = ("up", "left", "ccw", "back")
_logger = get_logger("lcmkit.values")


class Running:
    """The screens are put up at once. `run` then keeps them right."""

    def __init__(
        self, script: Script, displays: Mapping[str, Display], mqtt: "MqttSettings | None" = None
    ) -> None:
        self.script, self.displays, self.values = script, displays, Values(script.values)
        self.saved = anyio.Event()
        """Set, and then replaced, when `script` is."""
        self._mqtt = mqtt or (script.serve.mqtt if script.serve else None)
        self._lights = script.lights
        self._turns = dict.fromkeys(displays, 0)
        self._resting: dict[str, Widget | None] = dict.fromkeys(displays)
        self._show_all()

    async def run(self) -> None:
        async with background_tasks() as tasks:
            tasks.start_soon(self.values.run)
            tasks.start_soon(self._follow_values)
            for name, schedule in self._lights.items():
                tasks.start_soon(_follow_the_clock, self.displays[name], schedule)
            while True:
                async with background_tasks() as until_saved:
                    until_saved.start_soon(run_sources, self.values, self._mqtt)
                    for name, show in self.script.shows.items():
                        if isinstance(show, Template) and show.has_pages and name in self.displays:
                            until_saved.start_soon(self._turn_pages, name)
                    await self.saved.wait()

    def take_up(self, script: Script) -> None:
        if script.settings != self.script.settings:
            _logger.warning("Only screens and values are taken up. The rest needs a restart.")
        self.script, saved, self.saved = script, self.saved, anyio.Event()
        self.values.define(script.values)
        self._show_all()
        saved.set()

    async def _follow_values(self) -> None:
        while True:
            changes = self.values.changes
            self._show_all()
            await self.values.changed_since(changes)

    async def _turn_pages(self, name: str) -> None:
        with suppress(ClosedError):
            async with self.displays[name].keys() as keys:
                async for key in keys:
                    if key.kind == "press":
                        self._turns[name] += -1 if key.name in _BACKWARDS else 1
                        self._show_all()

    def _show_all(self) -> None:
        now = moment_of(self.values)
        for name, display in self.displays.items():
            show = self.script.shows.get(name)
            widget = widget_of(show, now._replace(turns=self._turns[name])) if show else None
            if widget is not self._resting[name]:
                self._resting[name] = widget
                display._rest_on(widget, partial(_logger.error, "%s cannot be drawn: %r", name))


def moment_of(values: Values) -> Moment:
    return Moment(values.readings(), complain=values.complain)


async def _follow_the_clock(display: Display, schedule: Schedule) -> None:
    """Only at a change, so that a level which someone else has set holds until the next."""
    level = level_now(schedule)
    with suppress(ClosedError):
        while True:
            await anyio.sleep(_SCHEDULE_SECONDS)
            if level != (level := level_now(schedule)):
                await unless_down(display, partial(display.set_backlight, level))


async def unless_down(display: Display, call: Callable[[], Awaitable[None]]) -> None:
    """Stop waiting if the link is down. The display keeps the change for when it is back."""

    async def give_up() -> None:
        await display.wait_for(LinkState.DOWN)
        tasks.cancel_scope.cancel()

    async with background_tasks() as tasks:
        tasks.start_soon(give_up)
        with suppress(DeviceError):
            await call()
