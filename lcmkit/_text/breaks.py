"""Where a row may break in scripts that put no spaces between words."""

import unicodedata

from lcmkit._text.clusters import WORD_BREAK, is_wide

_NEVER_FIRST = "ぁぃぅぇぉっゃゅょゎゕゖァィゥェォッャュョヮヵヶー々〻ゝゞヽヾ〜～°℃"
_OPENING = ("Ps", "Pi", "Sc")
_LEADING_VOWELS = "เแโใไເແໂໃໄ"
"""In Thai and Lao these always start a syllable. Finding words would take a dictionary."""


def may_break(before: str, after: str) -> bool:
    if before == WORD_BREAK or after[0] in _LEADING_VOWELS:
        return unicodedata.category(before[0]) not in _OPENING
    if not (_breaks_anywhere(before) or _breaks_anywhere(after)):
        return False
    category = unicodedata.category(after[0])
    closes = after[0] in _NEVER_FIRST or (category[0] == "P" and category not in _OPENING)
    return not closes and unicodedata.category(before[0]) not in _OPENING


def _breaks_anywhere(cluster: str) -> bool:
    """Korean is as wide as Chinese and Japanese, but has spaces."""
    return is_wide(cluster) and not "\uac00" <= cluster < "\ud7a4"
