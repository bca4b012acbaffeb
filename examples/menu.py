"""A menu. lcmkit draws and scrolls it, and the app supplies the keys.

python examples/menu.py ['i2c:/dev/i2c-1?addr=0x27'] [--keys down,down,ok]
"""

import argparse
from collections.abc import AsyncIterator

import anyio
import rich

import lcmkit
from lcmkit.widgets import Menu

ITEMS = ["Network", "Backlight", "Language", "Sensors", "About"]
MOVES = {"up": -1, "down": 1}


async def presses(keys: str) -> AsyncIterator[str]:
    """Stands in for buttons or a rotary encoder."""
    for key in keys.split(","):
        await anyio.sleep(0.3)
        yield key


async def main(module: str, link: str, keys: str) -> None:
    async with lcmkit.open_display(module, link) as lcd:
        selected = 0
        await lcd.show(Menu(ITEMS, selected=selected))
        async for key in presses(keys):
            if key in MOVES:
                selected = (selected + MOVES[key]) % len(ITEMS)
                await lcd.clear_message()
                await lcd.show(Menu(ITEMS, selected=selected))
            else:
                await lcd.show_message(f"You chose\n{ITEMS[selected]}", seconds=1)
            if lcd.emulated:
                rich.print(lcd.emulator)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("link", nargs="?", default="sim:")
    parser.add_argument("--module", default="16x2")
    parser.add_argument("--keys", default="down,down,down,up,ok")
    arguments = parser.parse_args()
    anyio.run(main, arguments.module, arguments.link, arguments.keys)
