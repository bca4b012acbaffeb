"""A media player's screen. The same widgets suit any glass: try --module st7789-240x320.

python examples/now_playing.py ['i2c:/dev/i2c-1?addr=0x27']
"""

import argparse

import anyio
from rich.live import Live

import lcmkit
from lcmkit.widgets import Bar, Column, Icon, Marquee, Row, Text, Widget

TITLE, ARTIST, LENGTH = "Suite bergamasque: Clair de lune", "Claude Debussy", 302


def screen(position: int) -> Widget:
    return Column(
        Marquee(TITLE, font="bold"),  # it is the same at every show, so it scrolls on smoothly
        Row(Icon("play"), Bar(position, high=LENGTH), f"{position // 60}:{position % 60:02}"),
        Text(ARTIST, color="muted", ellipsis=True),
    )


async def main(module: str, link: str, seconds: float) -> None:
    async with lcmkit.open_display(module, link) as lcd:
        start = anyio.current_time()
        with Live(lcd.emulator if lcd.emulated else "", auto_refresh=False) as view:
            while (elapsed := anyio.current_time() - start) < seconds:
                await lcd.show(screen(95 + int(elapsed)))
                view.refresh()
                await anyio.sleep(0.1)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("link", nargs="?", default="sim:")
    parser.add_argument("--module", default="20x4")
    parser.add_argument("--seconds", type=float, default=10)
    arguments = parser.parse_args()
    anyio.run(main, arguments.module, arguments.link, arguments.seconds)
