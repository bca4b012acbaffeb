"""A user's own character, and how it travels inside a `str`."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import islice
from numbers import Integral
from typing import NamedTuple

from lcmkit._errors import InputError
from lcmkit._text.font import HEIGHT, WIDTH, bitmap, row_bits

_LONGEST_ART = 4096
_LONGEST_FALLBACK = 4
_ROM_CODES = range(0x10, 0x100)  # those below are the glyph slots
_IN_ROM = 0xFF  # in text, this and a code stand in place of the rows

# In text, a glyph is its rows and its fallback, a private-use character for each byte, between
# two markers. The text holds all of it, so there is no registry to grow or run out.
_BYTES, _START, _END = 0x10FE00, "\U0010ff00", "\U0010ff01"
_BYTE = f"[{chr(_BYTES)}-{chr(_BYTES + 0xFF)}]"
GLYPH_PATTERN = f"{_START}{_BYTE}*{_END}?|{_BYTE}+{_END}?"
"""Matches a glyph in text, or what is left of one that was cut."""

_TO_ART = str.maketrans("10", "#.")


@dataclass(frozen=True, init=False, repr=False)
class Glyph:
    """A character of your own, drawn with `#` and `.` in up to 5 columns and 8 rows.

    `art` may also be a number for each row, as glyph editors give them. Smaller art sits at the
    top left of the cell. Put a glyph in text with an f-string or `+`.
    `fallback`, of up to four characters, is shown when the module has no glyph slot left.
    """

    rows: bytes
    """Eight rows, bit 4 leftmost."""
    fallback: str

    def __init__(self, art: str | Sequence[int], fallback: str = "?") -> None:
        if not (
            isinstance(fallback, str)
            and 0 < len(fallback) <= _LONGEST_FALLBACK
            and fallback.isprintable()
        ):
            raise InputError(
                f"A glyph's fallback must be 1 to {_LONGEST_FALLBACK} printable characters, "
                f"not {fallback!r:.40}."
            )
        object.__setattr__(
            self, "rows", _parse(art) if isinstance(art, str) else _from_numbers(art)
        )
        object.__setattr__(self, "fallback", fallback)

    @staticmethod
    def from_rom(code: int, fallback: str | None = None) -> "Glyph":
        """Whatever a character module's ROM has at `code`, from 16 to 255. It takes no slot.

        `fallback` is shown on graphic glass, and where a backpack cannot be sent the code. By
        default it is the character that ROM 0A has there.
        """
        return RomGlyph(code, fallback)

    def _shape(self) -> bytes:
        return self.rows

    def __str__(self) -> str:
        payload = self._shape() + self.fallback.encode()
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


@dataclass(frozen=True, init=False, repr=False)
class RomGlyph(Glyph):
    """A ROM code. Its rows are those of its fallback."""

    code: int

    def __init__(self, code: int, fallback: str | None) -> None:
        from lcmkit._text.roms import load_rom

        if not _is_in(code, _ROM_CODES):
            raise InputError(
                f"A ROM code is a whole number from 16 to 255, not {code!r:.40}. "
                "Those below are glyph slots: draw a Glyph, and it is given one."
            )
        if fallback is None:
            fallback = load_rom("0A").characters.get(code, "?").replace("ﾟ", "°")
        super().__init__([0], fallback)
        object.__setattr__(self, "rows", bitmap(fallback) or bitmap("?"))
        object.__setattr__(self, "code", int(code))

    def _shape(self) -> bytes:
        return bytes([_IN_ROM, self.code])

    def __repr__(self) -> str:
        return f"Glyph.from_rom(0x{self.code:02X}, fallback={self.fallback!r})"


@lru_cache(maxsize=256)
def read_glyph(match: str) -> Glyph | None:
    """The glyph in a match of `GLYPH_PATTERN`, or None if it is damaged."""
    if not (match.startswith(_START) and match.endswith(_END)):
        return None
    payload = bytes(ord(char) - _BYTES for char in match[1:-1])
    try:
        if len(payload) > 1 and payload[0] == _IN_ROM:
            return RomGlyph(payload[1], payload[2:].decode())
        return Glyph(_art(payload[:HEIGHT]), payload[HEIGHT:].decode())
    except ValueError:
        return None


def _art(rows: bytes) -> str:
    return "\n".join(f"{row:0{WIDTH}b}" for row in rows).translate(_TO_ART)


def _is_in(value: object, allowed: range) -> bool:
    return isinstance(value, Integral) and not isinstance(value, bool) and int(value) in allowed


def _from_numbers(art: Sequence[int]) -> bytes:
    advice = f"Give up to {HEIGHT} numbers from 0 to 31, one for each row."
    if not isinstance(art, Iterable) or isinstance(art, set | dict):
        raise InputError(
            f"A glyph's art must be a str or a list, not {type(art).__name__}. {advice}"
        )
    rows = list(islice(art, HEIGHT + 1))
    if not 0 < len(rows) <= HEIGHT:
        raise InputError(f"The glyph has {'too many' if rows else 'no'} rows. {advice}")
    for number, row in enumerate(rows, 1):
        if not _is_in(row, range(1 << WIDTH)):
            raise InputError(f"Row {number} of the glyph is {row!r:.40}. {advice}")
    return bytes(rows).ljust(HEIGHT, b"\0")


def _parse(art: str) -> bytes:
    advice = f"Draw up to {HEIGHT} rows of up to {WIDTH} dots, with '#' for on and '.' for off."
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
