import os

import numpy as np
import pytest
from PIL import Image

from lcmkit import InputError
from lcmkit.widgets import Column, Glyph, Log, Marquee, Text
from tests.widgets.glass import FONTS, Cells, Color, Mono, ink, screen, typeset

PROSE = "The quick brown fox jumps over the lazy dog, twice a day, and never gets tired of it"
FOUR_ROWS = {
    "A plain str is cut at the edge\r\nand\tnot wrapped": """
        |A plain str is cut a|
        |and not wrapped     |
        |                    |
        |                    |""",
    Text("one\nthree", align="right", valign="bottom"): """
        |                    |
        |                    |
        |                 one|
        |               three|""",
    Text("Жд\n21°C", align="center", valign="middle"): """
        |                    |
        |         Жд         |
        |        21°C        |
        |                    |""",
    Text(PROSE, wrap=True, ellipsis=True): """
        |The quick brown fox |
        |jumps over the lazy |
        |dog, twice a day,   |
        |and never gets tire…|""",
    Text("a Donaudampfschifffahrtskapitan\n\nb", wrap=True): """
        |a                   |
        |Donaudampfschifffahr|
        |tskapitan           |
        |                    |""",
    Text("exactly twenty chars\ntwenty-one characters", ellipsis=True): """
        |exactly twenty chars|
        |twenty-one characte…|
        |                    |
        |                    |""",
    Log(["one", "two\nthree", "", "five"]): """
        |two                 |
        |three               |
        |                    |
        |five                |""",
    Log(["old", "older", "a line that needs two rows", "new"], wrap=True): """
        |older               |
        |a line that needs   |
        |two rows            |
        |new                 |""",
}


@pytest.mark.parametrize("glass", [Cells, Mono])
@pytest.mark.parametrize("content", FOUR_ROWS, ids=range(len(FOUR_ROWS)))
def test_four_rows_of_twenty(glass, content):
    assert glass().read(content) == screen(FOUR_ROWS[content])


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("", "                "),
        ("first\nsecond", "first           "),
        (Text("first\nsecond", ellipsis=True), "first…          "),
        (Text(PROSE, wrap=True, ellipsis=True), "The quick brown…"),
        (Text("big", scale=3, font="bold", color="red"), "big             "),
        (Marquee("fits", align="center"), "      fits      "),
        (Log(["old", "new"]), "new             "),
        (Log([]), "                "),
    ],
)
def test_one_row_of_sixteen(content, expected):
    assert Cells(16, 1).read(content) == [expected]


def test_text_in_colour():
    glass = Color(160, 100)
    assert glass.shows("Привет\nΩμέγα é", (8, 8, "Привет"), (8, 36, "Ωμέγα é"))
    assert glass.shows(Text("0", align="right", valign="bottom"), (142, 64, "0"))
    assert glass.shows(Log(list("abcde")), (8, 8, "c"), (8, 36, "d"), (8, 64, "e"))
    assert glass.shows(
        Text("one two three four five six seven eight nine ten", wrap=True, ellipsis=True),
        (8, 8, "one two three"),
        (8, 36, "four five six"),
        (8, 64, "seven eight ni…"),
    )
    expected = typeset((160, 100), [(8, 8, "Hot")], font="Semibold", color="red")
    assert np.array_equal(glass.frame(Text("Hot", font="bold", color="red")), expected)


def test_the_5x8_font_is_scaled_dot_for_dot():
    assert Mono(12, 16).art(Text("L", scale=2))[10:] == screen("""
        ##..........
        ##..........
        ##########..
        ##########..
        ............
        ............""")
    lit = Color(12, 16).frame(Text("L", font="5x8")).any(axis=2)
    assert np.array_equal(lit, Mono(12, 16).frame(Text("L", scale=2)))


def test_mono_text_is_dark_in_any_colour_and_readable_in_any_font():
    for text in (Text("abc", color="black"), Text("abc", color="white", font="bold")):
        assert Mono(18, 8).read(text) == ["abc"]
    assert Mono(18, 16).read(Column("a", Text("big", scale=2))) == ["a  ", "big"]


