"""Seeded programs that use one display from several tasks or threads, and end in some way.

Each runs in a process of its own, on the real I2C transport, and notes in a journal what it asked
for and what the bus took. `judge` reads only that, and knows only what the manual promises.

Run it as `python -m tests.endurance.lives [PROGRAMS [FIRST_SEED]]`.
"""

import logging
import multiprocessing
import os
import random
import signal
import sys
import tempfile
import threading
import time
from collections import Counter
from contextlib import AsyncExitStack, contextmanager, suppress
from pathlib import Path
from typing import NamedTuple

import anyio
import trio  # noqa: F401 (loaded once, before the forks)

from lcmkit import LinkState, blocking, open_display
from lcmkit_protocols import COMMAND, Write
from tests.support.bus_journal import Journal, replay
from tests.support.widgets import Broken

ROWS, DEADLINE, AT_ONCE = 4, 60, 4
CANCELLED = object()
SIGNALS = {"SIGTERM": signal.SIGTERM, "SIGTERM twice": signal.SIGTERM, "SIGHUP": signal.SIGHUP}
RAISED = {
    "return": None,
    "cancel": None,
    "never closed": None,
    "raise": "KeyError",
    "sys.exit": "SystemExit",
    "widget": "FileNotFoundError",
    "Ctrl-C": "KeyboardInterrupt",
}
"""What comes out of the block after each ending."""


class Plan(NamedTuple):
    seed: int
    kind: str
    ending: str
    exit_text: str | None
    seconds: float


def make_plan(seed):
    rng = random.Random(seed)
    kind = rng.choice(["asyncio", "trio", "blocking"])
    left_out = "cancel" if kind == "blocking" else "never closed"
    ending = rng.choice([each for each in [*RAISED, *SIGNALS] if each != left_out])
    return Plan(seed, kind, ending, rng.choice([None, "Stopped"]), 0.3 * rng.random() ** 2)


def calls(lcd, row, journal, rng):
    """One row's calls, for ever. It serves a task and a thread alike, and is sent each result."""
    region = lcd.region(0, row, 20, 1)
    for count in range(10**9):
        action = rng.choice(["show"] * 4 + ["key", "light", "refresh", "send", "broken", "fault"])
        if action == "key":
            keys = yield "listen", lcd.keys
            yield "call", lambda: lcd.press_key("up")
            journal.note("heard", (yield "call", lambda keys=keys: keys.get(DEADLINE)).kind)
        elif action == "light":
            yield "call", lambda: lcd.set_backlight(rng.random() < 0.5)
        elif action == "refresh":
            yield "call or cancel", lcd.refresh
        elif action == "send":
            with suppress(OSError):  # a fault cuts it short
                yield "call", lambda: lcd.send([Write(COMMAND, b"\x80", "Set DDRAM Address")])
        elif action == "broken":
            journal.note("asked", row, "-")
            widget = Broken(after=0.01 + rng.random() / 100)
            with suppress(FileNotFoundError):  # it broke before the call had returned
                yield "call", lambda widget=widget: region.show(widget, on_error=lambda error: None)
        else:
            if action == "fault" and row == 0:  # one at a time, since this call waits for its end
                journal.glitch.set()
            text = f"{count}{rng.choice('abc') * rng.randrange(12)}"
            journal.note("asked", row, text)
            how = "call" if action == "fault" else "call or cancel"
            done = yield how, lambda text=text: region.show(text)
            journal.note("cancelled" if done is CANCELLED else "shown", row, text)


async def work_in_a_task(steps, rng):
    result = None
    async with AsyncExitStack() as listening:
        while True:
            how, call = steps.throw(result) if isinstance(result, OSError) else steps.send(result)
            result, limit = CANCELLED, rng.choice([0, 0.002, None]) if "cancel" in how else None
            with anyio.move_on_after(limit):
                try:
                    if how == "listen":
                        await listening.aclose()
                    result = await (
                        listening.enter_async_context(call()) if how == "listen" else call()
                    )
                except OSError as error:
                    result = error


def work_in_a_thread(steps):
    result = None
    while True:
        _, call = steps.throw(result) if isinstance(result, OSError) else steps.send(result)
        try:
            result = call()
        except OSError as error:
            result = error


@contextmanager
def noting_errors(journal, who):
    try:
        yield
    except (Exception, SystemExit, KeyboardInterrupt) as error:
        journal.note(who, type(error).__name__)
    else:
        journal.note(who, None)


def begin_to_end(plan, journal):
    """All but the endings that need the display or its scope."""
    journal.note("ending")
    if plan.ending in ("raise", "sys.exit"):
        raise KeyError if plan.ending == "raise" else SystemExit
    if number := {**SIGNALS, "Ctrl-C": signal.SIGINT}.get(plan.ending):
        os.kill(os.getpid(), number)
    if plan.ending == "SIGTERM twice":
        threading.Timer(0.003, os.kill, [os.getpid(), number]).start()
    return DEADLINE * (plan.ending != "return")


