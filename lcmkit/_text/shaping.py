"""Text as a reader sees it: rows of letters, with all that is invisible gone."""

import re
import sys
import unicodedata
from collections.abc import Iterator
from itertools import islice
from typing import TypeAlias

from lcmkit._text.glyph import GLYPH_PATTERN, Glyph, read_glyph
from lcmkit._text.numbers import with_numbers
from lcmkit._text.words import with_words

Letter: TypeAlias = str | Glyph
"""One character as a reader counts them. A `str` is in NFC: a base and any marks on it."""

NO_BREAK_SPACE = "\u00a0"
NO_BREAK_SPACES = (NO_BREAK_SPACE, "\u2007", "\u202f")
TAB_STOP = 4
_LONGEST_LETTER = 8
# With `max_letters`, this many code points of a line are read, for each letter and besides.
_READ_PER_LETTER, _READ_BESIDES = 64, 4096

# The patterns other than the first are compiled on first use, which plain ASCII never reaches.
_LINE_END = re.compile("[\n\r\v\f\x85\u2028\u2029](?:(?<=\r)\r?\n|(?<=\n)\r)?")
_EMOJI = "\u2190-\u2bff\U0001f000-\U0001faff"
ESCAPES = (
    r"(?:\x1b\[|\x9b)[0-?]*[ -/]*[@-~]?"  # colours and cursor moves
    r"|\x1b[\]PX^_][^\x07\x1b\x9c]*(?:\x1b\\)?"  # window titles and links
    r"|\x1b(?:[#%()*+][0-~]|[78=>DEHMc])"  # character sets, keypad modes and reset
)
_UNSEEN = (
    f"{ESCAPES}"
    f"|(?<=[{_EMOJI}\ufe0f])(?:\u200d[{_EMOJI}]|[\U0001f3fb-\U0001f3ff])"  # all but the first emoji
    "|[\u034f\u180b-\u180f\u20e3\ufe00-\ufe0f\U000e0100-\U000e01ef]"  # selectors and the keycap
)
_FLAG = "[\U0001f1e6-\U0001f1ff]{2}"
_TOKEN = f"(?s)(?P<glyph>{GLYPH_PATTERN})|{_FLAG}|."


class _Tie(str):
    """A space in all but this: no row breaks at it."""

    source = (NO_BREAK_SPACE,)


def lines(
    text: str, max_lines: int | None = None, max_letters: int | None = None
) -> list[list[Letter]]:
    """The first `max_lines` lines of `text`, each cut to `max_letters`.

    As with `str.splitlines`, a final line end adds no line, and an empty text has none.
    """
    limit = sys.maxsize if max_letters is None else max_letters
    return [_letters(line, limit) for line in line_starts(text, max_lines, limit)]


def line_starts(text: str, max_lines: int | None, max_letters: int) -> Iterator[str]:
    """Of each of the first lines, enough to hold that many letters."""
    return islice(_split(text, max_letters * _READ_PER_LETTER + _READ_BESIDES), max_lines)


def split_lines(text: str) -> list[str]:
    """As `str.splitlines`, with the line ends that `lines` knows."""
    return list(_split(text, sys.maxsize))


def _split(text: str, reach: int) -> Iterator[str]:
    """The start of each line. The rest of a long one is searched only if the next is asked for."""
    start = 0
    while start < len(text):
        stop = min(start + reach, len(text))
        end = _LINE_END.search(text, start, stop)
        stop = end.start() if end else stop
        yield text[start:stop]
        end = _LINE_END.search(text, stop)
        start = end.end() if end else len(text)


def _letters(line: str, limit: int) -> list[Letter]:
    if line.isascii() and line.isprintable() and "~" not in line:
        return list(line[:limit])
    letters: list[Letter] = []
    for match in re.finditer(_TOKEN, re.sub(_UNSEEN, "", line)):
        token = match[0]
        category = unicodedata.category(token[0])
        if match["glyph"]:
            letters.append(read_glyph(token) or "?")
        elif token == "\t":
            letters.extend(" " * (TAB_STOP - len(letters) % TAB_STOP))
        elif category == "Zs":
            letters.append(_Tie(" ") if token in NO_BREAK_SPACES else " ")
        elif category in ("Cs", "Co"):
            letters.append("?")
        elif category[0] == "M" or (letters and _continues_hangul(token)):
            if letters and isinstance(base := letters[-1], str) and len(base) < _LONGEST_LETTER:
                letters[-1] = unicodedata.normalize("NFC", base + token)
        elif category not in ("Cc", "Cf"):
            letters.append(unicodedata.normalize("NFC", token))
        if len(letters) > limit:
            break
    return with_numbers(with_words(letters[:limit]))


def _continues_hangul(char: str) -> bool:
    return "\u1160" <= char <= "\u11ff"