def test_a_font_file_is_used_on_both_graphic_glasses():
    light = os.path.join(FONTS, "SourceSansPro-Light.ttf")
    expected = typeset((80, 44), [(8, 8, "Жук")], font="Light")
    assert np.array_equal(Color(80, 44).frame(Text("Жук", font=light)), expected)
    _, top, _, bottom = ink(Mono().frame(Text("H", font=light, scale=4)))
    assert 18 <= bottom - top <= 21


def test_what_a_font_lacks_is_never_tofu():
    glass = Color(80, 44)
    assert glass.shows("北", (8, 8, "Bei"))
    assert glass.shows("\u0378", (8, 8, "?"))
    without_cyrillic = os.path.join(FONTS, "SourceSansPro-It.ttf")
    assert glass.shows(Text("Ж", font=without_cyrillic), (8, 8, "Ж"))
    assert ink(glass.frame(Glyph("\n".join(["#####"] * 7)))) == (8, 15, 18, 29)


def test_a_damaged_font_is_refused(tmp_path):
    (tmp_path / "cut.ttf").write_bytes(b"\0\1\0\0 and no more")
    with pytest.raises(InputError, match="Cannot load the font"):
        Color().frame(Text("a", font=tmp_path / "cut.ttf"))


def test_a_huge_text_shows_its_start_and_a_huge_log_its_end():
    assert Cells(4, 2).read("é" * 10**6 + "\nnext" * 10**5) == ["éééé", "next"]
    assert Cells(5, 1).read(Log(map(str, range(10**5)))) == ["99999"]


def test_a_marquee_rests_then_goes_round():
    glass, marquee = Cells(6, 1), Marquee("ABCDEFG", speed=2, pause=1)
    seen = [(0, *glass.read(marquee))]
    while glass.due <= 7:
        seen.append((glass.due, *glass.read(marquee, glass.due)))
    assert seen == [
        (0.0, "ABCDEF"),
        (1.0, "BCDEFG"),
        (1.5, "CDEFG "),
        (2.0, "DEFG  "),
        (2.5, "EFG   "),
        (3.0, "FG   A"),
        (3.5, "G   AB"),
        (4.0, "   ABC"),
        (4.5, "  ABCD"),
        (5.0, " ABCDE"),
        (5.5, "ABCDEF"),
        (6.5, "BCDEFG"),
        (7.0, "CDEFG "),
    ]


def test_a_marquee_moves_by_dots_on_graphic_glass():
    marquee, mono = Marquee("LLL"), Mono(12, 8)
    assert mono.art(marquee)[5:7] == ["#.....#.....", "#####.#####."]
    assert mono.art(marquee, mono.due)[5:7] == [".....#.....#", "####.#####.#"]
    marquee, color = Marquee("abcdefghi"), Color(60, 28)
    assert color.shows(marquee, (0, 0, "abcde"))
    assert color.shows(marquee, (-2, 0, "abcdefghi"), at=color.due)


@pytest.mark.parametrize("glass", [Cells, Mono, Color])
def test_a_marquee_that_fits_asks_for_no_more_frames(glass):
    glass = glass()
    glass.frame(Marquee("short"))
    assert glass.due is None


def test_kana_come_from_the_5x8_font_on_colour_glass():
    frame = Color(60, 44).frame("コ")
    left, top, right, bottom = Image.fromarray(frame).getbbox()
    dots = frame[top:bottom:2, left:right:2].any(axis=2)
    art = ["".join(".#"[int(dot)] for dot in row) for row in dots]
    assert art == ["#####", "....#", "....#", "....#", "....#", "#####"]
    assert np.array_equal(Color().frame("がっこう"), Color().frame("ｶﾞｯｺｳ"))


def test_a_word_is_transliterated_whole_on_graphic_glass_too():
    assert Mono(60, 8).read("Қара Жд") == ["Qara Жд   "]
