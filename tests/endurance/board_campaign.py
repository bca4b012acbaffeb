"""Faults at random moments on a MicroPython board. The real interpreter runs, so time is real.

Run it as `python -m tests.endurance.board_campaign [FAULTS [SEED]]`. Refresh is off, so the glass
must be right as soon as the link is up.
"""

import logging
import random
import sys
from collections import Counter

import anyio

from lcmkit import LinkState, open_display
from tests.endurance.pairs import NO_LIGHT, Board
from tests.endurance.scenes import random_scene
from tests.support.micropython import unix_board

PAIRS = [
    ("20x4", "", Board()),
    ("ssd1306-128x64", "", NO_LIGHT),
    ("st7735-80x160", "", Board()),
    ("16x2", "rs=8&e=9&data=4,5,6,7&backlight=22", Board()),
    ("max7219-32x8", "", NO_LIGHT),
]
FAULTS = ("unplug", "reset", "flip", "drop", "flip-answer", "drop-answer", "interrupt", "i2c-error")


async def strike(board, fault, rng):
    def damage_once(data):
        board.to_board = board.to_host = lambda data: data
        data, place = bytearray(data), rng.randrange(len(data))
        changed = {"flip": [data[place] ^ 1 << rng.randrange(8)], "drop": [], "interrupt": [3]}
        data[place : place + 1] = changed[fault.removesuffix("-answer")]
        return bytes(data)

    if fault == "unplug":
        await board.far.drop()
        board.stop()
        board.glass._power_cycle()
        await board.far.restore()
        await board.boot()
    elif fault == "reset":
        await board.boot()
    elif fault == "i2c-error":
        board.wiring.i2c_errors = 1
    else:
        setattr(board, "to_host" if fault.endswith("answer") else "to_board", damage_once)


async def run_pair(module, options, traits, faults, rng):
    failures = []
    async with (
        unix_board(module, options) as board,
        open_display(module, board.link, refresh=None, timeout=None) as lcd,
    ):
        for number, fault in enumerate(faults):
            with anyio.move_on_after(60) as patience:
                async with anyio.create_task_group() as calls:
                    for call in random_scene(lcd.module, traits, rng).calls(lcd):
                        calls.start_soon(*call)
                    await anyio.sleep(rng.choice([0, 0.01]) * rng.random())
                    await strike(board, fault, rng)
                scene = random_scene(lcd.module, traits, rng)
                for call, *arguments in scene.calls(lcd):
                    await call(*arguments)
                await lcd.wait_for(LinkState.UP)
            mistakes = ["it hung"] if patience.cancelled_caught else [*scene.mistakes(board.glass)]
            failures += [f"{module}, {fault} (number {number}): {each}" for each in mistakes]
    return failures


async def run_campaign(count, seed):
    failures, tally = [], Counter()

    async def run(module, options, traits):
        rng = random.Random(f"{seed} {module}")
        faults = rng.choices(
            FAULTS if module in ("20x4", "ssd1306-128x64") else FAULTS[:-1], k=count // len(PAIRS)
        )
        tally.update(faults)
        failures.extend(await run_pair(module, options, traits, faults, rng))

    async with anyio.create_task_group() as tasks:
        for pair in PAIRS:
            tasks.start_soon(run, *pair)
    return tally, failures


def main(faults=1000, seed=0):
    logging.disable()
    tally, failures = anyio.run(run_campaign, int(faults), seed)
    print(*(f"{count:6} {kind}" for kind, count in tally.most_common()), *failures, sep="\n")
    print(f"{len(failures)} mistakes after {tally.total()} faults")
    return bool(failures)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
