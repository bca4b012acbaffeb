"""Pillow images, made before any timing. Each differs from the one before."""

import anyio
import numpy as np
from PIL import Image, ImageDraw, ImageFont

from benchmarks.setups import MONO_GPIO
from lcmkit import open_display


def every_pixel(width, height):
    noise = np.random.default_rng(0).integers(0, 256, (height, width, 3), np.uint8)
    return [Image.fromarray(noise ^ np.uint8(flip)) for flip in (0x00, 0x55, 0xAA, 0xFF)]


def clock_and_bar():
    small, large = ImageFont.load_default(18), ImageFont.load_default(40)
    frames = []
    for second in range(60):
        image = Image.new("RGB", (320, 240), "#101820")
        draw = ImageDraw.Draw(image)
        draw.text((20, 20), "Living room", "#8899aa", small)
        draw.text((20, 70), f"12:34:{second:02}", "white", large)
        draw.rectangle((20, 170, 299, 189), "#303840")
        draw.rectangle((20, 170, 40 + 8 * abs(second - 30), 189), "#30c080")
        frames.append(image)
    return frames


def every_dot(width=128, height=64):
    noise = np.random.default_rng(0).integers(0, 2, (height, width), bool)
    return [Image.fromarray(noise), Image.fromarray(~noise)]


def every_gray(width, height):
    """In RGB, which luma wants. It leaves levels 1 and 10 dark, so they are left out."""
    noise = np.random.default_rng(0).integers(2, 6, (height, width), np.uint8)
    return [Image.fromarray(17 * (noise + shift)).convert("RGB") for shift in (0, 9)]


def small_clock():
    font, frames = ImageFont.load_default(24), []
    for second in range(60):
        image = Image.new("1", (128, 64))
        draw = ImageDraw.Draw(image)
        draw.text((4, 2), "Living room", 255)
        draw.text((4, 24), f"12:34:{second:02}", 255, font)
        frames.append(image)
    return frames


def changed_bytes(frames):
    """Of eight dots each. The median over the steps."""
    pages = np.packbits([np.asarray(frame) for frame in frames], 1)
    return np.median((pages[1:] != pages[:-1]).sum((1, 2)))


def marquee():
    """Four lines of text, the second of which moves by one dot."""

    async def typeset():
        async with open_display(MONO_GPIO.module) as lcd:
            await lcd.show("Now playing\nGoldberg Variations,\nJ. S. Bach\n03:12 of 51:18")
            return np.asarray(lcd.emulator.pixels())

    dots = anyio.run(typeset)
    return [
        Image.fromarray(np.vstack([dots[:8], np.roll(dots[8:16], -step, 1), dots[16:]]))
        for step in range(dots.shape[1])
    ]


def changed_pixels(frames):
    """The median over the steps."""
    arrays = np.array([np.asarray(frame) for frame in frames])
    return np.median((arrays[1:] != arrays[:-1]).any(3).sum((1, 2)))
