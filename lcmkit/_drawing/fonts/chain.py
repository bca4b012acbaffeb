"""The fonts of one face in the order in which they are asked, and what to do when none answers."""

import re
import unicodedata
from collections.abc import Sequence
from functools import cache

from lcmkit._drawing.fonts.installed import FontFile
from lcmkit._drawing.fonts.kinds import DotFont, Font, OutlineFont, has_shaper
from lcmkit._drawing.fonts.stamps import FONT_BYTES, Shape
from lcmkit._errors import InputError
from lcmkit._loading.cache import cached, weightless
from lcmkit._runtime.logs import get_logger
from lcmkit._text.clusters import (
    bare,
    is_complex,
    is_emoji,
    is_european,
    is_right_to_left,
    is_wide,
)
from lcmkit._text.shaping import Letter, lines
from lcmkit._text.spelling import in_font
from lcmkit._text.substitutes import equivalents, transliterations
from lcmkit._text.words import WordLetter

_FLAG = re.compile("[\U0001f1e6-\U0001f1ff]")
_NO_SHAPER = (
    "Some letters are transliterated or shown as ?. To draw every script and emoji, run: "
    "pip install 'lcmkit[text]'"
)
_NO_FONT = (
    "Some letters are transliterated or shown as ?, because no font has them. On Debian, run: "
    "sudo apt install "
)
_NO_ROOM = (
    "Some letters are transliterated, because they need rows of 12 dots or more. "
    "Show fewer rows, or choose a bitmap font that has them."
)


class Chain:
    """`system_em` is the size of the machine's fonts: 0 if there is no room, None if unwanted."""

    def __init__(
        self,
        fonts: Sequence[Font],
        built_in: Sequence[Font],
        dots: DotFont,
        *,
        system_em: int | None,
        smooth: bool,
        bold: bool,
    ) -> None:
        self.fonts, self.built_in, self.dots = fonts, built_in, dots
        self._system_em, self._smooth, self._bold = system_em, smooth, bold
        self._found = cached(self._find, weightless)

    def choose(self, line: Sequence[Letter]) -> list[Font | None]:
        """The font of each cluster. None is for a `Glyph`, and for what no font has."""
        chosen: list[Font | None] = []
        for cluster in line:
            font = self._first(cluster) if isinstance(cluster, str) else None
            before = chosen[-1] if chosen else None
            # Spaces and a script's own signs stay with the font before them.
            if (
                before
                and isinstance(cluster, str)
                and not cluster[0].isalpha()
                and (cluster == " " or font not in self.fonts)
                and before not in self.fonts
                and not is_emoji(cluster)
                and not is_emoji(str(line[len(chosen) - 1]))
                and before.has(bare(cluster))
            ):
                font = before
            chosen.append(font)
        return chosen

    def spell(self, letter: Letter) -> Shape:
        """What stands in for a letter: a plainer form, the 5x8 font's, or a transliteration."""
        if self.spells_whole(letter):
            letter = letter.by_sound()  # type: ignore[union-attr]
        if isinstance(letter, str):
            shape = self._first_of(letter, *equivalents(letter))
            if not shape and not in_font(letter):
                shape = self._first_of(*transliterations(letter), "?")
            if shape:
                return shape
        return self.dots.draw(letter)

    def spells_whole(self, letter: Letter) -> bool:
        """Whether it is in a word that is transliterated because another letter is missing."""
        return type(letter) is WordLetter and not all(
            self._first(each) or in_font(each) or self._first_of(*equivalents(each))
            for each in map(str, set(lines(letter.word)[0]))
        )

    def _first_of(self, *texts: str) -> Shape | None:
        for text in texts:
            for font in self.fonts:
                if font is not self.dots and _can_draw(font, text) and not is_right_to_left(text):
                    return None if is_complex(text) else font.draw(text)
        return None

    def _first(self, cluster: str) -> Font | None:
        found = self._found(cluster)
        if isinstance(found, FontFile):
            return _system_font(found, self._system_em or 0, self._smooth)
        return None if found is None else self.fonts[found]

    def _find(self, cluster: str) -> int | FontFile | None:
        """A place in `fonts`, or one of the machine's. The cache must not keep a font alive."""
        is_private = unicodedata.category(cluster[0]) == "Co"
        wants_picture = self._smooth and is_emoji(cluster)
        for place, font in enumerate(self.fonts):
            is_last_resort = font in self.built_in and (is_private or wants_picture)
            if not is_last_resort and _can_draw(font, bare(cluster)):
                return place
        if is_private:
            return None
        return self._from_system(cluster) or next(
            (self.fonts.index(font) for font in self.built_in if _can_draw(font, bare(cluster))),
            None,
        )

    def _from_system(self, cluster: str) -> FontFile | None:
        if self._system_em is None or self._is_better_spelled(cluster):
            return None
        # Nobody needs advice over a sign or an accent that has a good stand-in.
        is_missed = not in_font(bare(cluster)) and (is_emoji(cluster) or not is_european(cluster))
        if not (has_shaper() and self._system_em):
            if is_missed:
                advise(_NO_ROOM if has_shaper() else _NO_SHAPER)
            return None
        from lcmkit._drawing.fonts.fallback import system_font

        if file := system_font(cluster, bold=self._bold):
            return file if _system_font(file, self._system_em, self._smooth) else None
        if is_missed:
            kind = "color-emoji" if is_emoji(cluster) else "cjk" if is_wide(cluster) else "core"
            advise(f"{_NO_FONT}fonts-noto-{kind}")
        return None

    def _is_better_spelled(self, cluster: str) -> bool:
        """Beside 5x8 letters, a stand-in for a sign is better than a row twice as high."""
        if not self._smooth and _FLAG.match(cluster):  # Without colour, its two letters say more.
            return True
        if self.dots not in self.fonts:
            return False
        return bool(in_font(cluster[0])) if is_emoji(cluster) else is_european(cluster)


def _load(file: FontFile, em: int, smooth: bool) -> Font | None:
    try:
        return OutlineFont(file, em, smooth=smooth)
    except InputError as error:  # The user never asked for this one.
        advise(str(error))
        return None


_system_font = cached(_load, lambda font: FONT_BYTES)


def _can_draw(font: Font, text: str) -> bool:
    if not font.has(text):
        return False
    if is_complex(text):
        return font.shaper is not None
    return not is_right_to_left(text) or has_shaper()


@cache
def advise(message: str) -> None:
    """Each piece of advice is given once."""
    get_logger("lcmkit.advice").warning("%s", message)
