"""Checks of widgets' options. Each returns the value in the form that is kept."""

import math
import os
from collections.abc import Collection, Iterable, Mapping
from numbers import Number
from typing import Any, SupportsFloat

from lcmkit._drawing.theme import Color, rgb
from lcmkit._errors import InputError, unknown
from lcmkit._text.glyph import Glyph

FONTS = ("5x8", "sans", "bold")
MAX_SCALE = 16
NUMBER_ADVICE = 'Format a number first, with str(value) or f"{value:.1f}".'
_FONT_MARKS = (b"\0\1\0\0", b"OTTO", b"true", b"ttcf", b"wOFF", b"wOF2")


def keep(widget: object, **fields: object) -> None:
    """Set fields of a frozen widget that is still being made."""
    vars(widget).update(fields)


def choice(name: str, value: object, choices: Collection[str]) -> str:
    if not isinstance(value, str) or value.lower() not in choices:
        raise unknown(name, value, choices)
    return value.lower()


def flag(name: str, value: object) -> None:
    if not isinstance(value, bool):
        raise InputError(f"{name} must be true or false, not {value!r:.60}.")


def number(name: str, value: object, low: float = -1e300, high: float = 1e300) -> float:
    result = None if isinstance(value, bool) else reading(name, value)
    if result is None or not low <= result <= high:
        span = f"a number from {low:g} to {high:g}" if high < 1e300 else "a finite number"
        raise InputError(f"{name} must be {span}, not {result or value!r:.60}.")
    return result


def reading(name: str, value: object) -> float | None:
    """A measured value. NaN becomes None, which unlike NaN is equal to itself."""
    if value is None:
        return None
    if isinstance(value, (float, int, SupportsFloat)):  # The first two are quick to test.
        try:
            result = float(value)
        except OverflowError:
            return math.inf if value > 0 else -math.inf  # type: ignore[operator]
        except (TypeError, ValueError):
            pass
        else:
            return None if math.isnan(result) else result
    raise InputError(f"{name} must be a number, not {value!r:.60}.")


def text(name: str, value: object) -> str:
    if isinstance(value, str):
        return value
    if isinstance(value, Glyph):
        return f"{value}"
    advice = f" {NUMBER_ADVICE}" if isinstance(value, Number) else ""
    raise InputError(f"{name} must be a str, not {type(value).__name__}.{advice}")


def listed(name: str, value: object) -> tuple[Any, ...]:
    if isinstance(value, str | bytes | Mapping) or not isinstance(value, Iterable):
        raise InputError(f"{name} must be a list, not {type(value).__name__}.")
    return tuple(value)


def color(value: Color) -> Color:
    parts = rgb(value)
    return value.lower() if isinstance(value, str) else parts


def built_in_font(name: str | None) -> str | None:
    return name.lower() if name and name.lower() in FONTS else None


def font(value: object) -> str | None:
    if value is None:
        return None
    path = os.fspath(value) if isinstance(value, os.PathLike) else value
    if not isinstance(path, str):
        raise InputError(f"font must be a name or a path, not {type(value).__name__}.")
    if name := built_in_font(path):
        return name
    remedy = f"Give {', '.join(FONTS)} or the path of a .ttf or .otf file."
    try:
        if os.path.isfile(path):
            with open(path, "rb") as file:
                if file.read(4) in _FONT_MARKS:
                    return path
    except OSError as error:
        raise InputError(f"Cannot read the font {path!r:.200}: {error.strerror}.") from error
    raise InputError(f"{path!r:.200} is not a font file. {remedy}")
