"""Play a script on open displays, in real time."""

import math
from collections.abc import Mapping
from functools import partial

import anyio

from lcmkit._display.display import Display
from lcmkit._display.keeper import LinkState
from lcmkit._files.templates import Template, widget_of
from lcmkit._files.timeline import SLACK, Track
from lcmkit._live.running import Running, moment_of, unless_down
from lcmkit._runtime.tasks import background_tasks
from lcmkit.widgets import Widget
from lcmkit_protocols import Light


async def play_script(running: Running) -> None:
    """The clock starts when the first display is up, and the others join in as they come.

    If every display is missing, a script of tracks alone returns at once.
    """
    if not (running.script.shows or await _any_comes_up(running.displays)):
        return
    first = start = anyio.current_time()
    while True:
        script, saved = running.script, running.saved
        seconds = min(script.seconds, script.limit - (start - first))
        async with background_tasks() as tasks:
            tasks.start_soon(_play_tracks, running, start, seconds, tasks.cancel_scope)
            await saved.wait()
        if script is running.script:
            return
        for name in running.displays.keys() & {track.display for track in script.tracks}:
            display = running.displays[name]  # A track may be gone, or have moved.
            await unless_down(display, display.clear)
        start = anyio.current_time()


async def _play_tracks(
    running: Running, start: float, seconds: float, whole: anyio.CancelScope
) -> None:
    async with anyio.create_task_group() as tasks:
        for track in running.script.tracks:
            if track.display in running.displays:
                tasks.start_soon(_play_track, track, running, start, seconds)
    await anyio.sleep_until(start + seconds)
    whole.cancel()


async def _any_comes_up(displays: Mapping[str, Display]) -> bool:
    async def wait(display: Display) -> None:
        await unless_down(display, partial(display.wait_for, LinkState.UP))
        if display.state is LinkState.UP:
            tasks.cancel_scope.cancel()

    async with anyio.create_task_group() as tasks:
        for display in displays.values():
            tasks.start_soon(wait, display)
    return tasks.cancel_scope.cancel_called


async def _play_track(track: Track, running: Running, start: float, seconds: float) -> None:
    """A display that falls behind skips to the scene that is due."""
    display, values = running.displays[track.display], running.values
    region = display.region(*track.region)
    rests = track.display in running.script.shows
    last_moment = max(seconds - 2 * SLACK, 0)
    end = min(seconds, track.seconds if rests else math.inf)
    light: Light | None = None
    widget: Widget | None = None
    while True:
        cue, until = track.at(min(anyio.current_time() - start, last_moment))
        changes, shown = values.changes, widget
        widget = widget_of(cue.widget, moment_of(values)) if cue.widget else None
        if widget and widget is not shown:
            await unless_down(display, partial(region.show, widget))
        if cue.light and cue.light != light:
            level, color = light = cue.light
            await unless_down(display, partial(display.set_backlight, level, color=color))
        is_live = isinstance(cue.widget, Template)
        if until > last_moment and not (is_live or rests):
            return
        with anyio.CancelScope(deadline=start + min(until, end)) as waiting:
            await (values.changed_since(changes) if is_live else anyio.sleep_forever())
        if until >= end and (waiting.cancelled_caught or anyio.current_time() >= start + end):
            break
    if end < seconds:
        await unless_down(display, region.clear)
