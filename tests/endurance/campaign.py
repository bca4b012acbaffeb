"""Faults at random moments, after each of which the glass must show what was asked for.

Run it as `python -m tests.endurance.campaign [FAULTS [SEED]]`.
"""

import logging
import random
import sys
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from itertools import accumulate, pairwise

import anyio

from lcmkit import LinkState, open_display
from lcmkit.emulator import Emulator
from tests.endurance.pairs import PAIRS
from tests.endurance.scenes import random_scene
from tests.support.virtual_time import run_in_virtual_time

REFRESH = 10
HEALING_TIME = 2.5 * REFRESH
"""A refresh that was under way at the fault may not heal it, but the next must."""
PATIENCE = 600
"""Seconds for one fault, after which the display counts as hung."""


class Trials:
    """Strikes one open display. Each trial returns what was wrong afterwards."""

    def __init__(self, lcd, glass, board, rng):
        self.lcd, self.glass, self.board, self.rng = lcd, glass, board, rng
        self.scene = None

    async def visible(self, fault):
        """With refresh off, the glass must be right at the moment that the link is up again."""
        lcd = self.lcd
        async with anyio.create_task_group() as calls:
            refreshing = anyio.CancelScope()
            if self.rng.random() < 0.25:
                calls.start_soon(self._refresh_within, refreshing)
            else:
                self._ask(calls, self._new_scene(fault))
            await self._strike(fault, latest=1)
            if not await self._goes_down(within=1):  # most links notice only when they write
                self._ask(calls, self.scene.nudged())
                if not await self._goes_down(within=60):
                    self.glass.repair()
                    return ["the link never went down"]
            refreshing.cancel()  # or it would go on, and mend what the recovery missed
            await self._repair_later(fault)
            if fault == "unplug":
                self.glass.violations.clear()
            await lcd.wait_for(LinkState.UP)
            mistakes = list(self.scene.mistakes(self.glass))
            # Any other fault may leave the chip out of step, so that no host could keep the rules.
            return mistakes + (self._broken_rules() if fault == "unplug" else [])

    async def corrected(self, fault):
        """With refresh off, the glass must be right when the calls return."""
        async with anyio.create_task_group() as calls:
            self._ask(calls, self._new_scene(fault))
            await self._strike(fault, latest=1)
        await self._show(self.scene.nudged())  # the fault may still be waiting for a write
        return [*self.scene.mistakes(self.glass), *self._broken_rules()]

    async def unseen(self, fault):
        """The display's own refresh must put the glass right."""
        async with anyio.create_task_group() as calls:
            self._ask(calls, self._new_scene(fault))
            await self._strike(fault, latest=REFRESH)
        await anyio.sleep(HEALING_TIME)
        return await self._settled_mistakes()

    async def healthy(self):
        """With no fault, new content must show and break no rule."""
        self.glass.violations.clear()
        await self._show(self._new_scene())
        return await self._settled_mistakes() + self._broken_rules()

    def _new_scene(self, fault=None):
        scene = random_scene(self.lcd.module, self.board, self.rng)
        if fault in self.board.light_left_alone:
            return replace(scene, light=self.scene.light)
        return scene

    def _ask(self, calls, scene):
        self.scene = scene
        for call in scene.calls(self.lcd):
            calls.start_soon(*call)

    async def _show(self, scene):
        async with anyio.create_task_group() as calls:
            self._ask(calls, scene)

    async def _refresh_within(self, scope):
        with scope:
            await self.lcd.refresh()

    async def _strike(self, fault, latest):
        await anyio.sleep(self.rng.choice([0, 0.05, latest]) * self.rng.random())
        for _ in range(self.rng.randrange(12)):
            await anyio.lowlevel.checkpoint()
        if fault == "unplug":
            self.glass.unplug()
        else:
            self.glass.inject(fault)

    async def _goes_down(self, within):
        with anyio.move_on_after(within) as scope:
            await self.lcd.wait_for(LinkState.DOWN)
        return not scope.cancelled_caught

    async def _repair_later(self, fault):
        if fault in ("unplug", "stuck-busy"):
            await anyio.sleep(self.rng.choice([0.1, 20]) * self.rng.random())
            self.glass.repair()

    async def _settled_mistakes(self):
        """A refresh moves the cursor about, so one look may fall at a bad moment."""
        for _ in range(3):
            if not (mistakes := list(self.scene.mistakes(self.glass))):
                break
            await anyio.sleep(1)
        return mistakes

    def _broken_rules(self):
        return [f"broken rule: {rule}" for rule in self.glass.violations[:1]]


async def run_faults(pair, faults, seed):
    """Strike one pair with the named faults. Returns a line for each that went wrong."""
    board, failures = pair.board, []
    trial_of = dict.fromkeys(board.visible, Trials.visible)
    trial_of |= dict.fromkeys(board.corrected, Trials.corrected)
    for refresh in None, REFRESH:
        batch = [fault for fault in faults if (fault in trial_of) == (refresh is None)]
        if not batch:
            continue
        rng = random.Random(f"{seed} {refresh}")
        glass = Emulator(pair.module, pair.link, seed=rng.getrandbits(32))
        with anyio.CancelScope() as block:
            async with open_display(pair.module, glass, refresh=refresh, timeout=None) as lcd:
                trials, name = Trials(lcd, glass, board, rng), f"{lcd.module.name} on {pair.link}"
                before = await trials.healthy()
                for number, fault in enumerate(batch):
                    block.deadline = anyio.current_time() + PATIENCE
                    where = f"{name}, seed {seed}, {fault} (number {number})"
                    mistakes = before or await trial_of.get(fault, Trials.unseen)(trials, fault)
                    mistakes = mistakes or [f"later, {text}" for text in await trials.healthy()]
                    if mistakes:
                        failures.append(f"{where}: {'; '.join(mistakes)}")
        if block.cancelled_caught:
            failures.append(f"{where}: the display hung")
    return failures


async def run_campaign(faults, seed, tally=None):
    """Share the faults out among the pairs. Returns a line for each that went wrong."""
    failures = []
    weights = list(accumulate((pair.weight for pair in PAIRS), initial=0))
    for pair, (low, high) in zip(PAIRS, pairwise(weights), strict=True):
        possible = ["unplug", *(fault.value for fault in Emulator(pair.module, pair.link).faults)]
        kinds = [fault for fault in possible if fault not in pair.board.left_out]
        count = faults * high // weights[-1] - faults * low // weights[-1]
        own_seed = f"{seed}/{low}"
        chosen = random.Random(own_seed).choices(kinds, k=count)
        failures += await run_faults(pair, chosen, own_seed)
        if tally is not None:
            tally.update(chosen)
    return failures


def run_half(backend, faults, seed):
    logging.disable()
    tally = Counter()
    seed = f"{seed}/{backend}"
    return tally, run_in_virtual_time(run_campaign, faults // 2, seed, tally, backend=backend)


def main(faults=10_000, seed=0):
    with ProcessPoolExecutor(2) as pool:
        halves = pool.map(run_half, ["asyncio", "trio"], [int(faults)] * 2, [seed] * 2)
        tallies, lists = zip(*halves, strict=True)
    tally, failures = sum(tallies, Counter()), [line for lines in lists for line in lines]
    print(*(f"{count:6} {kind}" for kind, count in tally.most_common()), *failures, sep="\n")
    print(f"{tally.total() - len(failures)} of {tally.total()} faults ended with the right glass")
    return bool(failures)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