async def live_async(plan, journal):
    async def work(row):
        rng = random.Random(f"{plan.seed} {row}")
        with noting_errors(journal, "worker"):
            await work_in_a_task(calls(lcd, row, journal, rng), rng)

    async with anyio.create_task_group() as outside:
        with noting_errors(journal, "block"), anyio.CancelScope() as scope:
            async with open_display("20x4", journal.link, exit_text=plan.exit_text) as lcd:
                for row in range(ROWS):
                    outside.start_soon(work, row)
                await anyio.sleep(plan.seconds)
                seconds = begin_to_end(plan, journal)
                if plan.ending == "cancel":
                    scope.cancel()
                if plan.ending == "widget":
                    await lcd.overlay.show(Broken(after=0.01))
                await anyio.sleep(seconds)


def live_blocking(plan, journal):
    def work(row):
        with noting_errors(journal, "worker"):
            work_in_a_thread(calls(lcd, row, journal, random.Random(f"{plan.seed} {row}")))

    lcd = blocking.open_display("20x4", journal.link, exit_text=plan.exit_text)
    workers = [threading.Thread(target=work, args=[row], daemon=True) for row in range(ROWS)]
    for worker in workers:
        worker.start()
    time.sleep(plan.seconds)
    if plan.ending == "never closed":
        journal.note("ending")
        return
    with noting_errors(journal, "block"), lcd:
        seconds = begin_to_end(plan, journal)
        if plan.ending == "widget":
            lcd.overlay.show(Broken(after=0.01))
            lcd.wait_for(LinkState.CLOSED)
        else:
            time.sleep(seconds)
    for worker in workers:
        worker.join()


def live(plan, path):
    signal.signal(signal.SIGINT, signal.default_int_handler)
    signal.signal(signal.SIGHUP, signal.SIG_DFL)
    logging.getLogger("lcmkit").addHandler(logging.NullHandler())
    journal = Journal(path, 0.001)
    if plan.kind == "blocking":
        live_blocking(plan, journal)
    else:
        with noting_errors(journal, "loop"):
            anyio.run(live_async, plan, journal, backend=plan.kind)
    if plan.ending != "never closed":
        left = [each.name for each in threading.enumerate() if each.daemon]
        journal.note("left", *(name for name in left if name.startswith("lcmkit")))


def judge(plan, status, path):
    """Yield what went wrong."""
    seen, lines = Counter(), []
    allowed = [{""} for _ in range(ROWS)]  # what each row may show after an orderly end
    for (event, *words), glass in replay(path, "20x4"):
        seen[event] += 1
        lines.append((event, *words))
        rows = glass.text.split("\n")
        if event == "asked":
            allowed[int(words[0])].add(words[1].strip("-"))
        if event in ("shown", "cancelled") and not (seen["ending"] and event == "cancelled"):
            allowed[int(words[0])] = {words[1]}
        is_covered = seen["ending"] and (plan.exit_text or plan.ending == "widget")
        if event == "shown" and rows[int(words[0])] != words[1] and not is_covered:
            yield f"a call returned before {words[1]} was on the glass"
        if event == "heard" and words != ["press"]:
            yield "a listener heard a press from its middle"
        if event == "begin" and seen["block"]:
            yield "the bus was used after the block"
    if status != -SIGNALS.get(plan.ending, 0):
        yield f"its status was {status}"
    if seen["begin"] != seen["wrote"]:
        yield "a burst was cut short"
    if plan.exit_text and rows != [plan.exit_text, "", "", ""]:
        yield f"the glass was left with {rows}"
    is_orderly = plan.ending in ("return", "raise", "never closed") and not plan.exit_text
    if is_orderly and not seen["fault"] and not all(map(set.__contains__, allowed, rows)):
        yield f"the glass was left with {rows}, and not one of {allowed}"
    ends = {line for line in lines if line[0] in ("block", "worker", "left")}
    if plan.ending in SIGNALS and ends:
        yield f"the program heard of the signal: {ends}"
    if plan.ending in RAISED and plan.ending != "never closed":
        block = ("block", str(RAISED[plan.ending]))
        is_cancelled = (plan.kind, plan.ending) == ("asyncio", "Ctrl-C")
        needed = {("left",)} if is_cancelled else {("left",), block}
        possible = {
            ("worker", "ClosedError"),
            ("worker", RAISED["widget"] * (plan.ending == "widget")),
        }
        if not needed <= ends <= needed | possible:
            yield f"it ended with {ends}"


def main(programs=1000, first_seed=0):
    fork, failures = multiprocessing.get_context("fork"), 0
    plans = [make_plan(int(first_seed) + number) for number in range(int(programs))]
    with tempfile.TemporaryDirectory() as folder:
        for start in range(0, len(plans), AT_ONCE):
            paths = {plan: Path(folder, str(plan.seed)) for plan in plans[start : start + AT_ONCE]}
            children = [fork.Process(target=live, args=pair) for pair in paths.items()]
            for child in children:
                child.start()
            for child, (plan, path) in zip(children, paths.items(), strict=True):
                child.join(DEADLINE / 2)
                child.kill()
                if mistakes := [*dict.fromkeys(judge(plan, child.exitcode, path))]:
                    failures += 1
                    print(f"{plan}: {'; '.join(mistakes)}", flush=True)
    print(f"{len(plans) - failures} of {len(plans)} programs ended as they should")
    return bool(failures)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
