"""A value at one moment, from what its source gave."""

import json
import math
import re
from numbers import Real
from typing import NamedTuple

from lcmkit._text.glyph import GLYPH_PATTERN
from lcmkit._text.shaping import split_lines
from lcmkit._values.definition import Definition, NoReadingError

MAX_LETTERS = 1000
_NUMBER = r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?"
_DECIMAL_COMMA = r"[-+]?\d+,\d{1,2}"  # 1,250 could mean either


class Reading(NamedTuple):
    text: str | None = None
    """None while it is missing."""
    number: float | None = None
    history: tuple[float | None, ...] = ()


def interpret(raw: object, definition: Definition) -> Reading:
    if definition.key and isinstance(raw, str | dict | list):
        raw = _pick(raw, definition.key)
    if isinstance(raw, bool):
        return Reading(json.dumps(raw), float(raw))
    if isinstance(raw, str):
        raw = re.sub(GLYPH_PATTERN, "?", " ".join(split_lines(raw.strip()[:MAX_LETTERS])))
    elif not isinstance(raw, Real):
        raise NoReadingError(
            "Its JSON has several parts. Name one with key." if raw else "It has been emptied."
        )
    number = _as_number(raw)
    is_worked_out = (definition.scale, definition.offset, definition.form) != (1, 0, None)
    if isinstance(raw, str) and not is_worked_out:
        if not raw or raw.lower().lstrip("+-") in ("nan", "inf"):
            raise NoReadingError(f"It reads {raw!r}.")
        return Reading(raw, number)
    number = math.nan if number is None else number * definition.scale + definition.offset
    if not math.isfinite(number):
        raise NoReadingError(f"{raw!r:.60} is not a number.")
    return Reading(definition.form(number) if definition.form else f"{number:z.12g}", number)


def _as_number(raw: str | Real) -> float | None:
    if isinstance(raw, str):
        raw = raw.replace("\N{MINUS SIGN}", "-")
        raw = raw.replace(",", ".") if re.fullmatch(_DECIMAL_COMMA, raw) else raw
        if not re.fullmatch(_NUMBER, raw):
            return None
    try:
        return number if math.isfinite(number := float(raw)) else None
    except OverflowError:
        return None


def _pick(document: object, key: str) -> object:
    """A key of JSON, or a path of them with dots between, in which a list's items count from 0."""
    try:
        found = json.loads(document) if isinstance(document, str) else document
    except (ValueError, RecursionError):
        raise NoReadingError(f"{document!r:.60} is not JSON.") from None
    for part in [key] if isinstance(found, dict) and key in found else key.split("."):
        if isinstance(found, list):
            found = {str(at): item for at, item in enumerate(found)}
        if not isinstance(found, dict) or part not in found:
            raise NoReadingError(f"Its JSON has no key {key}.")
        found = found[part]
    return found
