"""Films the first guide's dashboard on the emulator: python docs/make_dashboard_image.py"""

import re
from pathlib import Path

import trio
from PIL import Image
from trio.testing import MockClock

import lcmkit

HERE = Path(__file__).parent
MODULES = {"20x4": 2, "ssd1306-128x64": 2, "st7789-240x240": 1}  # each with its scale
SECONDS, STEP = 8, 0.2  # the guide's readings repeat after that long
GAP = 10
CLEAR = 255  # the palette's last entry


def guides_program():
    blocks = re.findall(
        r"```python\n(.*?)```", (HERE / "first-display.md").read_text("utf-8"), re.S
    )
    [code] = [block for block in blocks if "def dashboard" in block]
    exec(code, names := {"__name__": "guide"})
    return names["dashboard"], names["read_sensors"]


async def film(module, scale):
    dashboard, read_sensors = guides_program()
    times = [number * STEP for number in range(round(SECONDS / STEP))]
    for time in times:  # fills the sparkline
        dashboard(*read_sensors(time))
    pictures = []
    async with lcmkit.open_display(module, theme="modern", refresh=None, timeout=None) as lcd:
        start = trio.current_time()
        for time in times:
            await trio.sleep_until(start + time)
            await lcd.show(dashboard(*read_sensors(time)))
            pictures.append(lcd.emulator.image(scale))
    return pictures


def arranged(characters, oled, tft):
    left = max(characters.width, oled.width)
    height = max(characters.height + GAP + oled.height, tft.height)
    sheet = Image.new("RGBA", (left + GAP + tft.width, height))
    sheet.paste(characters, ((left - characters.width) // 2, 0))
    sheet.paste(oled, ((left - oled.width) // 2, height - oled.height))
    sheet.paste(tft, (left + GAP, (height - tft.height) // 2))
    return sheet


def in_palette(sheet, palette):
    frame = sheet.convert("RGB").quantize(palette=palette, dither=Image.Dither.NONE)
    frame.paste(CLEAR, mask=sheet.getchannel("A").point(lambda alpha: 255 * (alpha < 128)))
    return frame


def main():
    films = [
        trio.run(film, module, scale, clock=MockClock(autojump_threshold=0.02))
        for module, scale in MODULES.items()
    ]
    sheets = [arranged(*pictures) for pictures in zip(*films, strict=True)]
    palette = sheets[0].convert("RGB").quantize(63, Image.Quantize.FASTOCTREE)
    first, *rest = (in_palette(sheet, palette) for sheet in sheets)
    options = {"duration": STEP * 1000, "loop": 0, "transparency": CLEAR, "optimize": True}
    first.save(HERE / "images" / "dashboard.gif", save_all=True, append_images=rest, **options)


if __name__ == "__main__":
    main()
