"""A media player's screen. The same widgets suit any glass: try --module st7789-240x320.

python examples/now_playing.py ['i2c:/dev/i2c-1?addr=0x27'] [--title 夜に駆ける] [--cover photo.jpg]
"""

import argparse

import anyio
from PIL import Image
from rich.live import Live

import lcmkit
from lcmkit.widgets import Bar, Column, Icon, Layers, Marquee, Picture, Row, Text, Widget

TITLE, ARTIST, LENGTH = "Suite bergamasque: Clair de lune", "Claude Debussy", 302


def plain_cover() -> Image.Image:
    glow, slope = Image.radial_gradient("L"), Image.linear_gradient("L")
    return Image.merge(
        "RGB",
        [
            slope.point(lambda v: 200 - v * 0.7),
            glow.point(lambda v: v / 4),
            glow.point(lambda v: 60 + v / 3),
        ],
    )


def screen(title: str, cover: Picture | None, position: int) -> Widget:
    track = Column(
        Marquee(title, font="bold"),  # it is the same at every show, so it scrolls on smoothly
        Row(Icon("play"), Bar(position, high=LENGTH), f"{position // 60}:{position % 60:02}"),
        Text(ARTIST, color="muted", ellipsis=True),
    )
    return Layers(cover, Column("", track, sizes=["*", "auto"])) if cover else track


async def main(module: str, link: str, title: str, art: str | None, seconds: float) -> None:
    async with lcmkit.open_display(module, link) as lcd:
        in_color = isinstance(lcd.module, lcmkit.ColorModule)
        cover = Picture(art or plain_cover(), fit="cover") if in_color else None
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
    parser.add_argument("--cover", help="a picture to lay the text over, on colour glass")
    parser.add_argument("--seconds", type=float, default=10)
    arguments = parser.parse_args()
    anyio.run(
        main, arguments.module, arguments.link, arguments.title, arguments.cover, arguments.seconds
    )
