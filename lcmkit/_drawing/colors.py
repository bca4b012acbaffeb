"""The colours by name."""

import re
from typing import TypeAlias

from lcmkit._errors import InputError, unknown

Rgb: TypeAlias = tuple[int, int, int]
Color: TypeAlias = str | Rgb


class _Background(tuple[int, int, int]):
    """Black on colour glass. Elsewhere it clears dots, which the colour black does not."""


BACKGROUND: Rgb = _Background((0, 0, 0))
PALETTE: dict[str, Rgb] = {
    "background": BACKGROUND,
    "surface": (26, 30, 38),
    "track": (52, 58, 72),
    "muted": (146, 156, 174),
    "text": (240, 243, 248),
    "accent": (64, 180, 255),
    "black": (0, 0, 0),
    "white": (255, 255, 255),
    "gray": (146, 156, 174),
    "red": (255, 92, 92),
    "orange": (255, 159, 64),
    "yellow": (255, 214, 72),
    "green": (72, 214, 132),
    "cyan": (64, 220, 224),
    "blue": (84, 140, 255),
    "purple": (176, 132, 255),
    "pink": (255, 120, 184),
}


def rgb(color: object) -> Rgb:
    """A name, `#rgb`, `#rrggbb` or three numbers, as three numbers."""
    match color:
        case str() if color.lower() in PALETTE:
            return PALETTE[color.lower()]
        case str() if re.fullmatch(r"#([0-9a-fA-F]{3}){1,2}", color):
            digits = color[1:] if len(color) == 7 else "".join(2 * digit for digit in color[1:])
            red, green, blue = bytes.fromhex(digits)
            return red, green, blue
        case str() if not color.startswith("#"):
            raise unknown("colour", color, PALETTE)
        case [int(red), int(green), int(blue)] if all(0 <= c <= 255 for c in (red, green, blue)):
            return red, green, blue
    raise InputError(
        f"{color!r:.60} is not a colour. Give a name, '#rrggbb' or three numbers from 0 to 255."
    )
