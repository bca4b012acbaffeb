"""Draws the thermostat's menu on the emulator: python docs/make_menu_image.py"""

import runpy
from pathlib import Path

import anyio
from PIL import Image

import lcmkit
from lcmkit.menu import MenuState

HERE = Path(__file__).parent
GAP = 10


async def main():
    thermostat = runpy.run_path(str(HERE.parent / "examples/thermostat.py"))["Thermostat"]
    pictures = []
    for module, scale in ("20x4", 2), ("ssd1306-128x64", 2), ("st7789-240x240", 1):
        async with lcmkit.open_display(module) as lcd:
            await lcd.show(MenuState(thermostat(lcd).menu()).press("enter").press("up").widget())
        pictures.append(lcd.emulator.image(scale))
    width = sum(picture.width + GAP for picture in pictures) - GAP
    sheet, x = Image.new("RGBA", (width, max(picture.height for picture in pictures))), 0
    for picture in pictures:
        sheet.paste(picture, (x, (sheet.height - picture.height) // 2))
        x += picture.width + GAP
    sheet.save(HERE / "images" / "settings-menu.png", optimize=True)


if __name__ == "__main__":
    anyio.run(main)
