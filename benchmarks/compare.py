"""Run each row on lcmkit and on its rivals, check the frames, and print the tables."""

import gc
from dataclasses import dataclass, field
from statistics import median_low

import anyio

from benchmarks import stand_ins
from benchmarks.replay import Replay
from benchmarks.report import each, ms, table, times
from benchmarks.rows import ROWS
from benchmarks.timing import BACKENDS, MOST_TIMED, Frames

_SETTLE = 0.01


@dataclass
class Result:
    frame: float
    late: float
    beside_task: float | None = None
    beside_thread: float | None = None
    calls: int = 0
    right: bool = True
    broke_at_start: list[str] = field(default_factory=list)
    broke_in_frames: list[str] = field(default_factory=list)


class Comparison:
    def __init__(self, row, quick):
        self.row = row
        self.limit = row.limit()
        self._contents = row.contents()
        self._seconds, self._at_least = (0.15, 1) if quick else (1.0, 3)
        self.ours = {name: self._checked(self._lcmkit, name) for name in BACKENDS}
        rivals = list(row.rivals.items())[: 1 if quick else None]
        self.rivals = {name: self._checked(self._rival, opener) for name, opener in rivals}

    def _lcmkit(self, backend):
        async def run():
            async with self.row.setup.open() as lcd:
                frames, result = await self._measure(lcd.show, self._seconds)
                result.beside_task = await frames.beside_task(self._seconds)
            return frames, result

        return anyio.run(run, backend=backend)

    def _rival(self, open_rival):
        blocking_show = open_rival(self.row.setup)

        async def show(content):
            blocking_show(content)

        return anyio.run(self._measure, show, self._seconds / 2)

    async def _measure(self, show, heartbeat_seconds):
        frames = Frames(show, self._contents)
        await anyio.sleep(_SETTLE)
        await frames.next()
        frame = await frames.spaced(self._seconds, self._at_least)
        result = Result(frame, await frames.beside_heartbeat(heartbeat_seconds))
        if self.row.beside_thread:
            result.beside_thread = await frames.beside_thread(3 * self._seconds, self._at_least)
        return frames, result

    def _checked(self, run, argument):
        gc.collect()
        stand_ins.clear_log()
        frames, result = run(argument)
        replay, calls = Replay(self.row.setup), []
        replay.play(frames.opened)
        result.broke_at_start = replay.take_broken_rules()
        if result.broke_at_start:  # it is reported, but must not spoil the frames
            replay = Replay(self.row.setup)
            replay.slow_down(frames.opened)
            replay.play(frames.opened)
            replay.take_broken_rules()
        for end, content in frames.shown[: 1 + MOST_TIMED] + frames.shown[1 + MOST_TIMED :][-1:]:
            before = replay.played
            replay.play(end)
            result.right &= replay.shows(content)
            calls.append(replay.played - before)
        replay.play()
        result.calls = median_low(calls[1:])
        result.broke_in_frames = replay.take_broken_rules()
        return result

    def summary(self):
        return [*self._beside_best_rival("frame"), ms(self.limit)]

    def beside_thread(self):
        return self._beside_best_rival("beside_thread")

    def _beside_best_rival(self, figure):
        ours = [getattr(result, figure) for result in self.ours.values()]
        best, name = min((getattr(result, figure), name) for name, result in self.rivals.items())
        ratios = each(times, [best / frame for frame in ours])
        return [self.row.title, each(ms, ours), f"{name} {ms(best)}", ratios]

    def event_loop(self):
        ours = self.ours.values()
        return [
            self.row.title,
            each(ms, [result.late for result in ours]),
            ms(min(result.late for result in self.rivals.values())),
            each(self._crowded, [result.beside_task for result in ours]),
        ]

    def _crowded(self, frame):
        return ms(frame) if frame else f"over {ms(self._seconds)}"

    def everyone(self):
        return {f"lcmkit on {name}": result for name, result in self.ours.items()} | self.rivals


def compare(report, names):
    done = [Comparison(ROWS[name], report.quick) for name in names]
    header = ["Work", "lcmkit", "Fastest rival", "Ratio"]
    table("Frame times", [*header, "Limit"], [one.summary() for one in done])
    if rows := [one.beside_thread() for one in done if one.row.beside_thread]:
        table("Beside a thread that computes", header, rows)
    header = ["Work", "Heartbeat, p99", "Best rival's", "Frame beside a task that computes"]
    table("The event loop", header, [one.event_loop() for one in done])
    details, broken = [], {}
    for one in done:
        for name, result in one.everyone().items():
            who, rules = f"{name}, {one.row.title}", result.broke_at_start + result.broke_in_frames
            # A rival whose sleep happens to end too early is shown in the tables, and fails nobody.
            excused = name in one.rivals and result.broke_in_frames
            report.fail(who, [] if result.right or excused else ["It left a wrong picture."])
            report.fail(who, [] if name in one.rivals else rules)
            figures = [ms(result.frame), ms(result.late), result.calls]
            details.append([one.row.title, name, *figures, _check(result)])
            for when, found in (
                ("start-up", result.broke_at_start),
                ("frames", result.broke_in_frames),
            ):
                if found:
                    broken.setdefault((name.partition(",")[0], one.row.setup, when), found)
    header = ["Work", "Library", "Frame", "Heartbeat, p99", "Bus calls", "Replay"]
    table("Every library", header, details)
    if broken:
        rows = [
            [name, f"{setup.module}, {setup.template.partition(':')[0]}", when, " ".join(found)]
            for (name, setup, when), found in broken.items()
        ]
        table("Broken rules", ["Library", "Module", "In", "The emulator's finding"], rows)


def _check(result):
    if not result.right:
        return "**wrong picture**"
    if result.broke_in_frames:
        return "right, **but breaks a rule**"
    return "right, after a broken rule at start-up" if result.broke_at_start else "right"
