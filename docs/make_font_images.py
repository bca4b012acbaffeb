"""Draws the pictures of fonts-and-themes.md: python docs/make_font_images.py

It needs the extra `text` and Debian's Noto fonts.
"""

from pathlib import Path

import anyio
from PIL import Image

import lcmkit
from lcmkit import Theme
from lcmkit.widgets import Bar, Column, Gauge, Icon, Row, Text

GAP = 8
LINES = [
    "夜に駆ける",
    "你好，世界",
    "안녕하세요",
    "שלום (Pi 5) 21°C",
    "مرحبا بالعالم",
    "น้ำที่นี่ ผู้ใหญ่",
    "हिन्दी किताब",
    "Привет, Γειά, AVATAR",
    "😀👍🏽🇺🇦❤️🌧️",
]
DASHBOARD = Column(
    Row(Icon("drop"), "Tank", Text("12:30", align="right", color="muted")),
    Gauge(0.63),
    Row("Pump", Bar(0.35), background="surface"),
)
THEMES = ["dark", "light", Theme(background="#fdf6e3", accent="#cb4b16")]


async def photograph(module, content, scale, theme="dark"):
    async with lcmkit.open_display(module, theme=theme) as lcd:
        await lcd.show(content)
    return lcd.emulator.image(scale)


def save(name, columns):
    width = sum(column[0].width + GAP for column in columns) - GAP
    height = max(sum(image.height + GAP for image in column) - GAP for column in columns)
    sheet, x = Image.new("RGB", (width, height), "white"), 0
    for column in columns:
        for row, image in enumerate(column):
            sheet.paste(image, (x, row * (image.height + GAP)))
        x += column[0].width + GAP
    sheet.save(Path(__file__).parent / "images" / f"{name}.png", optimize=True)


async def main():
    tft = await photograph("st7789-240x320", "\n".join(LINES), 1)
    parts = (LINES[:4], LINES[4:7])
    oleds = [await photograph("ssd1306-128x64", "\n".join(part), 2) for part in parts]
    save("scripts", [[tft], oleds])
    save("themes", [[await photograph("st7789-240x240", DASHBOARD, 1, each)] for each in THEMES])


if __name__ == "__main__":
    anyio.run(main)
