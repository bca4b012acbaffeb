"""Where a row may break: by Unicode's rules, with two changes for scripts that it leaves open."""

import re
from collections.abc import Sequence
from itertools import accumulate

from lcmkit._text.segments import break_offsets

_KOREAN = re.compile("[\uac00-\ud7a3]")
"""Unicode lets it break anywhere, but it has spaces."""
_LEADING_VOWEL = re.compile("[เแโใไເແໂໃໄ]")
"""In Thai and Lao these always start a syllable. Finding words would take a dictionary."""


def row_starts(letters: Sequence[str]) -> list[int]:
    """The places of the letters that may start a row, in order."""
    allowed = break_offsets("".join(letters))
    offsets = accumulate(len(letter.encode()) for letter in letters)
    return [
        at
        for at, offset in zip(range(1, len(letters)), offsets, strict=False)
        if _may_break(letters[at - 1], letters[at], offset in allowed)
    ]


def _may_break(before: str, after: str, by_unicode: bool) -> bool:
    if _KOREAN.match(after):
        return by_unicode and not before[-1].isalnum()
    if _KOREAN.fullmatch(before):
        return by_unicode and not after[0].isalnum()
    return by_unicode or bool(_LEADING_VOWEL.match(after) and "\u0e00" < before < "\u0f00")
