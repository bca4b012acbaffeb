"""Draws the pictures of text-and-widgets.md on the emulator: python docs/make_widget_images.py"""

import math
from pathlib import Path

import anyio
from PIL import Image

import lcmkit
from lcmkit.widgets import (
    Bar,
    BigDigits,
    Clock,
    Column,
    Gauge,
    Icon,
    Layers,
    Log,
    Marquee,
    Menu,
    Picture,
    QrCode,
    Row,
    Sparkline,
    Spinner,
    Text,
    Widget,
)

FOLDER = Path(__file__).parent / "images"
GAP = 8
HISTORY = [50 + 25 * math.sin(n / 4) + 10 * math.sin(n * 1.3) for n in range(48)]
ICONS = [
    "play pause stop next previous up",
    "down check cross warning heart bell",
    "note lock battery thermometer drop wifi",
    "sun moon cloud rain snow storm",
    "fog wind cpu memory disk network",
]
FRACTAL = Image.effect_mandelbrot((400, 300), (-2.1, -1.1, 0.9, 1.1), 30).point(lambda v: v * 4)
SHADES = [make("L").resize(FRACTAL.size) for make in (Image.linear_gradient, Image.radial_gradient)]

SCREENS = {
    "layout": Column(
        Row(Icon("wifi"), "Server", Clock("%H:%M", align="right", color="muted")),
        Column(
            Row(Text("CPU", color="muted"), Text("42%", align="right", font="bold")),
            Sparkline(HISTORY),
            background="surface",
        ),
        Column(
            Row("RAM", Bar(0.63, color="green"), "63%", sizes=[4, "*", 3]),
            Row("Disk", Bar(0.88, color="orange"), "88%", sizes=[4, "*", 3]),
            background="surface",
        ),
    ),
    "text": Column(
        Marquee("Привет! A title longer than the glass", font="bold"),
        Text("21.5°C", align="right", color="accent"),
        Text("Long text wraps at spaces, and can end in an ellipsis.", wrap=True, ellipsis=True),
        Log(["12:00 started", "12:01 connected", "12:07 backup done"], color="muted", scale=0.75),
    ),
    "charts": Column(Bar(0.43), Sparkline(HISTORY, color="green")),
    "digits": Column(BigDigits("21.5°", color="orange"), Clock(align="center", color="muted")),
    "icons": Column(
        Row(Spinner(), "Connecting"), *(Row(*map(Icon, names.split())) for names in ICONS)
    ),
    "menu": Menu(
        ["Network", "Display", "Sound", "Language", "Storage", "Updates", "About"], selected=2
    ),
    "picture": Picture(Image.merge("RGB", [FRACTAL, *SHADES]), fit="cover"),
    "gauge": Row(Gauge(21.5, high=40, label="21°"), QrCode("https://example.org")),
}
SCREENS["layers"] = Layers(
    SCREENS["picture"], Text("Clair de lune", valign="bottom", font="bold", scale=1.25)
)


async def photograph(module: str, content: Widget, scale: int) -> Image.Image:
    rotate = 90 if "st7789" in module and content is not SCREENS["layout"] else 0
    async with lcmkit.open_display(module, "sim:", rotate=rotate) as lcd:
        await lcd.show(content)
        return lcd.emulator.image(scale).rotate(rotate, expand=True)


async def main() -> None:
    for name, content in SCREENS.items():
        tft = await photograph("st7789-240x320", content, 1)
        small = [await photograph(m, content, 3) for m in ("16x1", "20x4", "PG12032LRS-DGB-H-Q")]
        width = tft.width + GAP + max(image.width for image in small)
        height = max(tft.height, sum(image.height + GAP for image in small) - GAP)
        sheet = Image.new("RGB", (width, height), "white")
        sheet.paste(tft)
        y = 0
        for image in small:
            sheet.paste(image, (tft.width + GAP, y))
            y += image.height + GAP
        sheet.save(FOLDER / f"widgets-{name}.png", optimize=True)


if __name__ == "__main__":
    anyio.run(main)
