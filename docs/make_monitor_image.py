"""Draws `lcmkit monitor`, with made-up readings: python docs/make_monitor_image.py"""

import math
from pathlib import Path

from make_app_images import joined
from PIL import Image

import lcmkit.blocking
from lcmkit._cli.monitor import file_for
from lcmkit._files.script import read_script
from lcmkit._files.templates import Moment
from lcmkit._values.store import Values

READINGS = {
    "hostname": "pi-hole",
    "address": "192.168.178.123",
    "memory": 63,
    "disk": 84,
    "temperature": 48.3,
    "received": 1_240_000,
    "sent": 86_000,
    "uptime": 3_650_000,
}
COLUMNS = [  # modules, each with a page
    [("16x1", 1), ("16x2", 0), ("16x2", 1), ("20x4", 0)],
    [("ssd1306-128x32", 0), ("ssd1306-128x64", 0), ("ssd1306-128x64", 1)],
    [("gc9a01-240x240", 0)],
    [("PH240320T075-ZEA", 0)],
]


def photograph(module: str, page: int) -> Image.Image:
    script = read_script(Path(), text=file_for(f'module = "{module}"\n'))
    values = Values(script.values)
    for name, reading in READINGS.items():
        values.put(name, reading)
    for n in range(120):
        values.put("cpu", 38 + 18 * math.sin(n / 9) + 6 * math.sin(n / 2))
    with lcmkit.blocking.open_display(module, theme="modern", pixel_shift=True) as lcd:
        for turns in range(page + 1):
            lcd.show(script.shows["monitor"].at(Moment(values.readings(), turns)))
        return lcd.emulator.image(1 if isinstance(lcd.module, lcmkit.ColorModule) else 2)


if __name__ == "__main__":
    sheet = joined([joined([photograph(*each) for each in column], 1) for column in COLUMNS], 0)
    sheet.save(Path(__file__).parent / "images" / "monitor.png", optimize=True)
