"""Text as graphic glass needs it: clusters, which keep the joiners and selectors that shape them.

A cluster is what a reader counts as one character, and is never split between fonts or rows.
"""

import re
import unicodedata
from collections.abc import Iterator

from lcmkit._text.glyph import GLYPH_PATTERN, Glyph, read_glyph
from lcmkit._text.shaping import ESCAPES, NO_BREAK_SPACE, NO_BREAK_SPACES, TAB_STOP, Letter

WORD_BREAK = "\u200b"
ISOLATES, END_OF_ISOLATE = ("\u2066", "\u2067", "\u2068"), "\u2069"
UNSEEN = ("\u200e", "\u200f", "\u061c", *ISOLATES, END_OF_ISOLATE, WORD_BREAK, "\u2060")
"""Clusters that take no room. The last two allow and forbid a break, and others set directions."""

_LONGEST = 16
_SELECTORS = "\u034f\u180b-\u180f\u200c\u200d\ufe00-\ufe0f\U000e0020-\U000e01ef"
_SELECTOR = re.compile(f"[{_SELECTORS}]")
_PICTOGRAPH = re.compile("[\u2190-\u2bff\U0001f000-\U0001faff]")
_COMPLEX = re.compile(
    "[\u0600-\u109f\u1700-\u1cff\ua800-\uabff\U00010a00-\U00011fff\U0001e900-\U0001e95f]"
)


def clusters(line: str, limit: int) -> list[Letter]:
    """The first clusters of one line, each in NFC."""
    if line.isascii() and line.isprintable():
        return list(line[:limit])
    found: list[Letter] = []
    for token in _tokens(re.sub(ESCAPES, "", line)):
        if isinstance(token, Glyph):
            found.append(token)
        elif token == "\t":
            column = len(found) - sum(map(found.count, UNSEEN))
            found.extend(" " * (TAB_STOP - column % TAB_STOP))
        elif (category := unicodedata.category(token[0])) == "Zs":
            found.append(NO_BREAK_SPACE if token[0] in NO_BREAK_SPACES else " ")
        elif token in UNSEEN or category not in ("Cc", "Cf", "Mn", "Mc", "Me"):
            found.append(unicodedata.normalize("NFC", token[:_LONGEST]))
        if len(found) > limit:
            break
    return found[:limit]


def _tokens(line: str) -> Iterator[Letter]:
    """Glyphs, and the graphemes of the text between them."""
    from lcmkit._text.segments import graphemes

    for at, part in enumerate(re.split(f"({GLYPH_PATTERN})", line)):
        if at % 2:
            yield read_glyph(part) or "?"
        else:
            yield from graphemes(re.sub("[\ud800-\udfff]", "?", part))


def bare(cluster: str) -> str:
    """Without its joiners and selectors, which a font need not have."""
    return cluster if len(cluster) == 1 else _SELECTOR.sub("", cluster)


def is_emoji(cluster: str) -> bool:
    """Whether it asks to be a picture in colour. ☀ does so only with U+FE0F."""
    if cluster.isascii() or "\ufe0e" in cluster:
        return False
    if "\ufe0f" in cluster or "\u20e3" in cluster:
        return not cluster[0].isalpha()
    has_tone_or_pair = len(bare(cluster)) > 1
    is_new = unicodedata.category(cluster[0]) == "Cn"
    return bool(_PICTOGRAPH.match(cluster)) and (is_wide(cluster) or has_tone_or_pair or is_new)


def is_wide(cluster: str) -> bool:
    return unicodedata.east_asian_width(cluster[0]) in "WF"


def is_complex(cluster: str) -> bool:
    """Whether its script joins, stacks or reorders, and so cannot be drawn letter by letter."""
    return bool(_COMPLEX.match(cluster))


def is_right_to_left(cluster: str) -> bool:
    return unicodedata.bidirectional(cluster[0]) in ("R", "AL")


def is_european(cluster: str) -> bool:
    """Latin, Greek, Cyrillic, or a sign that goes with them."""
    return cluster < "\u0530" or "\u1d00" <= cluster < "\u2e80" or "\ufb00" <= cluster < "\ufb10"


def script(cluster: str) -> str:
    """Such as `arabic`. Unicode starts a letter's name with its script."""
    return unicodedata.name(cluster[0], "").partition(" ")[0].lower()


def han_language(line: str) -> str:
    """A guess at the language whose forms the line's Han characters should take."""
    if re.search("[\u3041-\u30fa]", line):
        return "ja"
    if re.search("[\uac00-\ud7a3]", line):
        return "ko"
    han = "".join(re.findall("[\u3400-\u9fff]", line))
    for encoding, language in (("gb2312", "zh-Hans"), ("shift_jis", "ja")):
        if b"?" not in han.encode(encoding, "replace"):
            return language
    return "zh-Hant"
