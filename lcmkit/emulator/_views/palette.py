"""The colours of a monochrome glass, for the picture and the terminal alike."""

import re
from typing import NamedTuple

from lcmkit._errors import InputError

Rgb = tuple[int, int, int]

_WHITE = (255, 255, 255)
_DARK_INK, _LIGHT_INK = (16, 24, 28), (235, 242, 255)
_UNLIT = 0.55
"""How bright the glass is by room light alone."""


class Palette(NamedTuple):
    glass: Rgb
    ink: Rgb


def palette(glass: str, backlight: float, color: Rgb | None) -> Palette:
    if not re.fullmatch("#[0-9a-fA-F]{6}", glass):
        raise InputError(f"The glass colour must be written like '#9fc131', not {glass!r}.")
    red, green, blue = bytes.fromhex(glass[1:])
    lit = own = red, green, blue
    if color and any(color) and color != _WHITE:
        lit = mix(color, _WHITE, 0.3)
    # Dark glass, such as the common blue, is of the negative kind: its dots let the light through.
    negative = 0.3 * red + 0.59 * green + 0.11 * blue < 100
    unlit = mix((0, 0, 0), own, _UNLIT)
    ink = mix(own, _LIGHT_INK, 0.3 + 0.7 * backlight) if negative else _DARK_INK
    return Palette(mix(unlit, lit, backlight), ink)


def mix(start: Rgb, end: Rgb, share: float) -> Rgb:
    red, green, blue = (round(a + (b - a) * share) for a, b in zip(start, end, strict=True))
    return red, green, blue
