"""Two trio tasks that each own a row of one display. Needs: pip install 'lcmkit[trio]'

python examples/with_trio.py ['i2c:/dev/i2c-1?addr=0x27']
"""

import argparse

import rich
import trio

import lcmkit
from lcmkit.widgets import Bar, Row

STEPS = 10


async def job(region: lcmkit.Region, name: str, seconds: float) -> None:
    for step in range(STEPS):
        await region.show(Row(name, Bar(step, high=STEPS)))
        await trio.sleep(seconds / STEPS)
    await region.show(f"{name} is done")


async def main(link: str, seconds: float) -> None:
    async with lcmkit.open_display("16x2", link) as lcd:
        async with trio.open_nursery() as nursery:
            nursery.start_soon(job, lcd.region(0, 0, 16, 1), "Fetch", seconds / 2)
            nursery.start_soon(job, lcd.region(0, 1, 16, 1), "Build", seconds)
        if lcd.emulated:
            rich.print(lcd.emulator)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("link", nargs="?", default="sim:")
    parser.add_argument("--seconds", type=float, default=2)
    arguments = parser.parse_args()
    trio.run(main, arguments.link, arguments.seconds)
