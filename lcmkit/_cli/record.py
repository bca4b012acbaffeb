"""Render a script into a GIF, through the real drivers and the emulator, as fast as they go."""

import math
import time
from collections.abc import Callable
from contextlib import AsyncExitStack
from pathlib import Path

import anyio
from PIL import Image
from rich.console import Console
from rich.progress import Progress

from lcmkit._cli.output import printable
from lcmkit._cli.play_packing import extent, pack
from lcmkit._cli.record_gif import open_gif
from lcmkit._drawing import Box, Layer, LayerError
from lcmkit._errors import InputError
from lcmkit._files.script import Script
from lcmkit._files.templates import Moment, widget_of
from lcmkit._files.timeline import SLACK, Cue
from lcmkit._links.opening import connect
from lcmkit._panels.panel import Settings
from lcmkit._ports.base import BasePort
from lcmkit._runtime.hasty_loop import HastyLoop
from lcmkit._values.reading import Reading
from lcmkit_protocols import Light

MAX_SECONDS = 600
_FRAMES_PER_SECOND = 10
_GAP = 16
_SHAPE = 1.5
_DESK = (34, 37, 44)


def record_script(script: Script, path: Path) -> None:
    if script.seconds > MAX_SECONDS:
        raise InputError(
            f"A recording lasts {MAX_SECONDS} s at most, and this script is longer. Add --seconds."
        )
    frames = max(math.ceil((script.seconds - SLACK) * _FRAMES_PER_SECOND), 1)
    terminal = Console(stderr=True)
    with (
        open_gif(path, 1000 // _FRAMES_PER_SECOND) as gif,
        Progress(console=terminal, transient=True, disable=not terminal.is_terminal) as progress,
    ):
        task = progress.add_task("Recording", total=frames)

        def add(sheet: Image.Image | None) -> None:
            gif.add(sheet)
            progress.advance(task)

        anyio.run(_film, script, frames, add, backend_options={"loop_factory": HastyLoop})
    print(printable(f"Recorded {frames / _FRAMES_PER_SECOND:g} s in {path}."))


async def _film(script: Script, frames: int, add: Callable[[Image.Image | None], None]) -> None:
    """`add` gets each frame, or None for one in which nothing moved."""
    async with AsyncExitStack() as stack:
        actors = []
        for name, config in script.configs.items():
            port = await stack.enter_async_context(connect(config.link, name))
            await config.panel.start(port)
            actors.append(_Actor(script, name, port))
        sizes = [actor.picture().size for actor in actors]
        area = sum((width + _GAP) * (height + _GAP) for width, height in sizes)
        boxes = pack(sizes, round(_SHAPE * math.sqrt(area)), (_GAP, _GAP))
        width, height = extent(boxes)
        sheet = Image.new("RGB", (width + 2 * _GAP, height + 2 * _GAP), _DESK)
        began = time.time()
        for frame in range(frames):
            now, moved = frame / _FRAMES_PER_SECOND, False
            for actor, box in zip(actors, boxes, strict=True):
                if await actor.advance(now, began + now):
                    sheet.paste(actor.picture(), (box.x + _GAP, box.y + _GAP))
                    moved = True
            add(sheet if moved else None)


class _Actor:
    """One display. It is told the time, where a `Display` would read the clock."""

    def __init__(self, script: Script, name: str, port: BasePort) -> None:
        self._config, self._port = script.configs[name], port
        self._tracks = [track for track in script.tracks if track.display == name]
        self._rest = script.shows.get(name)
        self._moment = Moment(dict.fromkeys(script.values, Reading()))  # No source is read.
        self._cues: list[Cue] = []
        self._due = 0.0

    async def advance(self, now: float, wall: float) -> bool:
        """Whether anything was drawn."""
        cues = [track.at(now)[0] for track in self._tracks]
        for at, track in enumerate(self._tracks):
            if self._rest and now >= track.seconds:
                cues[at] = cues[at]._replace(widget=None)
        if cues == self._cues and now + SLACK < self._due:
            return False
        pairs = zip(cues, self._tracks, strict=True)
        shows = [(cue.widget, track.region) for cue, track in pairs]
        shows.insert(0, (self._rest, Box(0, 0, *self._config.panel.size)))
        layers = [Layer(widget_of(show, self._moment), box) for show, box in shows if show]
        at_first = Light() if self._config.link.has_dimmer else None  # a dimmer starts dark
        light = next((cue.light for cue in cues if cue.light), at_first)
        panel = self._config.panel
        try:
            frame, due = panel.renderer.render(layers, now, wall)
        except LayerError as failure:
            raise failure.error from None
        await panel.update(self._port, frame, Settings(light=light), moving=False)
        await self._port.settle()
        self._cues, self._due = cues, math.inf if due is None else due
        return True

    def picture(self) -> Image.Image:
        assert self._config.emulator
        return self._config.emulator.image(self._config.emulator._view.small_scale)
