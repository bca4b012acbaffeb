"""The test card for colour glass."""

from PIL import Image, ImageDraw, ImageFont

from lcmkit._diagnostics.cards.card import (
    FRAME,
    Card,
    of_look_alikes,
    of_mirror,
    of_offset,
    of_rotation,
    opposite,
    toggle,
)
from lcmkit._modules import ColorModule

_BARS = {"RED": (255, 0, 0), "GREEN": (0, 255, 0), "BLUE": (0, 0, 255)}


def color_card(module: ColorModule, rotate: int, invert: bool) -> Card:
    expectation = [
        "A thin ring along the rim, and in it a square with TOP upright."
        if module.round
        else FRAME,
        "On black: bars of red, green and blue that match their names, and a ramp of greys.",
        "Two rulers that cross in the middle, with a mark every 10 pixels.",
    ]
    symptoms = [
        *of_rotation(rotate),
        ("The background is white", toggle("--invert", invert)),
        ("RED is blue, and BLUE is red", opposite("bgr", module.bgr)),
        of_mirror(module),
        *of_offset(module, rotate),
        *of_look_alikes(module, rotate),
    ]
    draw = _draw_disc if module.round else _draw
    return Card(draw(*module._turned_size(rotate)), expectation, symptoms)


def _draw_disc(width: int, height: int) -> Image.Image:
    card = Image.new("RGB", (width, height))
    card.paste(_draw(width * 2 // 3, height * 2 // 3), (width // 6, height // 6))
    ImageDraw.Draw(card).ellipse((0, 0, width - 1, height - 1), outline="white")
    return card


def _draw(width: int, height: int) -> Image.Image:
    card = Image.new("RGB", (width, height))
    pen = ImageDraw.Draw(card)
    pen.font = ImageFont.load_default(10)
    pen.rectangle((0, 0, width - 1, height - 1), outline="white")
    x, y = width // 2, height // 2
    _rulers(pen, width, height)
    pen.text((x + 8, 6), "TOP", "white", ImageFont.load_default(16 if width > 100 else 12), "lt")
    left, right, bar = 4, x - 6, (y - 12) // len(_BARS)
    for index, (name, color) in enumerate(_BARS.items()):
        top = 4 + index * bar
        pen.rectangle((left, top, right, top + bar - 1), color)
        ink = "black" if name == "GREEN" else "white"
        pen.text(((left + right) // 2, top + bar // 2), name, ink, anchor="mm")
    for column in range(left, right + 1):
        grey = 255 * (column - left) // (right - left)
        pen.line((column, y + 20, column, height - 5), (grey, grey, grey))
    return card


def _rulers(pen: ImageDraw.ImageDraw, width: int, height: int) -> None:
    """They cross in the middle, which stays in sight when a wrong offset hides an edge."""
    middle_x, middle_y = width // 2, height // 2
    for x in range(10, width, 10):
        pen.line((x, middle_y - (2 if x % 50 else 5), x, middle_y + 2), "white")
        if x % 50 == 0 and x + 10 < width and abs(x - middle_x) > 10:
            pen.text((x, middle_y + 5), str(x), "white", anchor="mt")
    for y in range(10, height, 10):
        pen.line((middle_x - 2, y, middle_x + (2 if y % 50 else 5), y), "white")
        if y % 50 == 0 and y + 6 < height and not -10 < y - middle_y < 20:
            pen.text((middle_x + 8, y), str(y), "white", anchor="lm")
