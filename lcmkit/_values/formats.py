"""Python's format specs, with no way to reach anything but the value, or to cut a number."""

import re
from functools import lru_cache
from typing import NamedTuple

from lcmkit._errors import InputError
from lcmkit._values.reading import Reading

MISSING = "--"
_WIDEST = 200
_SPEC = re.compile(
    r"(?s)(?:(?P<fill>.)?(?P<align>[<>=^]))?(?P<flags>[-+ ]?z?#?0?)(?P<width>\d{0,3})"
    r"(?P<grouping>[,_]?)(?:\.(?P<precision>\d{1,3}))?(?P<kind>[bdoxXeEfFgGn%s]?)"
)


class Format(NamedTuple):
    spec: str
    kind: str
    padding: str
    """The part of the spec that `--` obeys too."""
    needs_a_number: bool
    has_precision: bool

    def write(self, reading: Reading) -> str:
        text, number, _ = reading
        if text is None or (number is None and self.needs_a_number):
            return format(MISSING, self.padding)
        if number is None:
            return format(text, self.spec)
        if self.kind == "s" or not (self.needs_a_number or self.has_precision):
            return format(text, self.padding)
        is_whole = self.kind in tuple("bdoxX") or (
            not (self.kind or self.has_precision or "z" in self.spec) and float(number).is_integer()
        )
        written = format(round(number) if is_whole else float(number), self.spec)
        is_minus_zero = number < 0 and not re.search("[1-9]", written)
        return format(0.0, self.spec) if is_minus_zero and not is_whole else written


@lru_cache(maxsize=1024)
def parse_format(spec: str) -> Format:
    parts = _SPEC.fullmatch(spec)
    if not parts or not _python_takes(spec, parts["kind"]):
        raise InputError(f"{spec!r:.60} is not a format. Give one of Python's, such as .1f or >5.")
    if max(int(parts[name] or 0) for name in ("width", "precision")) > _WIDEST:
        raise InputError(f"A format's width and precision are {_WIDEST} at most.")
    fill, align, kind = parts["fill"] or " ", parts["align"], parts["kind"]
    is_numeric = bool(kind.strip("s") or parts["flags"] or parts["grouping"] or align == "=")
    if align in (None, "="):
        fill, align = " ", "<" if kind == "s" else ">"
    return Format(
        spec, kind, f"{fill}{align}{parts['width']}", is_numeric, bool(parts["precision"])
    )


def _python_takes(spec: str, kind: str) -> bool:
    try:
        format("" if kind == "s" else 0 if kind in tuple("bdoxX") else 0.0, spec)
    except ValueError:
        return False
    return True
