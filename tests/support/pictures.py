"""Pictures whose right look on the glass is known exactly."""

import random

from PIL import Image, ImageDraw

from lcmkit import ColorModule


def exact_color(rng, pixel_size=2):
    """One that RGB565 holds without loss, and with a `pixel_size` of 3, RGB666 too."""
    levels = range(32) if pixel_size == 2 else [0, 1, 2, 3, 28, 29, 30, 31]
    red, green, blue = rng.choice(levels), rng.randrange(64), rng.choice(levels)
    return red << 3 | red >> 2, green << 2 | green >> 4, blue << 3 | blue >> 2


def scribble(module, size, seed, over=None):
    """A few boxes and dots, on a blank picture or on a copy of `over`."""
    rng = random.Random(seed)
    color = isinstance(module, ColorModule)
    gray = getattr(module, "_is_gray", False)
    image = over.copy() if over else Image.new("RGB", size) if color else Image.new("1", size, 255)
    image = image.convert("L") if gray else image
    draw = ImageDraw.Draw(image)
    width, height = size

    def ink():
        if gray:
            return 17 * rng.randrange(16)
        return exact_color(rng, module.controller.pixel_size) if color else rng.choice([0, 0, 255])

    for _ in range(rng.randrange(1, 5)):
        x, y = rng.randrange(width), rng.randrange(height)
        draw.rectangle((x, y, x + rng.randrange(40), y + rng.randrange(20)), ink())
    for x in 0, rng.randrange(width), width - 1:
        for y in 0, rng.randrange(height), height - 1:
            draw.point((x, y), ink())
    return image


def same(first, second):
    return (first.size, first.convert("RGB").tobytes()) == (
        second.size,
        second.convert("RGB").tobytes(),
    )
