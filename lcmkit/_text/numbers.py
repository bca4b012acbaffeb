"""Signs that touch a number, where their usual substitutes would change it: 1½ is not 11/2."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from typing import Self

from lcmkit._text.glyph import Glyph

# A line is searched as a string with one of these marks for each letter.
_KINDS = {
    **dict.fromkeys("⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻", "^"),
    **dict.fromkeys("₀₁₂₃₄₅₆₇₈₉₊₋", "_"),
    **dict.fromkeys("~∼˜〜～≈≃", "~"),
    **dict.fromkeys("-+−.,", "-"),
    **dict.fromkeys("‰Ω", "u"),
    "⁄": "/",
    " ": " ",
}
_CATEGORIES = {"Nd": "0", "No": "n", "Sc": "$"}
_FIRST_SYMBOL = "\u2100"  # Those before it, such as °, are safe and spare the import of anyascii.
_UNITS = {"‰": " o/oo", "Ω": "ohm"}
_RISKY = (
    r"\^+|_+|n"  # an exponent, an index, or a number in one character, such as ½ or ①
    r"|(?<=0)[us]|s(?=0)"  # a unit, or a symbol that may be transliterated as a digit or a dash
    r"|(?<!0)~(?= ?[-$]?[0n])"  # between two numbers it is a range, as a dash is
)


class NumberSign(str):
    """A sign with its own substitutes. It differs from the bare sign, which caches rely on."""

    substitutes: tuple[str, ...]
    run: str
    """The signs that are substituted together or not at all, such as those of one exponent."""

    def __new__(cls, sign: str, substitutes: tuple[str, ...], run: str) -> Self:
        self = super().__new__(cls, sign)
        self.substitutes, self.run = substitutes, run
        return self

    def __eq__(self, other: object) -> bool:
        return type(other) is NumberSign and (str(self), vars(self)) == (str(other), vars(other))

    def __ne__(self, other: object) -> bool:
        return not self == other

    __hash__ = str.__hash__


def with_numbers(letters: Sequence[str | Glyph]) -> list[str | Glyph]:
    """The same letters, with each sign that could change a number as a `NumberSign`."""
    marked = list(letters)
    kinds = "".join(map(_kind, letters))
    for match in re.finditer(_RISKY, kinds):
        start, end = match.span()
        run = "".join(map(str, letters[start:end]))
        options = _substitutes(run, match[0][0], kinds[start - 1 : start], kinds[end : end + 1])
        for at, substitutes in enumerate(options, start):
            marked[at] = NumberSign(str(letters[at]), substitutes, run)
    return marked


def _substitutes(run: str, kind: str, before: str, after: str) -> Iterator[tuple[str, ...]]:
    """For each sign of the run, best first. Nothing, if the usual ones will do."""
    if kind == "~":
        yield "~", "ca" if after == " " else "ca "
    elif kind == "u":
        yield (_UNITS[run],)
    elif kind == "s":
        from anyascii import anyascii

        text = anyascii(run)
        if (before == "0" and text[:1].isdigit()) or (after == "0" and text[-1:].isdigit()):
            yield (f"({text})",)
        elif after == "0" and text in ("-", ".", ","):
            yield ("?",)
    elif before in ("0", "n", "^", "_") or after == "0":
        from anyascii import anyascii

        texts = [anyascii(sign) or "?" for sign in run]
        if before in ("0", "n", "^", "_"):
            texts[0] = (" " if kind == "n" or after == "/" else kind) + texts[0]
        if after == "0":
            texts[-1] += " "
        yield from zip(texts)


def _kind(letter: str | Glyph) -> str:
    if isinstance(letter, Glyph) or len(letter) > 1:
        return "?"
    if len(getattr(letter, "word", letter)) > 1:
        return "?"
    category = unicodedata.category(letter)
    is_symbol = category in ("Sm", "So", "Nl") and letter >= _FIRST_SYMBOL
    return _KINDS.get(letter) or _CATEGORIES.get(category, "s" if is_symbol else "?")
