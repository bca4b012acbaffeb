"""Draws three examples on seven displays: python docs/make_app_images.py"""

import math
import runpy
from pathlib import Path
from unittest import mock

from PIL import Image

import lcmkit.blocking
from lcmkit.widgets import Picture, Widget

FOLDER = Path(__file__).parent
GAP = 8
COLUMNS = [
    ["16x2", "20x4", "PG12032LRS-DGB-H-Q"],
    ["ssd1306-128x32", "ssd1306-128x64"],
    ["gc9a01-240x240"],
    ["PH240320T075-ZEA"],
]


def screens() -> list[Widget]:
    weather, monitor, player = (
        runpy.run_path(str(FOLDER.parent / "examples" / f"{name}.py"))
        for name in ("weather", "system_monitor", "now_playing")
    )
    monitor["loads"].extend(0.4 + 0.2 * math.sin(n / 5) + 0.08 * math.sin(n) for n in range(60))
    with mock.patch("platform.node", return_value="pi-hole"):
        load = monitor["screen"]()
    cover = Picture(player["plain_cover"](), dither=False)
    return [weather["screen"](), load, player["screen"]("Clair de lune", cover, 95)]


def photograph(module: str, screen: Widget) -> Image.Image:
    with lcmkit.blocking.open_display(module, theme="modern") as lcd:
        lcd.show(screen)
        return lcd.emulator.image(1 if isinstance(lcd.module, lcmkit.ColorModule) else 2)


def joined(images: list[Image.Image], axis: int) -> Image.Image:
    size = [max(image.size[at] for image in images) for at in (0, 1)]
    size[axis] = sum(image.size[axis] + GAP for image in images) - GAP
    sheet, start = Image.new("RGB", (size[0], size[1]), "white"), 0
    for image in images:
        sheet.paste(image, (0, start) if axis else (start, 0))
        start += image.size[axis] + GAP
    return sheet


if __name__ == "__main__":
    rows = [
        joined([joined([photograph(m, screen) for m in column], 1) for column in COLUMNS], 0)
        for screen in screens()
    ]
    joined(rows, 1).save(FOLDER / "images" / "apps.png", optimize=True)
