"""Text as graphic glass needs it: clusters, which keep the joiners and selectors that shape them.

A cluster is what a reader counts as one character, and is never split between fonts or rows.
"""

import re
import unicodedata

from lcmkit._text.glyph import GLYPH_PATTERN, read_glyph
from lcmkit._text.shaping import ESCAPES, TAB_STOP, Letter

WORD_BREAK = "\u200b"
UNSEEN = ("\u200e", "\u200f", "\u061c", WORD_BREAK)
"""Clusters that take no room: three that set the direction, and one that lets a row break."""

_LONGEST = 16
_JOINER = "\u200d"
_VIRAMAS = "\u094d\u09cd\u0acd\u0b4d\u0c4d\u0d4d\u1039\u17d2"  # these tie on the next consonant
_TOKEN = re.compile(f"(?s)(?P<glyph>{GLYPH_PATTERN})|[\U0001f1e6-\U0001f1ff]{{2}}|.")
_SELECTORS = "\u034f\u180b-\u180f\u200c\u200d\ufe00-\ufe0f\U000e0020-\U000e01ef"
_SELECTOR = re.compile(f"[{_SELECTORS}]")
# Besides marks: the Thai and Lao vowel am, the later parts of a Hangul syllable, and skin tones.
_TAIL = re.compile(f"[{_SELECTORS}\u0e33\u0eb3\u1160-\u11ff\U0001f3fb-\U0001f3ff]")
_PICTOGRAPH = re.compile("[\u2190-\u2bff\U0001f000-\U0001faff]")
_COMPLEX = re.compile(
    "[\u0600-\u109f\u1700-\u1cff\ua800-\uabff\U00010a00-\U00011fff\U0001e900-\U0001e95f]"
)


def clusters(line: str, limit: int) -> list[Letter]:
    """The first clusters of one line, each in NFC."""
    if line.isascii() and line.isprintable():
        return list(line[:limit])
    found: list[Letter] = []
    for match in _TOKEN.finditer(re.sub(ESCAPES, "", line)):
        token, category = match[0], unicodedata.category(match[0][0])
        last = found[-1] if found and isinstance(found[-1], str) else ""
        if match["glyph"]:
            found.append(read_glyph(token) or "?")
        elif token == "\t":
            column = len(found) - sum(map(found.count, UNSEEN))
            found.extend(" " * (TAB_STOP - column % TAB_STOP))
        elif category == "Zs":
            found.append(" ")
        elif category == "Cs":
            found.append("?")
        elif 0 < len(last) < _LONGEST and last not in UNSEEN and _continues(last, token):
            found[-1] = unicodedata.normalize("NFC", last + token)
        elif token in UNSEEN or category not in ("Cc", "Cf", "Mn", "Mc", "Me"):
            found.append(unicodedata.normalize("NFC", token))
        if len(found) > limit:
            break
    return found[:limit]


def _continues(cluster: str, token: str) -> bool:
    if unicodedata.category(token[0])[0] == "M" or _TAIL.match(token):
        return True
    if cluster[-1] == _JOINER and _PICTOGRAPH.match(cluster):
        return bool(_PICTOGRAPH.match(token))
    tie = cluster.rstrip(_JOINER)[-1]
    return tie in _VIRAMAS and token.isalpha() and ord(token) >> 7 == ord(tie) >> 7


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
