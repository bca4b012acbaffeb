"""What to write in place of a letter that cannot be shown."""

import unicodedata
from collections.abc import Iterator

from lcmkit._text.lookalikes import half_width_kana, with_lookalikes
from lcmkit._text.numbers import NumberSign

_LONGEST_TRANSLITERATION = 8
_STROKE = "\u0338"  # turns a sign's meaning round, as in ≠
_DOT_BELOW = "\u0323"  # a tone, which says less than the mark that makes the vowel
_NO_ACCENTS = ("Й", "й")  # without their mark they spell other words
_LOWEST_ACCENT_CLASS = 200  # below it are strokes, vowel signs and voicing marks
_ALEFS = str.maketrans(dict.fromkeys("اٱﺍﺎﭐﭑ", "a"))  # anyascii leaves them out

# Where anyascii has only a name, a word, or the very character that the ROM lacks. Best first.
_SIGNS = with_lookalikes(
    {
        sign: substitutes.split()
        for signs, substitutes in {
            "\\": "/",
            "{": "(",
            "}": ")",
            "|│¦": "| Ⅰ !",
            "~": "-",
            "°": "○ o",
            "•": "· *",
            "…": "...",
            "█▇▆▅■▓▒": "█ #",
            "▄▃▂▁": "_",
            "→▶": "→ ▶ >",
            "←◀": "← ◀ <",
            "↑▲": "↑ ▲ ^",
            "↓▼": "↓ ▼ v",
            "↔": "<>",
            "↕": "|",
            "●★☆♥♦♪♬☀❄🔔": "*",
            "✓": "√ v",
            "✗×": "x",
            "⚠⚡": "!",
            "⏸": "||",
            "☺": ":)",
            "☹": ":(",
        }.items()
        for sign in signs
    }
)


def equivalents(letter: str) -> Iterator[str]:
    """Plainer ways to write the same letter, best first: ｶﾞ for が, °C for ℃, ê and e for ế."""
    if isinstance(letter, NumberSign):
        yield from letter.substitutes
        return
    if narrow := half_width_kana().get(letter):
        yield narrow
        return
    plain = unicodedata.normalize("NFKC", letter)
    if plain != letter and len(plain) <= _LONGEST_TRANSLITERATION and not plain.startswith(" "):
        yield "".join(half_width_kana().get(char, char) for char in plain)
    if letter in _NO_ACCENTS:
        return
    base, *marks = list(unicodedata.normalize("NFD", letter))
    if marks and all(unicodedata.combining(mark) >= _LOWEST_ACCENT_CLASS for mark in marks):
        for mark in sorted(marks, key=lambda mark: mark == _DOT_BELOW):
            simpler = unicodedata.normalize("NFC", base + mark)
            if len(simpler) == 1 and simpler != letter:
                yield simpler
        yield base


def transliterations(letter: str) -> Iterator[str]:
    """Other characters that say the same, best first."""
    yield from _SIGNS.get(letter, ())
    if letter.isascii():
        return
    from anyascii import anyascii

    parts = unicodedata.normalize("NFD", letter)
    text = "!" + anyascii(parts[0]) if _STROKE in parts else anyascii(letter.translate(_ALEFS))
    is_emoji_name = len(text) > 2 and text[0] == text[-1] == ":"
    if 0 < len(text) <= _LONGEST_TRANSLITERATION and not is_emoji_name:
        yield text
