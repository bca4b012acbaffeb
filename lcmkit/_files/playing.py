"""Play a script on open displays, in real time."""

from collections.abc import Awaitable, Callable, Mapping
from contextlib import suppress
from functools import partial

import anyio

from lcmkit._display.display import Display, Region
from lcmkit._display.keeper import LinkState
from lcmkit._errors import DeviceError
from lcmkit._files.script import Script
from lcmkit._files.timeline import SLACK, Cue, Track
from lcmkit._runtime.tasks import background_tasks


async def play_script(script: Script, displays: Mapping[str, Display]) -> None:
    """The clock starts when the first display is up, and the others join in as they come.

    If every display is missing, this returns at once.
    """
    if not await _any_comes_up(displays):
        return
    start = anyio.current_time()
    async with anyio.create_task_group() as tasks:
        for track in script.tracks:
            display = displays[track.display]
            region = display.region(*track.region)
            tasks.start_soon(_play_track, track, display, region, start, script.seconds)
    await anyio.sleep_until(start + script.seconds)


async def _any_comes_up(displays: Mapping[str, Display]) -> bool:
    async def wait(display: Display) -> None:
        await _unless_down(display, partial(display.wait_for, LinkState.UP))
        if display.state is LinkState.UP:
            tasks.cancel_scope.cancel()

    async with anyio.create_task_group() as tasks:
        for display in displays.values():
            tasks.start_soon(wait, display)
    return tasks.cancel_scope.cancel_called


async def _play_track(
    track: Track, display: Display, region: Region, start: float, seconds: float
) -> None:
    """A display that falls behind skips to the scene that is due."""
    last_moment = max(seconds - 2 * SLACK, 0)
    shown = Cue()
    while True:
        cue, until = track.at(min(anyio.current_time() - start, last_moment))
        if cue.widget and cue.widget is not shown.widget:
            await _unless_down(display, partial(region.show, cue.widget))
        if cue.light and cue.light != shown.light:
            level, color = cue.light
            await _unless_down(display, partial(display.set_backlight, level, color=color))
        if until > last_moment:
            return
        shown = cue
        await anyio.sleep_until(start + until)


async def _unless_down(display: Display, call: Callable[[], Awaitable[None]]) -> None:
    """Stop waiting if the link is down. The display keeps the change for when it is back."""

    async def give_up() -> None:
        await display.wait_for(LinkState.DOWN)
        tasks.cancel_scope.cancel()

    async with background_tasks() as tasks:
        tasks.start_soon(give_up)
        with suppress(DeviceError):
            await call()
