"""The weather, as one tree of widgets for every display: try --module 16x2 or st7789-240x320.

python examples/weather.py ['i2c:/dev/i2c-1'] [--module ssd1306-128x64]
"""

import argparse
from typing import NamedTuple

import rich

import lcmkit.blocking
from lcmkit.widgets import (
    BigDigits,
    Clock,
    Column,
    Divider,
    FirstThatFits,
    Icon,
    Row,
    Sparkline,
    Text,
    Widget,
)

COLORS = {"sun": "yellow", "cloud": "muted", "rain": "accent", "snow": "cyan"}


class Weather(NamedTuple):
    day: str
    sky: str
    celsius: float


NOW, HUMIDITY, WIND = Weather("Now", "rain", -2.5), 87, 14
HOURS = [-6, -6.5, -7, -6, -5, -3.5, -2, -1, -0.5, -1, -1.5, -2.5]
FORECAST = [Weather("Mon", "snow", -4), Weather("Tue", "cloud", 1), Weather("Wed", "sun", 3)]


def sky(weather: Weather, scale: float = 1) -> Widget:
    return Icon(weather.sky, color=COLORS[weather.sky], scale=scale)


def screen() -> Widget:
    degrees = f"{NOW.celsius:.1f}°"
    title = Row(Text("Tromsø", font="bold"), Clock("%H:%M", align="right", color="muted"))
    large = Row(sky(NOW, 2.5), BigDigits(degrees), valign="middle")
    details = Row(Icon("drop"), f"{HUMIDITY}%", Text(f"{WIND} km/h", align="right"))
    days = [
        Column(Text(day.day, color="muted"), sky(day, 1.25), f"{day.celsius}°", align="center")
        for day in FORECAST
    ]
    forecast = Row(*days, background="surface")
    brief = Row(sky(NOW), Text(f"{degrees}C", font="bold"), Clock("%H:%M", align="right"))
    return FirstThatFits(
        Column(title, large, details, Sparkline(HOURS, labels=True), forecast),
        Column(title, Divider(), large, details),
        Column(brief, Divider(), details, valign="middle"),
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("link", nargs="?", default="sim:")
    parser.add_argument("--module", default="ssd1306-128x64")
    arguments = parser.parse_args()
    with lcmkit.blocking.open_display(arguments.module, arguments.link, theme="modern") as lcd:
        lcd.show(screen())
        if lcd.emulated:
            rich.print(lcd.emulator)
