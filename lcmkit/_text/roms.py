"""The font ROMs, from byte to character and back."""

from collections.abc import Mapping
from functools import cache
from typing import NamedTuple

from lcmkit._errors import unknown
from lcmkit._text.charts import CHARTS, UNNAMED
from lcmkit._text.lookalikes import half_width_kana, with_lookalikes


class Rom(NamedTuple):
    name: str
    characters: Mapping[int, str]
    """What each byte shows."""
    codes: Mapping[str, bytes]
    """The byte or bytes that show a character or its look-alike."""


@cache
def load_rom(name: str) -> Rom:
    if name not in CHARTS:
        raise unknown("ROM", name, CHARTS)
    characters = {
        code: char
        for first, row in CHARTS[name].items()
        for code, char in enumerate(row, first)
        if char != UNNAMED
    }
    own = {char: bytes([code]) for code, char in characters.items()}
    kana = {
        wide: b"".join(own[char] for char in narrow)
        for wide, narrow in half_width_kana().items()
        if all(char in own for char in narrow)
    }
    return Rom(name, characters, with_lookalikes(own | kana))
