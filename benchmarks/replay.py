"""Play logged traffic into the emulator, at the times that it happened."""

import math
import re

import numpy as np

from benchmarks import stand_ins
from lcmkit import ColorModule
from lcmkit._links import parse_link
from lcmkit.emulator import Emulator

_POWERED_FOR = 1.0
_LONG_RUN = 256
_RGB565 = np.array([0xF8, 0xFC, 0xF8], np.uint8)


class Replay:
    def __init__(self, setup, device=0):
        self._emulator = emulator = Emulator(setup.module, setup.link(device))
        self._core = emulator._hardware
        self._turns = setup.rotate // 90
        self._events = stand_ins.events(device)
        self._times = self._events["time"] / 1e9
        self._origin = self._times[0] - _POWERED_FOR
        self._lines = parse_link(setup.link(device), emulator.module).pins.lines
        self.played = 0

    def play(self, until=math.inf):
        """Up to a time of `time.monotonic`."""
        part = slice(self.played, int(np.searchsorted(self._times, until)))
        events, times = self._events[part], self._times[part] - self._origin
        self.played = part.stop
        bits = ((events["value"] >> n & 1) << bit for bit, n in enumerate(self._lines))
        levels = sum(bits, np.zeros_like(events["value"]))
        done = 0
        for start, end in self._pixel_runs(levels):
            self._play_singly(events[done:start], times[done:start], levels[done:start])
            # Too many to play singly, so each is held only as long as the shortest was.
            self._core.clock.advance_to(times[start])
            self._core.circuit.play(
                levels[start:end].tolist(), np.diff(times[start : end + 1]).min()
            )
            done = end
        self._play_singly(events[done:], times[done:], levels[done:])

    def slow_down(self, until):
        """Play what came before that time at half speed. Call it before `play`."""
        self._times = np.minimum(self._times, 2 * self._times - until)
        self._origin = self._times[0] - _POWERED_FOR

    def shows(self, content):
        if isinstance(content, str):
            return self._emulator.rows == content.split("\n")
        glass = np.rot90(np.asarray(self._emulator.pixels()), self._turns)
        if glass.ndim == 2 and content.mode == "RGB":
            return np.array_equal(glass, np.asarray(content.convert("L")))
        if content.mode == "RGB":
            return np.array_equal(glass & _RGB565, np.asarray(content) & _RGB565)
        return np.array_equal(glass, np.asarray(content))

    def take_broken_rules(self):
        """The first example of each rule that was broken since the last call."""
        examples = {}
        for violation in self._emulator.violations:
            text = violation.partition(": ")[2]
            examples.setdefault(re.sub(r"\w*\d[\w.]*( .?s\b)?", "", text), text)
        self._emulator.violations.clear()
        return list(examples.values())

    def _pixel_runs(self, levels):
        """Long stretches of data on a TFT's parallel bus, less the last edge of each."""
        panel = self._core.circuit
        if not (isinstance(panel.module, ColorModule) and panel.pins.data):
            return []
        is_data = levels & panel.pins.mask("rs") != 0
        runs = np.flatnonzero(np.diff(is_data, prepend=False, append=False)).reshape(-1, 2)
        return [(start, end - 1) for start, end in runs if end - start > _LONG_RUN]

    def _play_singly(self, events, times, levels):
        core = self._core
        for event, time, state in zip(
            events.tolist(), times.tolist(), levels.tolist(), strict=True
        ):
            _, place, size, kind, _ = event
            core.clock.advance_to(time)
            if kind == stand_ins.LINES:
                core.circuit.drive(state)
            elif kind == stand_ins.I2C:
                core.write(stand_ins.payload(place, size))
            else:
                core.clock_out(stand_ins.payload(place, size))


def faults(setup, content=None, device=0):
    """What is wrong once the whole log has been played."""
    replay = Replay(setup, device)
    replay.play()
    wrong = [] if content is None or replay.shows(content) else ["It left a wrong picture."]
    return wrong + replay.take_broken_rules()
