"""Checks of plain arguments."""

import math
import os
import re
from numbers import Integral, Real
from typing import Any

from lcmkit._errors import InputError, unknown

# Pure, unlike a TFT theme's tints, because they drive three LEDs.
_LIGHTS = {
    "white": (255, 255, 255),
    "red": (255, 0, 0),
    "orange": (255, 96, 0),
    "yellow": (255, 255, 0),
    "green": (0, 255, 0),
    "cyan": (0, 255, 255),
    "blue": (0, 0, 255),
    "purple": (160, 0, 255),
    "pink": (255, 0, 160),
}


def flag(name: str, value: Any) -> bool:
    if value not in (True, False):  # "off" would count as true
        raise InputError(f"{name} must be True or False, not {value!r}.")
    return bool(value)


def whole(name: str, value: Any) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral):
        raise InputError(f"{name} must be a whole number, not {value!r}.")
    return int(value)


def fraction(name: str, value: Any) -> float:
    if not isinstance(value, Real) or not 0 <= float(value) <= 1:
        raise InputError(f"{name} must be a number from 0 to 1, not {value!r}.")
    return float(value)


def duration(name: str, value: Any) -> float:
    """None is for ever."""
    if value is None:
        return math.inf
    if isinstance(value, bool) or not isinstance(value, Real) or not float(value) > 0:
        raise InputError(f"{name} must be a number of seconds above 0, or None, not {value!r}.")
    return float(value)


def light_color(value: Any) -> tuple[int, int, int]:
    match value:
        case str() if value.lower() in _LIGHTS:
            return _LIGHTS[value.lower()]
        case str() if re.fullmatch("#[0-9a-fA-F]{6}", value):
            return light_color(tuple(bytes.fromhex(value[1:])))
        case str() if not value.startswith("#"):
            raise unknown("backlight colour", value, _LIGHTS)
        case [Integral(), Integral(), Integral()] if all(0 <= part <= 255 for part in value):
            return int(value[0]), int(value[1]), int(value[2])
    raise InputError(
        f"{value!r:.60} is no backlight colour. Give a name, '#rrggbb' or (r, g, b) from 0 to 255."
    )


def check_writable(path: str | os.PathLike[str]) -> str:
    """Refuse an output file before any device is touched."""
    path = os.fspath(path)
    if os.path.isdir(path) or not os.path.isdir(os.path.dirname(path) or "."):
        raise InputError(f"Cannot write {path}. Name a file in a folder that exists.")
    return path
