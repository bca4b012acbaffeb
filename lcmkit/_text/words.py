"""Cyrillic and Greek words, which are transliterated whole or not at all.

Half a transliteration spells another word, since a letter that keeps its shape may look like a
Latin one of another sound.
"""

import re
from collections.abc import Iterator, Sequence
from typing import Self

from lcmkit._text.glyph import Glyph
from lcmkit._text.substitutes import transliterations

_APOSTROPHES = ("'", "’", "ʼ")


class WordLetter(str):
    """A letter that still knows its word when a line is wrapped, cut or scrolled."""

    word: str

    def __new__(cls, letter: str, word: str) -> Self:
        self = super().__new__(cls, letter)
        self.word = word
        return self

    def by_sound(self) -> str:
        latin = next(transliterations(self), "?")
        return latin.upper() if self.isupper() and self.word[1:].isupper() else latin


def with_words(letters: Sequence[str | Glyph]) -> list[str | Glyph]:
    """The same letters, with those of Cyrillic and Greek words as `WordLetter`."""
    marked = list(letters)
    for places in _words(letters):
        word = "".join(str(letters[at]) for at in places)
        for at in places:
            marked[at] = WordLetter(str(letters[at]), word)
    return marked


def _words(letters: Sequence[str | Glyph]) -> Iterator[list[int]]:
    """Where each word's letters are. An apostrophe does not end a word."""
    kinds = "".join(map(_kind, letters))
    for match in re.finditer("w+(?:'w+)*", kinds):
        yield [at for at in range(*match.span()) if kinds[at] == "w"]


def _kind(letter: str | Glyph) -> str:
    if letter in _APOSTROPHES:
        return "'"
    if isinstance(letter, Glyph) or not letter[0].isalpha():
        return " "
    return "w" if "\u0370" <= letter < "\u0530" or "\u1f00" <= letter < "\u2000" else " "
