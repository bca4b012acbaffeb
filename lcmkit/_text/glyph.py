"""A user's own character, and how it travels inside a `str`."""

from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

from lcmkit._errors import InputError

WIDTH, HEIGHT = 5, 8
_LONGEST_ART = 4096
_LONGEST_FALLBACK = 4

# In text, a glyph is its rows and its fallback, a private-use character for each byte, between
# two markers. The text holds all of it, so there is no registry to grow or run out.
_BYTES, _START, _END = 0x10FE00, "\U0010ff00", "\U0010ff01"
_BYTE = f"[{chr(_BYTES)}-{chr(_BYTES + 0xFF)}]"
GLYPH_PATTERN = f"{_START}{_BYTE}*{_END}?|{_BYTE}+{_END}?"
"""Matches a glyph in text, or what is left of one that was cut."""

_TO_BITS = str.maketrans("#.", "10")
_TO_ART = str.maketrans("10", "#.")


@dataclass(frozen=True, init=False, repr=False)
class Glyph:
    """A character of your own, drawn with `#` and `.` in up to 5 columns and 8 rows.

    Smaller art sits at the top left of the cell. Put a glyph in text with an f-string or `+`.
    `fallback`, of up to four characters, is shown when the module has no glyph slot left.
    """

    rows: bytes
    """Eight rows, bit 4 leftmost."""
    fallback: str

    def __init__(self, art: str, fallback: str = "?") -> None:
        if not (
            isinstance(fallback, str)
            and 0 < len(fallback) <= _LONGEST_FALLBACK
            and fallback.isprintable()
        ):
            raise InputError(
                f"A glyph's fallback must be 1 to {_LONGEST_FALLBACK} printable characters, "
                f"not {fallback!r:.40}."
            )
        object.__setattr__(self, "rows", _parse(art))
        object.__setattr__(self, "fallback", fallback)

    def __str__(self) -> str:
        payload = self.rows + self.fallback.encode()
        return _START + "".join(chr(_BYTES + byte) for byte in payload) + _END

    def __format__(self, spec: str) -> str:
        """Pads as the one cell that it takes."""
        return format(_START, spec).replace(_START, str(self))

    def __add__(self, other: "str | Glyph") -> str:
        return f"{self}{other}" if isinstance(other, str | Glyph) else NotImplemented

    def __radd__(self, other: str) -> str:
        return f"{other}{self}" if isinstance(other, str) else NotImplemented

    def __repr__(self) -> str:
        return f"Glyph({_art(self.rows)!r}, fallback={self.fallback!r})"


@lru_cache(maxsize=256)
def read_glyph(match: str) -> Glyph | None:
    """The glyph in a match of `GLYPH_PATTERN`, or None if it is damaged."""
    if not (match.startswith(_START) and match.endswith(_END)):
        return None
    payload = bytes(ord(char) - _BYTES for char in match[1:-1])
    try:
        return Glyph(_art(payload[:HEIGHT]), payload[HEIGHT:].decode())
    except ValueError:
        return None


def row_bits(row: str) -> int:
    return int(row.ljust(WIDTH, ".").translate(_TO_BITS), 2)


def _art(rows: bytes) -> str:
    return "\n".join(f"{row:0{WIDTH}b}" for row in rows).translate(_TO_ART)


def _parse(art: str) -> bytes:
    advice = f"Draw up to {HEIGHT} rows of up to {WIDTH} dots, with '#' for on and '.' for off."
    if not isinstance(art, str):
        raise InputError(f"A glyph's art must be a str, not {type(art).__name__}. {advice}")
    if len(art) > _LONGEST_ART:
        raise InputError(f"The glyph's art is {len(art)} characters long. {advice}")
    rows = [row.strip() for row in art.strip().splitlines()]
    if not 0 < len(rows) <= HEIGHT:
        raise InputError(f"The glyph has {len(rows)} rows. {advice}")
    for number, row in enumerate(rows, 1):
        if stray := row.strip("#."):
            raise InputError(f"Row {number} of the glyph has {stray[0]!r} in it. {advice}")
        if len(row) > WIDTH:
            raise InputError(f"Row {number} of the glyph is {len(row)} dots wide. {advice}")
        if len(row) != len(rows[0]):
            raise InputError(
                f"Row {number} of the glyph is {len(row)} wide and row 1 is {len(rows[0])}. "
                "Fill the rows to one width with '.'."
            )
    return bytes(map(row_bits, rows)).ljust(HEIGHT, b"\0")


class Dots(NamedTuple):
    """A cell that needs a glyph slot."""

    rows: bytes
    """Eight rows, bit 4 leftmost."""
    fallback: int
    """The ROM code that comes nearest."""
