"""A media player's screen. The same widgets suit any glass: try --module st7789-240x320.

python examples/now_playing.py ['i2c:/dev/i2c-1?addr=0x27'] [--title 夜に駆ける] [--cover photo.jpg]
"""

import argparse
from dataclasses import replace

import anyio
from PIL import Image, ImageDraw, ImageOps
from rich.live import Live

import lcmkit
from lcmkit.widgets import Bar, Column, FirstThatFits, Icon, Marquee, Picture, Row, Text, Widget

TITLE, LENGTH = "Clair de lune, from the Suite bergamasque", 302
ARTIST, ALBUM = "Debussy", "Piano Works"


def plain_cover() -> Image.Image:
    """A moon over water."""
    sky = ImageOps.colorize(Image.linear_gradient("L"), "#060a24", "#1d3f8a")
    pen = ImageDraw.Draw(sky)
    pen.circle((128, 100), 52, "#fff4d6")
    for row, half in enumerate((60, 42, 26)):
        pen.rounded_rectangle(
            (128 - half, 176 + 20 * row, 128 + half, 184 + 20 * row), 4, "#fff4d6"
        )
    return sky


def screen(title: str, cover: Picture, position: int) -> Widget:
    name = Marquee(title, font="bold")  # it is the same at every show, so it scrolls on smoothly
    artist = Text(ARTIST, color="muted", ellipsis=True)
    bar, played = Bar(position, high=LENGTH), minutes(position)
    progress = Row(Icon("play"), bar, played)
    return FirstThatFits(
        Column(cover, replace(name, align="center"), artist, progress, align="center"),
        Column(Row(cover, Column(name, artist), sizes=[7, "*"], valign="middle"), progress),
        Column(name, artist, Text(ALBUM, color="muted", ellipsis=True), progress),
        Column(name, artist, progress),
        Column(name, progress),
    )


def minutes(seconds: int) -> str:
    return f"{seconds // 60}:{seconds % 60:02}"


async def main(module: str, link: str, title: str, art: str | None, seconds: float) -> None:
    cover = Picture(art or plain_cover(), dither=bool(art))
    async with lcmkit.open_display(module, link, theme="modern") as lcd:
        start = anyio.current_time()
        with Live(lcd.emulator if lcd.emulated else "", auto_refresh=False) as view:
            while (elapsed := anyio.current_time() - start) < seconds:
                await lcd.show(screen(title, cover, 95 + int(elapsed)))
                view.refresh()
                await anyio.sleep(0.1)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("link", nargs="?", default="sim:")
    parser.add_argument("--module", default="20x4")
    parser.add_argument("--title", default=TITLE, help="in any script")
    parser.add_argument("--cover", help="a picture, which shows where there is room")
    parser.add_argument("--seconds", type=float, default=10)
    arguments = parser.parse_args()
    anyio.run(
        main, arguments.module, arguments.link, arguments.title, arguments.cover, arguments.seconds
    )
