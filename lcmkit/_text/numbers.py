"""Signs that touch a number, where their usual substitutes would change it: 1½ is not 11/2."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from typing import Self

from lcmkit._text.glyph import Glyph

_KINDS = {
    **dict.fromkeys("⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻", "^"),
    **dict.fromkeys("₀₁₂₃₄₅₆₇₈₉₊₋", "_"),
    **dict.fromkeys("~∼˜〜～≈≃", "~"),
    **dict.fromkeys("-+−.,", "-"),
    **dict.fromkeys("‰Ω", "u"),
    "⁄": "/",
    " ": " ",
}
_UNITS = {"‰": " o/oo", "Ω": "ohm"}
_RISKY = (
    r"\^+|_+|n"  # an exponent, an index, or a number in one character, such as ½ or ①
    r"|(?<=0)u"
    r"|(?<!0)~(?= ?[-$]?[0n])"  # between two numbers it is a range, as a dash is
)


class NumberSign(str):
    """A sign with substitutes of its own. It is not equal to the bare sign, so caches tell them."""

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
    return _KINDS.get(letter) or {"Nd": "0", "No": "n", "Sc": "$"}.get(category, "?")
