"""A million frames, with glyphs, widgets, messages, refreshes and faults, in flat memory.

Run it as `python -m tests.endurance.soak [FRAMES]`.
"""

import gc
import logging
import resource
import sys
from concurrent.futures import ProcessPoolExecutor

import anyio

from lcmkit import open_display
from lcmkit._loading.cache import forget_all
from lcmkit.emulator import Fault
from lcmkit.widgets import Bar, Column, Marquee
from tests.support.virtual_time import run_in_virtual_time

SAMPLES = 10
CACHE_FILLERS = 1000
"""Graphic frames are so rare here that a cache which was still filling would look like a leak."""
MOST_NEW_BLOCKS = 2000
"""Caches breathe. One block kept in every hundred frames would be twice this."""
MOST_NEW_KIB = 512
"""A picture is a few blocks, however large. With no leak, the peak grows by 0.1 MiB at most."""
MAXRSS_PER_KIB = 1024 if sys.platform == "darwin" else 1


async def soak(frames):
    """Python's live memory blocks and the peak RSS in KiB, after each tenth of the frames."""
    samples = []
    async with (
        open_display("16x2", "sim:i2c:", refresh=5) as lcd,
        open_display("sed1520-122x32") as mono,
        open_display("st7789-135x240") as tft,
    ):
        for frame in range(CACHE_FILLERS):
            for display in lcd, mono, tft:
                await display.show(Column(f"{1_000_000 + frame}", Bar(frame % 97 / 97)))
        for frame in range(1, frames + 1):
            if frame % 500 == 0:
                display = (lcd, mono, tft)[frame // 500 % 3]
                await display.show(Column(f"{frame}", Bar(frame % 97 / 97)))
            elif frame % 2999 == 0:
                lcd.emulator.inject(Fault.BUS_ERROR)
                await lcd.show_message(Marquee(f"Message number {frame}"), 0.1)
            elif frame % 101 == 0:
                await lcd.region(8, 1, 8, 1).show(chr(0x400 + frame % 96))
            else:
                await lcd.show(f"{frame:7}")
            await anyio.sleep(0.01)
            if frame % (frames // SAMPLES) == 0:
                for display in lcd, mono, tft:
                    display.emulator.log.clear()
                forget_all()  # This cache takes far longer to fill, and has a test of its own.
                gc.collect()
                peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // MAXRSS_PER_KIB
                samples.append((sys.getallocatedblocks(), peak))
    return samples


def run_half(backend, frames):
    logging.disable()
    return run_in_virtual_time(soak, frames // 2, backend=backend)


def main(frames=1_000_000):
    backends, leaking = ["asyncio", "trio"], False
    with ProcessPoolExecutor(2) as pool:
        halves = pool.map(run_half, backends, [int(frames)] * 2)
    for backend, samples in zip(backends, halves, strict=True):
        (blocks, peak), (last_blocks, last_peak) = samples[1], samples[-1]  # past the warm-up
        print(
            f"{backend}, {int(frames) // 2} frames: {blocks} live blocks after a fifth and "
            f"{last_blocks} at the end; peak RSS {peak / 1024:.1f} and {last_peak / 1024:.1f} MiB"
        )
        leaking |= last_blocks - blocks > MOST_NEW_BLOCKS or last_peak - peak > MOST_NEW_KIB
    return leaking


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
