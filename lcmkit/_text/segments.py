"""Where clusters end and rows may break, by Unicode's rules.

The library has no wheels for the ARMv6 of a Pi Zero or 1, so there the commonest rules stand in.
"""

import re
import unicodedata
from itertools import accumulate, pairwise

try:
    import unicode_segmentation_rs as library
except ImportError:
    library = None  # type: ignore[assignment]

_UNIT = re.compile("(?s)[\U0001f1e6-\U0001f1ff]{2}|.")  # a flag is a pair
# Besides marks: joiners, tags, skin tones, the Thai and Lao am, and the end of a Hangul syllable.
_TAIL = re.compile(
    "[\u200c\u200d\U000e0020-\U000e007f\U0001f3fb-\U0001f3ff\u0e33\u0eb3\u1160-\u11ff]"
)
_VIRAMA = 9  # its combining class


def graphemes(text: str) -> list[str]:
    if library:
        return library.graphemes(text, is_extended=True)
    found: list[str] = []
    for unit in _UNIT.findall(text):
        if found and _continues(found[-1], unit):
            found[-1] += unit
        else:
            found.append(unit)
    return found


def break_offsets(text: str) -> set[int]:
    """In bytes of UTF-8, as the library counts."""
    if library:
        return {offset for offset, _ in library.line_breaks(text)}
    offsets = accumulate(len(char.encode()) for char in text)
    return {at for at, pair in zip(offsets, pairwise(text), strict=False) if _may_part(*pair)}


def _continues(cluster: str, unit: str) -> bool:
    if unicodedata.category(cluster[0]) in ("Cc", "Cf"):
        return False
    if unicodedata.category(unit[0])[0] == "M" or _TAIL.match(unit):
        return True
    if cluster[-1] == "\u200d":
        return unicodedata.category(unit[0]) == "So"
    return unicodedata.combining(cluster[-1]) == _VIRAMA and unit.isalpha()


def _may_part(before: str, after: str) -> bool:
    if after == " " or unicodedata.category(after) in ("Pe", "Po"):
        return False
    is_wide = "W" in map(unicodedata.east_asian_width, (before, after)) or after >= "\U0001f1e6"
    is_open = unicodedata.category(before) == "Ps"
    return before in " \u200b" or (before == "-" and after.isalpha()) or (is_wide and not is_open)
