"""From a line of text to shaped clusters: fonts first, then directions, then runs."""

import unicodedata
from collections.abc import Iterator, Sequence
from itertools import groupby, islice, pairwise

from lcmkit._drawing.fonts.chain import Chain
from lcmkit._drawing.fonts.kinds import Font
from lcmkit._drawing.fonts.stamps import Cluster, Shape, in_cells
from lcmkit._text.clusters import (
    UNSEEN,
    bare,
    han_language,
    is_complex,
    is_european,
    is_right_to_left,
    is_wide,
    script,
)
from lcmkit._text.numbers import with_numbers
from lcmkit._text.shaping import NO_BREAK_SPACE, Letter, lines
from lcmkit._text.words import with_words

_OBJECT = "\ufffc"
"""Stands for a `Glyph`. It has no direction of its own."""


def set_line(
    line: Sequence[Letter], chain: Chain, language: str | None, cell: int
) -> tuple[Cluster, ...]:
    """In the order of reading. With a `cell`, each cluster is that wide, or twice that."""
    source, line = line, [" " if cluster == NO_BREAK_SPACE else cluster for cluster in line]
    texts = [cluster if isinstance(cluster, str) else _OBJECT for cluster in line]
    fonts = chain.choose([" " if cluster in UNSEEN else cluster for cluster in line])
    spelled = _spell_the_rest(line, fonts, chain)
    base, levels = _levels(texts, fonts)
    if language is None:
        language = han_language("".join(texts)) if any(map(is_wide, texts)) else "en"
    seen = [at for at, text in enumerate(texts) if text not in UNSEEN]
    scripts = list(_scripts(texts))
    clusters: dict[int, Cluster] = {}
    for (font, level, _), group in groupby(seen, lambda at: (fonts[at], levels[at], scripts[at])):
        places = list(group)
        shapes: Sequence[Shape | None]
        if font is None:
            shapes = [spelled[at] for at in places]
        else:
            shapes = _shape([texts[at] for at in places], font, level, language, cell)
        for at, shape in zip(places, shapes, strict=True):
            if shape is None:
                continue
            text = texts[at]
            if cell and not (font and is_complex(text)):
                count = 1 + is_wide(text) if font else max(round(shape.advance / cell), 1)
                shape = in_cells(shape, cell * count)
            cluster = clusters[at] = Cluster(text, shape, level, base)
            if font and _may_be_tall(text, shape, font, chain):
                cluster.reach = _reach(shape)
    edges = pairwise([0, *list(clusters)[1:], len(line)])
    for cluster, (start, end) in zip(clusters.values(), edges, strict=False):
        cluster.source = source[start:end]
    return tuple(clusters.values())


def _spell_the_rest(
    line: Sequence[Letter], fonts: list[Font | None], chain: Chain
) -> dict[int, Shape]:
    """Stand-ins for clusters that have no font. The rest of such a word loses its font too."""
    if all(fonts):
        return {}
    parts = [[*lines(each), []][0] if isinstance(each, str) else [each] for each in line]
    plain = [str(part) if isinstance(part, str) else part for each in parts for part in each]
    letters = iter(with_numbers(with_words(plain)))
    spelled = {}
    for at, each in enumerate(parts):
        own = list(islice(letters, len(each)))
        if fonts[at] is None or any(map(chain.spells_whole, own)):
            fonts[at], spelled[at] = None, _side_by_side([chain.spell(letter) for letter in own])
    return spelled


def _side_by_side(shapes: Sequence[Shape]) -> Shape:
    whole = Shape((), 0)
    for stamps, advance in shapes:
        moved = (stamp._replace(x=stamp.x + whole.advance) for stamp in stamps)
        whole = Shape((*whole.stamps, *moved), whole.advance + advance)
    return whole


def _levels(texts: Sequence[str], fonts: Sequence[Font | None]) -> tuple[int, list[int]]:
    """A transliteration is Latin, and so runs from left to right whatever it stands for."""
    drawn = [
        "a" if font is None and is_right_to_left(text) else text
        for text, font in zip(texts, fonts, strict=True)
    ]
    if not any(is_right_to_left(text) and text not in UNSEEN for text in drawn):
        return 0, [0] * len(texts)
    from lcmkit._text.direction import levels

    return levels(drawn)


def _scripts(texts: Sequence[str]) -> Iterator[str]:
    """Spaces, digits and signs belong to the script before them."""
    current = "latin"
    for text in texts:
        if text[0].isalpha():
            current = "latin" if text.isascii() else script(text)
        yield current


def _shape(run: list[str], font: Font, level: int, language: str, cell: int) -> list[Shape | None]:
    backwards = bool(level % 2)
    if font.shaper and cell and not any(map(is_complex, run)):  # no kerning, and no ligatures
        return [font.shaper.shape([text], backwards, language)[0] for text in run]
    if font.shaper:
        return font.shaper.shape(run, backwards, language)
    if backwards:
        from lcmkit._text.direction import mirrored

        # Only a shaper can place Hebrew's vowel points, and it is read without them.
        run = [text[0] if is_right_to_left(text) else mirrored(text) for text in run]
    return [font.draw(bare(text)) for text in run]


def _may_be_tall(text: str, shape: Shape, font: Font, chain: Chain) -> bool:
    """A face's height is made for the European letters of its first font."""
    if font is not chain.fonts[0] and font not in chain.built_in:
        return True
    if font.ascent and any(stamp.y < -font.ascent for stamp in shape.stamps):
        return True
    return not is_european(text) or any(map(unicodedata.combining, text))


def _reach(shape: Shape) -> tuple[int, int] | None:
    if not shape.stamps:
        return None
    return min(y for _, _, y in shape.stamps), max(y + im.height for im, _, y in shape.stamps)
