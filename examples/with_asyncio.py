"""A display as one more task in a plain asyncio app, which never waits for the glass.

python examples/with_asyncio.py ['i2c:/dev/i2c-1?addr=0x27']
"""

import argparse
import asyncio
from collections import deque

import rich

import lcmkit
from lcmkit.widgets import Log

ORDERS = 6


async def app(events: asyncio.Queue[str | None], seconds: float) -> None:
    for order in range(1, ORDERS + 1):
        await asyncio.sleep(seconds / ORDERS)
        events.put_nowait(f"Order {order} is ready")
    events.put_nowait(None)


async def show_events(events: asyncio.Queue[str | None], link: str) -> None:
    lines: deque[str] = deque(maxlen=4)
    # Enter and leave the block in one task. With no time-out, show rides through any fault.
    async with lcmkit.open_display("20x4", link, timeout=None) as lcd:
        while event := await events.get():
            lines.append(event)
            await lcd.show(Log(lines))
            if lcd.emulated:
                rich.print(lcd.emulator)


async def main(link: str, seconds: float) -> None:
    events: asyncio.Queue[str | None] = asyncio.Queue()
    await asyncio.gather(app(events, seconds), show_events(events, link))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("link", nargs="?", default="sim:")
    parser.add_argument("--seconds", type=float, default=2)
    arguments = parser.parse_args()
    asyncio.run(main(arguments.link, arguments.seconds))
