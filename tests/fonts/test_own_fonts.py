"""Fonts that people own, and the modern theme's."""

import numpy as np
import pytest
from fontTools.fontBuilder import FontBuilder
from fontTools.pens.ttGlyphPen import TTGlyphPen
from PIL import Image, ImageDraw, ImageFont

from lcmkit import Theme
from lcmkit.menu import MenuState, Number, Submenu
from lcmkit.widgets import Bar, BigDigits, Column, Menu, Text
from tests.widgets.glass import FONTS, Color, Mono, ink

MODERN = Theme(modern=True)
SANS = f"{FONTS}/SourceSansPro-Regular.ttf"
ART = {
    "M": ["#.#.#", ".#.#.", "#.#.#", ".#.#.", "#.#.#", ".#.#.", "#.#.#"],
    "0": [".###.", "#...#", "#...#", "#...#", "#...#", "#...#", ".###."],
}
BDF = """STARTFONT 2.1
FONT own
SIZE 8 72 72
FONTBOUNDINGBOX 5 9 0 -1
{properties}CHARS 1
STARTCHAR T
ENCODING 84
SWIDTH 750 0
DWIDTH 6 0
BBX 5 8 0 0
BITMAP
F8
{stem}ENDCHAR
ENDFONT
"""
TALL_T = ["#####", *["..#.."] * 7]


def pixel_font(path, em, dot, shift=0):
    """In font units. The grid is `em / dot`."""
    glyphs = {".notdef": TTGlyphPen(None).glyph()}
    for name, rows in ART.items():
        pen = TTGlyphPen(None)
        for y, x in np.argwhere(np.array([list(row) for row in rows[::-1]]) == "#").tolist():
            left, bottom = x * dot + shift, y * dot
            pen.moveTo((left, bottom))
            for corner in (left, bottom + dot), (left + dot, bottom + dot), (left + dot, bottom):
                pen.lineTo(corner)
            pen.closePath()
        glyphs[f"u{ord(name)}"] = pen.glyph()
    builder = FontBuilder(em)
    builder.setupGlyphOrder(list(glyphs))
    builder.setupCharacterMap({ord(name): f"u{ord(name)}" for name in ART})
    builder.setupGlyf(glyphs)
    builder.setupHorizontalMetrics(dict.fromkeys(glyphs, (6 * dot, shift)))
    builder.setupHorizontalHeader(ascent=7 * dot, descent=-dot)
    builder.setupNameTable({"familyName": "Dots", "styleName": "Regular"})
    builder.setupOS2()
    builder.setupPost()
    builder.save(path)
    return str(path)


def dots_of(frame):
    left, top, right, bottom = ink(frame)
    return [
        "".join(".#"[bool(np.any(dot))] for dot in row) for row in frame[top:bottom, left:right]
    ]


@pytest.mark.parametrize(
    ("em", "dot", "shift"), [(800, 100, 0), (1024, 64, 0), (1000, 75, 0), (1000, 100, 50)]
)
def test_a_pixel_font_is_exact_by_default_and_grows_by_whole_dots(tmp_path, em, dot, shift):
    font = pixel_font(tmp_path / "dots.ttf", em, dot, shift)
    expected = [f"{m}.{zero}" for m, zero in zip(ART["M"], ART["0"], strict=True)]
    assert dots_of(Mono().frame(Text("M0", font=font))) == expected
    assert dots_of(Mono().frame(Text("M0", font=font, size=em / dot))) == expected
    doubled = ["".join(2 * dot for dot in row) for row in expected for _ in range(2)]
    assert dots_of(Mono().frame(Text("M0", font=font, scale=2))) == doubled
    assert len(np.unique(Color().frame(Text("M0", font=font)).reshape(-1, 3), axis=0)) == 2


@pytest.mark.parametrize(
    "load",
    [
        lambda: ImageFont.truetype(SANS, 18),
        ImageFont.load_default,
        ImageFont.load_default_imagefont,
    ],
)
def test_a_pillow_font_is_drawn_as_pillow_draws_it(load):
    font, image = load(), Image.new("1", (120, 32))
    ImageDraw.Draw(image).text((0, 0), "H", 1, font)
    assert np.array_equal(Mono().frame(Text("H", font=font)), np.asarray(image))
    assert np.array_equal(Mono(theme=Theme(font=font)).frame("H"), np.asarray(image))
    assert Mono().frame(Text("Ж", font=font)).any()


