"""A TFT chip's RAM: windows, MADCTL and pixel formats."""

from random import Random

import numpy as np
from numpy.typing import NDArray

NOISE = 1 << 24
"""Marks a pixel that nobody has written since power-on. Below it lie 8 bits each of R, G and B."""
MY, MX, MV, ML, BGR = 0x80, 0x40, 0x20, 0x10, 0x08

Pixels = NDArray[np.uint32]


def junk(random: Random, width: int, height: int) -> Pixels:
    words = np.frombuffer(random.randbytes(4 * width * height), np.uint32)
    return (words & 0xFFFFFF).astype(np.uint32).reshape(height, width)


def window(
    ram: Pixels, madctl: int, columns: tuple[int, int], rows: tuple[int, int]
) -> Pixels | None:
    """A view of the RAM in the order that the host fills it, or None if it does not fit."""
    view = ram[:: -1 if madctl & MY else 1, :: -1 if madctl & MX else 1]
    view = view.T if madctl & MV else view
    (left, right), (top, bottom) = columns, rows
    if left <= right < view.shape[1] and top <= bottom < view.shape[0]:
        return view[top : bottom + 1, left : right + 1]
    return None


def decode(data: bytes, pixel_size: int) -> Pixels:
    """Pixels from RGB565 words, or from three bytes with six bits in each."""
    if pixel_size == 2:
        words = np.frombuffer(data, ">u2").astype(np.uint32)
        red_blue = (words & 0xF800) << 8 | (words & 0x1F) << 3
        green = (words & 0x07E0) << 5
        return np.asarray(red_blue | red_blue >> 5 & 0x070007 | green | green >> 6 & 0x0300)
    rgb = np.frombuffer(data, np.uint8).reshape(-1, 3).astype(np.uint32)
    top = (rgb[:, 0] << 16 | rgb[:, 1] << 8 | rgb[:, 2]) & 0xFCFCFC
    return np.asarray(top | top >> 6 & 0x030303)


def channels(pixels: Pixels) -> NDArray[np.uint8]:
    """Red, green and blue along a new last axis."""
    return np.stack([pixels >> 16, pixels >> 8, pixels], axis=-1).astype(np.uint8)
