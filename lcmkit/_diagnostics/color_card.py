"""The test card for colour glass."""

from PIL import Image, ImageDraw, ImageFont

_BARS = {"RED": (255, 0, 0), "GREEN": (0, 255, 0), "BLUE": (0, 0, 255)}
_EDGE = 30  # the rulers' room


def color_card(width: int, height: int) -> Image.Image:
    card = Image.new("RGB", (width, height))
    pen = ImageDraw.Draw(card)
    small, large = ImageFont.load_default(10), ImageFont.load_default(16)
    pen.rectangle((0, 0, width - 1, height - 1), outline="white")
    # The rulers cross in the middle, which stays in sight when an offset hides the edges.
    middle_x, middle_y = width // 2, height // 2
    for x in range(10, width, 10):
        pen.line((x, middle_y - (2 if x % 50 else 5), x, middle_y + 2), "white")
        if x % 50 == 0 and x + 10 < width and abs(x - middle_x) > 10:
            pen.text((x, middle_y + 5), str(x), "white", small, "mt")
    for y in range(10, height, 10):
        pen.line((middle_x - 2, y, middle_x + (2 if y % 50 else 5), y), "white")
        if y % 50 == 0 and y + 6 < height and not -10 < y - middle_y < 20:
            pen.text((middle_x + 8, y), str(y), "white", small, "lm")
    pen.text((middle_x - 8, 6), "TOP", "white", large, "rt")
    left, right, top = 4, middle_x - 6, _EDGE
    step = (middle_y - 8 - top) // len(_BARS)
    if step > 0 and right > left:
        for index, (name, color) in enumerate(_BARS.items()):
            y = top + index * step
            pen.rectangle((left, y, right, y + step - 1), color)
            ink = "black" if name == "GREEN" else "white"
            pen.text(((left + right) // 2, y + step // 2), name, ink, small, "mm")
        for x in range(left, right + 1):
            grey = 255 * (x - left) // (right - left)
            pen.line((x, middle_y + 20, x, height - 5), (grey, grey, grey))
    return card
