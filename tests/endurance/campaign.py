"""Faults at random moments, over modules and links, each of which must end with the right glass.

The glass is right if it equals that of a twin that got the same calls and no faults.
Run it as `python -m tests.endurance.campaign [FAULTS]`.
"""

import logging
import random
import sys
from collections import Counter
from concurrent.futures import ProcessPoolExecutor

import anyio

from lcmkit import CharacterModule, ColorModule, open_display
from lcmkit.emulator import Emulator, Fault
from tests.support.pictures import scribble
from tests.support.virtual_time import run_in_virtual_time

FOUR, EIGHT = "data=3,4,5,6", "data=7,8,9,10,11,12,13,14"
SIXTEEN = f"{EIGHT},15,16,17,18,19,20,21,22"
SMALL_TFT = ColorModule(name="st7789-40x30", width=40, height=30, offset=(52, 40))
# A shop backpack's firmware stands between the host and the chip, and can put these out of reach.
CHIP_STATE = {Fault.SLIPPED_NIBBLE, Fault.STRAY_PULSE}
# On a line with no checksum, a changed byte can be any command, such as one to change the baud.
NOISE = {Fault.DROPPED_BYTE, Fault.CORRUPTED_BYTE}

# A module, a link, its share of 200 faults (less where emulating is slow), and faults left out.
RIGS = [
    ("PC1601LRS-AWA-B-Q", f"gpio:?rs=1&e=2&backlight=0&{FOUR}", 20, set()),
    ("PC1601LRU-AWB-B-Q", f"gpio:?rs=1&e=2&rw=3&backlight=0&{EIGHT}", 14, set()),
    ("NPC1602LRS-JWT-H", "i2c:", 30, set()),
    ("20x4", "i2c:?read=true", 10, set()),
    ("16x4", "i2c:?board=mcp23008", 10, set()),
    ("40x4", "i2c:?board=mcp23017&read=true", 4, set()),
    ("NPC1602LRS-JWT-H", "ble:?backpack=bridge&rw=13", 10, set()),
    ("20x4", "serial:?backpack=matrix-orbital", 8, CHIP_STATE | NOISE),
    ("16x2", "serial:?backpack=adafruit", 8, CHIP_STATE | NOISE),
    ("16x2", "tcp:?backpack=newhaven", 8, CHIP_STATE | NOISE),
    ("20x4", "ble:?backpack=openlcd", 8, CHIP_STATE | NOISE),
    ("16x2", "serial:?backpack=serlcd", 8, CHIP_STATE | NOISE),
    ("20x2", "serial:?backpack=los-panel", 8, CHIP_STATE | NOISE),
    ("PG12032LRS-DGB-H-Q", f"gpio:?a0=1&e1=2&e2=3&backlight=0&{EIGHT}", 8, set()),
    ("PG12032LRS-DGB-H-Q", "i2c:?read=true", 4, set()),
    ("sed1520-122x32", "serial:?backpack=bridge", 10, set()),
    ("PH240320T075-ZEA", f"gpio:?rs=1&wr=2&reset=3&backlight=0&{SIXTEEN}", 4, set()),
    ("st7789-135x240", "spi:?dc=1&backlight=0", 20, set()),
    (SMALL_TFT, f"gpio:?rs=1&wr=2&rd=3&backlight=0&{EIGHT}", 4, set()),
    (SMALL_TFT, "serial:?backpack=bridge", 4, set()),
]
# A change of light that such a board misses while it restarts is not sent again: that would
# write its EEPROM at every refresh.
STORED_LIGHT = ("openlcd", "serlcd", "newhaven")
UNPLUG = "UNPLUG"
REFRESH = 10
HEALING_TIME = 2.5 * REFRESH
"""A refresh that was under way at the fault may not heal it, but the next must."""


def looks(emulator):
    return emulator.pixels().tobytes(), emulator.cursor, emulator.backlight, emulator.is_on


async def change(lcd, seed):
    rng = random.Random(seed)
    if isinstance(lcd.module, CharacterModule):
        columns, rows = lcd.size
        await lcd.show(
            "\n".join("".join(rng.choices("abc 012ЖЯŁő", k=columns)) for _ in range(rows))
        )
        await lcd.set_cursor(rng.choice([None, (rng.randrange(columns), rng.randrange(rows))]))
    else:
        await lcd.show(scribble(lcd.module, lcd.size, seed))
    if rng.random() < 0.2 and not lcd.emulator.link.text.endswith(STORED_LIGHT):
        await lcd.set_backlight(rng.random() < 0.5)


async def strike(glass, fault, rng):
    await anyio.sleep(rng.choice([0, rng.random() * 0.05, rng.random() * REFRESH]))
    for _ in range(rng.randrange(12)):
        await anyio.lowlevel.checkpoint()
    if fault == UNPLUG:
        glass.unplug()
    else:
        glass.inject(fault)
    if fault in (UNPLUG, Fault.STUCK_BUSY):
        await anyio.sleep(rng.random() * 2 * REFRESH)
        glass.repair()


async def run_rig(module, link, spared, faults, rng, tally):
    glass, failures = Emulator(module, link, seed=rng.random()), []
    kinds = [UNPLUG, *(fault for fault in glass.faults if fault not in spared)]
    async with (
        open_display(module, glass, refresh=REFRESH, timeout=None) as lcd,
        open_display(module, f"sim:{link}", refresh=None) as twin,
    ):
        for display in lcd, twin:
            await display.set_backlight(True)
        for number in range(faults):
            fault, seed = rng.choice(kinds), rng.random()
            async with anyio.create_task_group() as tasks:
                tasks.start_soon(strike, glass, fault, rng)
                tasks.start_soon(change, lcd, seed)
            await change(twin, seed)
            await anyio.sleep(HEALING_TIME)
            tally[getattr(fault, "name", fault)] += 1
            # A refresh moves the cursor about, so one look may fall at a bad moment.
            if not await soon(lambda: looks(glass) == looks(twin.emulator)):
                failures.append(f"{lcd.module.name} on {link}: {fault}, number {number}")
    return failures


async def soon(condition):
    for _ in range(3):
        if condition():
            return True
        await anyio.sleep(1)
    return False


async def run_campaign(faults, seed, tally=None):
    """Returns a line for each fault that did not heal."""
    rng, failures = random.Random(seed), []
    tally = Counter() if tally is None else tally
    for module, link, share, spared in RIGS:
        failures += await run_rig(module, link, spared, faults * share // 200, rng, tally)
    return failures


def run_half(backend, faults):
    logging.disable()
    tally = Counter()
    return tally, run_in_virtual_time(run_campaign, faults // 2, backend, tally, backend=backend)


def main(faults=10_000):
    with ProcessPoolExecutor(2) as pool:
        tallies, lists = zip(
            *pool.map(run_half, ["asyncio", "trio"], [int(faults)] * 2), strict=True
        )
    tally, failures = sum(tallies, Counter()), [line for lines in lists for line in lines]
    print(*(f"{count:6} {kind}" for kind, count in tally.most_common()), *failures, sep="\n")
    print(f"{tally.total() - len(failures)} of {tally.total()} faults ended with the right glass")
    return bool(failures)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
