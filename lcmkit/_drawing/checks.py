"""Checks of widgets' options. Each returns the value in the form that is kept."""

import math
import os
import re
import sys
from collections.abc import Collection, Iterable, Mapping, Sequence
from functools import wraps
from numbers import Number
from typing import TYPE_CHECKING, Any, SupportsFloat, TypeAlias, TypeVar, Union, cast

from lcmkit._drawing.colors import Color, rgb
from lcmkit._errors import InputError, KeywordError, closest, unknown
from lcmkit._loading.libraries import explaining_imports
from lcmkit._text.glyph import Glyph

if TYPE_CHECKING:
    from PIL.ImageFont import FreeTypeFont, ImageFont

OneFont: TypeAlias = Union[str, "FreeTypeFont", "ImageFont"]
Fonts: TypeAlias = OneFont | Sequence[OneFont] | None
"""A font's name or path, a Pillow font, or several in the order in which they are asked."""

T = TypeVar("T")

FONTS = ("5x8", "sans", "bold", "monospace")
MAX_FONTS = 16
MAX_SCALE = 16
NUMBER_ADVICE = 'Format a number first, with str(value) or f"{value:.1f}".'
_FONT_MARKS = (b"\0\1\0\0", b"OTTO", b"true", b"ttcf", b"wOFF", b"wOF2")
_BITMAP_MARKS = (b"STAR", b"\1fcp", b"\x1f\x8b\x08")  # BDF, PCF, and PCF packed with gzip


def keep(widget: object, **fields: object) -> None:
    """Set fields of a frozen widget that is still being made."""
    vars(widget).update(fields)


def keywords(kind: type[T]) -> type[T]:
    """Have a class answer a wrong keyword with the nearest one that it takes."""
    init: Any = kind.__init__
    code = init.__code__
    known = code.co_varnames[1 : code.co_argcount + code.co_kwonlyargcount]

    @wraps(init)
    def checked(self: object, *arguments: object, **options: object) -> None:
        for name in options:
            if name not in known:
                raise KeywordError(str(unknown(f"{type(self).__name__} option", name, known)))
        init(self, *arguments, **options)

    kind.__init__ = checked  # type: ignore[method-assign]
    return kind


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


def size(value: object) -> float | None:
    return None if value is None else number("size", value, 4, 400)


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


def may_be_installed(name: str) -> bool:
    """Whether it could be a font's name, as it has no folder and no file's ending."""
    return not re.search(r"[/\\\0]|\.[A-Za-z]\w{1,4}$", name)


def font(value: object) -> Fonts:
    if value is None:
        return None
    if not isinstance(value, list | tuple):
        return _one_font(value)
    if not 0 < len(value) <= MAX_FONTS:
        raise InputError(f"A list of fonts holds 1 to {MAX_FONTS}, not {len(value)}.")
    return tuple(map(_one_font, value))


def is_installed(name: str) -> bool:
    if not may_be_installed(name):
        return False
    from lcmkit._drawing.fonts.installed import find_installed

    with explaining_imports():
        return find_installed(name) is not None


def font_advice(name: str) -> str:
    """What to give in place of a font that was not found."""
    if may_be_installed(name):
        from lcmkit._drawing.fonts.installed import installed_names

        names = {known.lower(): known for known in (*installed_names(), *FONTS)}
        if nearest := closest(name[:60].lower(), names, cutoff=0.75):
            return f"Did you mean {names[nearest[0]]}?"
    return f"Give {', '.join(FONTS)}, an installed font's name, or the path of a font file."


def _one_font(value: object) -> OneFont:
    pillow = sys.modules.get("PIL.ImageFont")  # Whoever has such a font has loaded it.
    if isinstance(value, (getattr(pillow, "FreeTypeFont", ()), getattr(pillow, "ImageFont", ()))):
        return cast(OneFont, value)
    path = os.fspath(value) if isinstance(value, os.PathLike) else value
    if not isinstance(path, str):
        raise InputError(
            f"font must be a name, a path or a Pillow font, not {type(value).__name__}."
        )
    if name := built_in_font(path):
        return name
    if is_installed(path):
        return path
    try:
        if os.path.isfile(path):
            with open(path, "rb") as file:
                if file.read(4).startswith(_FONT_MARKS + _BITMAP_MARKS):
                    return path
    except OSError as error:
        raise InputError(f"Cannot read the font {path!r:.200}: {error.strerror}.") from error
    kind = "a font file or an installed font" if may_be_installed(path) else "a font file"
    raise InputError(f"{path!r:.200} is not {kind}. {font_advice(path)}")


def language(value: object) -> str | None:
    if value is None:
        return None
    if isinstance(value, str) and re.fullmatch(r"[A-Za-z]{2,3}([-_][A-Za-z0-9]{2,8}){0,3}", value):
        return value.replace("_", "-")
    raise InputError(
        f"language must be a tag such as ja, ko, zh-Hans or zh-Hant, not {value!r:.60}."
    )
