"""How a letter is shown: from the ROM, as a glyph, transliterated, or as a question mark."""

import unicodedata
from collections.abc import Callable
from functools import cached_property, lru_cache

from lcmkit._text.font import bitmap
from lcmkit._text.glyph import Dots, Glyph
from lcmkit._text.roms import Rom
from lcmkit._text.shaping import Letter, lines
from lcmkit._text.substitutes import equivalents, transliterations

Cells = tuple[int | Dots, ...]

_REMEMBERED = 1024


class Speller:
    """Spells for character glass. `unsendable` holds the codes that the link cannot carry."""

    def __init__(self, rom: Rom, unsendable: frozenset[int] = frozenset()) -> None:
        self._characters = {c: char for c, char in rom.characters.items() if c not in unsendable}
        self._codes: dict[Letter, tuple[int, ...]] = {
            char: tuple(codes) for char, codes in rom.codes.items() if unsendable.isdisjoint(codes)
        }
        self._unknown = self._codes.get("?") or (min(self._characters),)
        self._spellings = lru_cache(_REMEMBERED)(self._list_spellings)
        self._from_rom = lru_cache(_REMEMBERED)(self._nearest_in_rom)

    def spell(self, letter: Letter, allow_glyph: Callable[[bytes], bool]) -> Cells:
        """One cell or more. `allow_glyph` is asked about each bitmap that would need a slot.

        After a refusal it is asked about plainer forms, so that ή can share the slot of η.
        """
        if codes := self._codes.get(letter):
            return codes
        for cells in self._spellings(letter):
            if all(allow_glyph(cell.rows) for cell in cells if isinstance(cell, Dots)):
                return cells
        return self._from_rom(letter)

    def _list_spellings(self, letter: Letter) -> list[Cells]:
        if isinstance(letter, Glyph):
            return [(Dots(letter.rows, self._from_rom(letter)[0]),)]
        return [
            tuple(cell for char in text for cell in self._exactly(char))
            for text in (letter, *equivalents(letter))
            if all(char in self._codes or bitmap(char) for char in text)
        ]

    def _exactly(self, char: str) -> Cells:
        if codes := self._codes.get(char):
            return codes
        (rows,) = bitmaps(char)
        return (self._codes_by_shape.get(rows) or Dots(rows, self._from_rom(char)[0]),)

    def _nearest_in_rom(self, letter: Letter) -> tuple[int, ...]:
        if isinstance(letter, Glyph):
            (parts,) = lines(letter.fallback)
            return tuple(code for part in parts for code in self._from_rom(part)) or self._unknown
        for texts in (
            [letter],
            equivalents(letter),
            self._capital(letter),
            transliterations(letter),
        ):
            for text in texts:
                if all(char in self._codes for char in text):
                    return tuple(code for char in text for code in self._codes[char])
        return self._unknown

    def _capital(self, letter: str) -> list[str]:
        """A ROM with Cyrillic capitals only reads better in those than in Latin letters."""
        return [letter.upper()] if "а" <= letter <= "я" and "Ж" in self._codes else []

    @cached_property
    def _codes_by_shape(self) -> dict[bytes | None, int]:
        return {bitmap(char): code for code, char in self._characters.items()}


def harm(letter: Letter) -> int:
    """How much a reader loses if `letter` gets no glyph, from 1 (an accent) to 5 (a `Glyph`)."""
    if isinstance(letter, Glyph):
        return 5
    if unicodedata.normalize("NFKD", letter)[0].isascii() and not letter.isascii():
        return 1
    if unicodedata.name(letter[0], "").startswith("LATIN"):
        return 2
    is_bare_letter = unicodedata.normalize("NFD", letter).isalpha()
    return 4 if is_bare_letter else 3


@lru_cache(_REMEMBERED)
def bitmaps(letter: Letter) -> tuple[bytes, ...]:
    """Spells for pixel glass: one bitmap or more."""
    if isinstance(letter, Glyph):
        return (letter.rows,)
    for texts in ([letter], equivalents(letter), transliterations(letter)):
        for text in texts:
            shapes = tuple(filter(None, map(bitmap, text)))
            if len(shapes) == len(text):
                return shapes
    return bitmaps("?")
