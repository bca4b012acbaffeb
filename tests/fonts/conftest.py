"""Fonts made here, whose letters are plain bars, so that a picture can be read off exactly."""

import pytest
from fontTools.feaLib.builder import addOpenTypeFeaturesFromString
from fontTools.fontBuilder import FontBuilder
from fontTools.pens.ttGlyphPen import TTGlyphPen

from lcmkit._drawing.fonts import chain
from lcmkit._loading.cache import forget_all

DOT = 48
"""Font units. The em is 21 of these, as it is 21 pixels on colour glass."""


def make_font(path, family, bars, features="", red=()):
    """`bars` gives each letter's top, or its top and bottom, in pixels. All advance by 10."""
    names = {key: f"u{ord(key):04X}" if len(key) == 1 else key for key in bars}
    glyphs = {".notdef": TTGlyphPen(None).glyph()}
    for key, reach in bars.items():
        top, bottom = reach if isinstance(reach, tuple) else (reach, 0)
        pen = TTGlyphPen(None)
        pen.moveTo((DOT, bottom * DOT))
        for x, y in (1, top), (9, top), (9, bottom):
            pen.lineTo((x * DOT, y * DOT))
        pen.closePath()
        glyphs[names[key]] = pen.glyph()
    builder = FontBuilder(21 * DOT)
    builder.setupGlyphOrder(list(glyphs))
    builder.setupCharacterMap({ord(key): name for key, name in names.items() if len(key) == 1})
    builder.setupGlyf(glyphs)
    builder.setupHorizontalMetrics(dict.fromkeys(glyphs, (10 * DOT, DOT)))
    builder.setupHorizontalHeader(ascent=21 * DOT, descent=-7 * DOT)
    builder.setupNameTable({"familyName": family, "styleName": "Regular"})
    builder.setupOS2()
    builder.setupPost()
    if features:
        addOpenTypeFeaturesFromString(builder.font, features)
    if red:
        builder.setupCOLR({names[key]: [(names[key], 0)] for key in red})
        builder.setupCPAL([[(1, 0, 0, 1)]])
    builder.save(path)


BDF = """STARTFONT 2.1
FONT -test-tiny-medium-r-normal--10-100-72-72-c-40-iso10646-1
SIZE 10 72 72
FONTBOUNDINGBOX 4 10 0 -2
STARTPROPERTIES 6
FAMILY_NAME "Tiny Dots"
PIXEL_SIZE 10
FONT_ASCENT 8
FONT_DESCENT 2
CHARSET_REGISTRY "ISO10646"
CHARSET_ENCODING "1"
ENDPROPERTIES
CHARS 3
{}ENDFONT
"""
BDF_LETTER = (
    "STARTCHAR c{0}\nENCODING {0}\nSWIDTH 400 0\nDWIDTH 4 0\nBBX 3 3 0 0\nBITMAP\n{1}\nENDCHAR\n"
)


@pytest.fixture(scope="session")
def font_folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("fonts")
    make_font(folder / "a.ttf", "Bars Hebrew", {"א": 3, "ב": 4, "ג": 5, "ד": 6})
    make_font(folder / "b.ttf", "Other Hebrew", {"א": 13, "\ue000": 11})
    forms = {"ب": 2, "first": 7, "middle": 8, "last": 9}
    joining = "".join(
        f"feature {tag} {{ sub u0628 by {form}; }} {tag};"
        for tag, form in (("init", "first"), ("medi", "middle"), ("fina", "last"))
    )
    make_font(folder / "c.ttf", "Bars Arabic", forms, "languagesystem arab dflt;" + joining)
    local = """languagesystem DFLT dflt; languagesystem hani dflt; languagesystem hani ZHS;
        feature locl { script hani; language ZHS; sub u76F4 by chinese; } locl;"""
    han = {"直": 16, "chinese": 17, "夜": 18, "に": 12, "。": 2, "「": 10}
    make_font(folder / "d.ttf", "Bars Han", han, local)
    make_font(folder / "e.ttf", "Bars Thai", {"ก": (24, -9), "ข": 23})
    emoji = {"1": 4, "👨": 5, "👧": 6, "\u200d": 1, "©": 7, "family": 19}
    family = "feature ccmp { sub u1F468 u200D u1F467 by family; } ccmp;"
    make_font(folder / "f.ttf", "Bars Emoji", emoji, family, red=emoji)
    (folder / "0-damaged.ttf").write_bytes(b"\0\1\0\0 and no more")
    letters = {"L": "80\n80\nE0", "א": "A0\n40\nA0", "ב": "C0\n40\nE0"}
    body = "".join(BDF_LETTER.format(ord(char), rows) for char, rows in letters.items())
    (folder / "tiny.bdf").write_text(BDF.format(body))
    return folder


@pytest.fixture(autouse=True)
def installed(font_folder, monkeypatch):
    monkeypatch.setenv("LCMKIT_FONT_PATH", str(font_folder))
    forget_all()
    chain.advise.cache_clear()
    yield
    forget_all()