def test_size_is_in_dots_as_pillow_counts_them():
    image = Image.new("1", (120, 32))
    ImageDraw.Draw(image).text((0, 0), "H", 1, ImageFont.truetype(SANS, 10))
    assert np.array_equal(Mono().frame(Text("H", font=SANS, size=10)), np.asarray(image))


@pytest.mark.parametrize(
    "properties",
    [
        [
            "PIXEL_SIZE 8",
            "FONT_ASCENT 7",
            "FONT_DESCENT 1",
            'CHARSET_REGISTRY "ISO10646"',
            'CHARSET_ENCODING "1"',
        ],
        ["FONT_ASCENT 7", "FONT_DESCENT 1", "POINT_SIZE 3000"],
        [],
    ],
)
def test_a_bdf_needs_no_pixel_size_and_a_tall_letter_keeps_its_top(tmp_path, properties):
    lines = [f"STARTPROPERTIES {len(properties)}", *properties, "ENDPROPERTIES", ""]
    path = tmp_path / "own.bdf"
    path.write_text(BDF.format(properties="\n".join(lines) * bool(properties), stem="20\n" * 7))
    for height in 8, 32:
        assert dots_of(Mono(12, height).frame(Text("T", font=str(path)))) == TALL_T


def test_a_linked_font_folder_is_searched_and_a_loop_of_links_ends(tmp_path, monkeypatch):
    for name in "fonts", "elsewhere":
        (tmp_path / name).mkdir()
    pixel_font(tmp_path / "elsewhere" / "linked.ttf", 800, 100)
    (tmp_path / "fonts" / "link").symlink_to(tmp_path / "elsewhere")
    (tmp_path / "elsewhere" / "back").symlink_to(tmp_path / "fonts")
    monkeypatch.setenv("LCMKIT_FONT_PATH", str(tmp_path / "fonts"))
    assert dots_of(Mono().frame(Text("M", font="linked"))) == ART["M"]


def modern(content, width=128, height=64):
    return Mono(width, height, MODERN).frame(content)


def test_modern_text_is_proportional_at_a_pitch_of_twelve_with_even_digits():
    assert np.flatnonzero(modern("L\nL\nL\nL\nL")[:, 4]).tolist() == [9, 21, 33, 45, 57]
    assert ink(modern("iiii"))[2] < ink(modern("mmmm"))[2] / 3
    assert ink(modern("192.168.178.123"))[2] <= 81  # as in X11's helvR08
    for font in None, "bold":
        assert len({ink(modern(Text(f"{digit}|", font=font)))[2] for digit in range(10)}) == 1
    assert dots_of(modern(Text("L", font="bold"))) == ["##...."] * 7 + ["######"]


@pytest.mark.parametrize("font", [None, "bold"])
def test_each_modern_letter_is_its_own_and_stays_in_its_line(font):
    alphabets = [
        "".join(map(chr, range(0x21, 0x7F)))
        + "ÀÁÂÃÄÅÆÇÉÑÖØÜßàáâãäåæçèéêëíïñöøüŁłŚśŻżČčŘřŠšŐőĞğŞşĄąĘę°€",
        "".join(map(chr, range(0x410, 0x450))) + "ЁёЇїЄє",
        "ΑΒΓΔΕΖΗΘΙΚΛΜΝΞΟΠΡΣΤΥΦΧΨΩαβγδεζηθικλμνξοπρστυφχψωάέήίόύώ",
    ]
    for letters in alphabets:
        frames = [modern(Text(letter, font=font), 24, 24) for letter in letters]
        assert len({frame.tobytes() for frame in frames}) == len(letters)
        assert max(ink(frame)[3] for frame in frames) <= 12


def test_three_modern_lines_squeeze_into_32_dots():
    rows = np.flatnonzero(modern(Column("L", "L", "L"), height=32)[:, 4]).tolist()
    assert rows == [8, 19, 29]


def test_modern_shapes():
    bar = modern(Column(Bar(0.5)), 24, 12)
    assert dots_of(bar)[:3] == [
        "." + "#" * 22 + ".",
        "##" + "." * 20 + "##",
        "#." + "#" * 10 + "." * 11 + "#",
    ]
    left, top, right, bottom = ink(modern(BigDigits("21.5°")))
    assert right - left > 105 and bottom - top > 32
    for menu in Menu(["a"] * 9), MenuState(Submenu("", [Number("a", 1, 0, 9)])).widget():
        lit = modern(menu)[:, 60]
        assert 12 <= lit.sum() <= 13  # the selection, and the rule under a title
