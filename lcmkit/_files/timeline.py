"""Work out what a track shows from the time since its start, so that delays do not add up."""

import math
from bisect import bisect_right
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate
from typing import NamedTuple

from lcmkit._drawing import Box
from lcmkit._files.templates import Template
from lcmkit.widgets import Widget
from lcmkit_protocols import Light

SLACK = 1e-6
"""Seconds added to a time, so that rounding cannot select a scene that has just ended."""


class Scene(NamedTuple):
    """One step of a track. A field that is None keeps its value from the scenes before."""

    seconds: float
    show: Widget | Template | None = None
    backlight: float | None = None
    backlight_color: tuple[int, int, int] | None = None


class Cue(NamedTuple):
    """The widget and backlight in effect after a track's scenes so far."""

    widget: Widget | Template | None = None
    light: Light | None = None

    def then(self, scene: Scene) -> "Cue":
        light = self.light
        if scene.backlight is not None:
            light = (light or Light())._replace(level=scene.backlight)
        if scene.backlight_color:
            light = (light or Light())._replace(color=scene.backlight_color)
        return Cue(scene.show or self.widget, light)


@dataclass(frozen=True)
class Track:
    display: str
    region: Box
    scenes: tuple[Scene, ...]
    repeat: float

    @property
    def seconds(self) -> float:
        return self._ends[-1] * self.repeat

    @cached_property
    def cues(self) -> list[Cue]:
        """The cue of each scene in the first pass, then in the second, which later ones repeat."""
        return list(accumulate(2 * self.scenes, Cue.then, initial=Cue()))[1:]

    def at(self, time: float) -> tuple[Cue, float]:
        """The cue at `time`, and the time at which it ends: infinity for the track's last cue."""
        count, length = len(self.scenes), self._ends[-1]
        passes, into = divmod(time + SLACK, length)
        index = bisect_right(self._ends, into)
        until = passes * length + self._ends[index]
        if (passes, index) >= (self.repeat - 1, count - 1):
            passes, index, until = self.repeat - 1, count - 1, math.inf
        return self.cues[index + count * (passes > 0)], until

    @cached_property
    def _ends(self) -> list[float]:
        return list(accumulate(scene.seconds for scene in self.scenes))
