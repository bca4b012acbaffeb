"""How a letter is shown: from the ROM, as a glyph, transliterated, or as a question mark."""

import unicodedata
from collections.abc import Callable
from functools import cached_property, lru_cache

from lcmkit._text.font import bitmap
from lcmkit._text.glyph import Dots, Glyph, RomGlyph
from lcmkit._text.numbers import NumberSign
from lcmkit._text.roms import Rom
from lcmkit._text.shaping import Letter, lines
from lcmkit._text.substitutes import equivalents, transliterations
from lcmkit._text.words import WordLetter

Cells = tuple[int | Dots, ...]

_REMEMBERED = 1024
WORD_HARM = 4


class Speller:
    """Spells for character glass. `unsendable` holds the codes that the link cannot carry."""

    def __init__(self, rom: Rom, unsendable: frozenset[int] = frozenset()) -> None:
        self._rom, self._unsendable = rom, unsendable
        self._characters = {c: char for c, char in rom.characters.items() if c not in unsendable}
        self._codes: dict[Letter, tuple[int, ...]] = {
            char: tuple(codes) for char, codes in rom.codes.items() if unsendable.isdisjoint(codes)
        }
        self._unknown = self._codes.get("?") or (min(self._characters),)
        self._spellings = lru_cache(_REMEMBERED)(self._list_spellings)
        self._from_rom = lru_cache(_REMEMBERED)(self._nearest_in_rom)
        self.glyphs_of_word = lru_cache(_REMEMBERED)(self._fewest_glyphs)
        self._in_capitals = lru_cache(_REMEMBERED)(self._has_capitals)

    def spell(self, letter: Letter, allow_glyph: Callable[[bytes], bool]) -> Cells:
        """One cell or more. `allow_glyph` is asked about each bitmap that would need a slot.

        After a refusal it is asked about plainer forms, so that ή can share the slot of η.
        """
        if type(letter) is NumberSign:
            return self._in_number(letter, allow_glyph)
        if type(letter) is WordLetter:
            needed = self.glyphs_of_word(letter.word)
            if needed is None or not all(map(allow_glyph, needed)):
                return self._without_glyphs(letter)
        if codes := self._codes.get(letter):
            return codes
        for cells in self._spellings(letter):
            if all(allow_glyph(cell.rows) for cell in cells if isinstance(cell, Dots)):
                return cells
        return self._from_rom(letter)

    def _in_number(self, sign: NumberSign, allow_glyph: Callable[[bytes], bool]) -> Cells:
        if all(char in self._codes or bitmap(char) for char in sign.run):
            cells = [cell for char in sign.run for cell in self._exactly(char)]
            if all(allow_glyph(cell.rows) for cell in cells if isinstance(cell, Dots)):
                # One cell of a substitute could pass for a digit or a minus.
                return tuple(
                    Dots(cell.rows, self._unknown[0]) if isinstance(cell, Dots) else cell
                    for cell in self._exactly(str(sign))
                )
        return self._from_rom(sign)

    def _fewest_glyphs(self, word: str) -> frozenset[bytes] | None:
        """The bitmaps without which a word cannot keep its alphabet. None if it never can."""
        needed: set[bytes] = set()
        for letter in set(lines(word)[0]).difference(self._codes):
            options = [
                {cell.rows for cell in cells if isinstance(cell, Dots)}
                for cells in self._spellings(letter)
            ]
            if not options:
                return None
            needed |= min(reversed(options), key=len)  # The plainest form is the likeliest shared.
        return frozenset(needed)

    def _without_glyphs(self, letter: WordLetter) -> tuple[int, ...]:
        if self._in_capitals(letter.word):
            return self._from_rom(letter.upper())
        return tuple(code for char in letter.by_sound() for code in self._from_rom(char))

    def _has_capitals(self, word: str) -> bool:
        return any(self.glyphs_of_word(text) == frozenset() for text in self._capital(word.lower()))

    def _list_spellings(self, letter: Letter) -> list[Cells]:
        if isinstance(letter, RomGlyph):
            if letter.code not in self._unsendable:
                return [(letter.code,)]
            rows = bitmap(self._rom.characters.get(letter.code, ""))
            return [(Dots(rows, self._from_rom(letter)[0]),)] if rows else []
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
            cells = (cell for part in parts for cell in self.spell(part, lambda _: False))
            return tuple(cell for cell in cells if isinstance(cell, int)) or self._unknown
        for texts in (
            [] if isinstance(letter, NumberSign) else [letter],
            equivalents(letter),
            self._capital(letter),
            transliterations(letter),
        ):
            for text in texts:
                if all(char in self._codes for char in text):
                    return tuple(code for char in text for code in self._codes[char])
        return self._unknown

    def _capital(self, text: str) -> list[str]:
        """A ROM with Cyrillic capitals only reads better in those than in Latin letters."""
        return [text.upper()] if "а" <= text[0] <= "џ" and "Ж" in self._codes else []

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
    return WORD_HARM if is_bare_letter else 3


def in_font(letter: str) -> str | None:
    """The nearest that the 5x8 font comes to a letter without transliterating it."""
    return next((text for text in (letter, *equivalents(letter)) if all(map(bitmap, text))), None)


@lru_cache(_REMEMBERED)
def bitmaps(letter: Letter) -> tuple[bytes, ...]:
    """Spells for pixel glass: one bitmap or more."""
    if isinstance(letter, RomGlyph):
        return tuple(rows for part in lines(letter.fallback)[0] for rows in bitmaps(part)) or (
            letter.rows,
        )
    if isinstance(letter, Glyph):
        return (letter.rows,)
    for texts in ([letter], equivalents(letter), transliterations(letter)):
        for text in texts:
            shapes = tuple(filter(None, map(bitmap, text)))
            if len(shapes) == len(text):
                return shapes
    return bitmaps("?")
