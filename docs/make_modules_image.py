"""Draws Powertip's five modules on the emulator: python docs/make_modules_image.py"""

import math
from pathlib import Path

import anyio
from PIL import Image

import lcmkit
from lcmkit.widgets import Bar, BigDigits, Column, Icon, Row, Sparkline, Text

GAP = 10
HISTORY = [50 + 25 * math.sin(n / 4) + 10 * math.sin(n * 1.3) for n in range(60)]

SMALL = {
    "PC1601LRS-AWA-B-Q": "コンニチハ 21.5°C",
    "PC1601LRU-AWB-B-Q": "Café · Γειά σου",
    "NPC1602LRS-JWT-H": Column("Привет, мир!", Row(Bar(0.62), " 62%", gap=0)),
    "PG12032LRS-DGB-H-Q": Column(Row("Łódź", Text("1013 hPa", align="right")), Sparkline(HISTORY)),
}
DASHBOARD = Column(
    Row(
        Icon("thermometer"), "Greenhouse", Icon("wifi", color="muted"), sizes=["auto", "*", "auto"]
    ),
    Column(BigDigits("21.5°", color="orange"), Sparkline(HISTORY), background="surface"),
    Column(
        Row("Soil", Bar(0.63, color="green"), "63%", sizes=[4, "*", 3]),
        Row("Tank", Bar(0.35), "35%", sizes=[4, "*", 3]),
        background="surface",
    ),
)


async def photograph(module, content, scale):
    async with lcmkit.open_display(module, "sim:") as lcd:
        await lcd.show(content)
    return lcd.emulator.image(scale)


async def main():
    *characters, mono = [await photograph(module, content, 3) for module, content in SMALL.items()]
    columns = [characters, [mono], [await photograph("PH240320T075-ZEA", DASHBOARD, 1)]]
    heights = [sum(image.height + GAP for image in column) - GAP for column in columns]
    width = sum(column[0].width + GAP for column in columns) - GAP
    sheet = Image.new("RGBA", (width, max(heights)))
    x = 0
    for column, height in zip(columns, heights, strict=True):
        y = (sheet.height - height) // 2
        for image in column:
            sheet.paste(image, (x, y))
            y += image.height + GAP
        x += column[0].width + GAP
    sheet.save(Path(__file__).parent / "images" / "modules.png", optimize=True)


if __name__ == "__main__":
    anyio.run(main)
