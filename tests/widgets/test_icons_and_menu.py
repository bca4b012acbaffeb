import numpy as np
import pytest

from lcmkit.widgets import Glyph, Icon, Menu, Row, Spinner
from lcmkit.widgets._icon_art import ICONS
from tests.widgets.glass import Cells, Color, Mono, glyphs, screen, typeset

ITEMS = ["Network", "Display", "Sound", "Language", "Storage", "About"]


def test_an_icon_on_each_glass():
    assert glyphs(Cells(16, 1).frame(Icon("heart"))) == {bytes([0, 10, 31, 31, 14, 4, 0, 0])}
    assert Cells(6, 1, slots=0).read(Row(Icon("play"), "Song")) == ["> Song"]
    assert Mono(6, 6).art(Icon("heart")) == screen("""
        ......
        .#.#..
        #####.
        #####.
        .###..
        ..#...""")
    art = Color(20, 20).art(Icon("pause"), across=2, down=4)
    assert [row.replace("-", ".").replace(":", ".") for row in art[1:4]] == ["..##..##.."] * 3


@pytest.mark.parametrize("glass", [Mono(6, 8), Color(20, 20)])
def test_all_icons_differ(glass):
    assert len({glass.frame(Icon(name)).tobytes() for name in ICONS}) == len(ICONS)


def test_a_glyph_as_an_icon():
    icon = Icon(Glyph("#.#\n.#.", fallback="ok"))
    assert Mono(4, 3).art(icon) == ["#.#.", ".#..", "...."]
    assert Cells(6, 1, slots=0).read(Row(icon, "yes")) == ["ok yes"]


@pytest.mark.parametrize("glass", [Cells(1, 1), Mono(6, 8)])
def test_a_spinner_turns(glass):
    seen = [(glass.read(Spinner(), step / 4), glass.due) for step in range(5)]
    assert seen == [(["|"], 0.25), (["/"], 0.5), (["-"], 0.75), (["\\"], 1), (["|"], 1.25)]


def test_a_spinner_in_colour_is_an_arc_that_goes_clockwise():
    glass = Color(20, 20)
    corners = {"top right": (4, 15), "bottom right": (15, 15), "bottom left": (15, 4)}
    for quarter, expected in enumerate(corners):
        frame = glass.frame(Spinner(), quarter / 4)
        assert [name for name, at in corners.items() if frame[at][2] > 200] == [expected]


@pytest.mark.parametrize(
    ("selected", "expected"),
    [
        (0, [">Network", " Display", " Sound", " Language"]),
        (3, [" Display", " Sound", ">Language", " Storage"]),
        (5, [" Sound", " Language", " Storage", ">About"]),
        (99, [" Sound", " Language", " Storage", ">About"]),
        (-1, [">Network", " Display", " Sound", " Language"]),
        (None, [" Network", " Display", " Sound", " Language"]),
    ],
)
@pytest.mark.parametrize("glass", [Cells, Mono])
def test_a_menu_scrolls_to_its_selection(glass, selected, expected):
    assert [row[:18].rstrip() for row in glass().read(Menu(ITEMS, selected=selected))] == expected


def test_a_menu_on_one_row_scrolls_a_long_selection():
    glass, menu = Cells(16, 1), Menu(["Back", "Brightness and contrast"], selected=1)
    assert glass.read(menu) == [">Brightness and "]
    assert glass.read(menu, 1.25) == [">ightness and co"]
    assert glass.read(Menu([])) == [" " * 16]


def test_a_mono_menu_has_a_scrollbar():
    for selected, rows in ((0, range(21)), (5, range(11, 32))):
        edge = Mono().frame(Menu(ITEMS, selected=selected))[:, -1]
        assert np.flatnonzero(edge).tolist() == list(rows)


def test_a_menu_in_colour():
    assert Color(96, 100).art(Menu(["", "", ""], selected=1), across=8, down=20) == screen("""
        ............
        ............
        .##########.
        ............
        ............""")
    frame = Color(160, 72).frame(Menu(["Network", "Sound"], selected=1))
    assert np.array_equal(frame[8:36, 18:142], typeset((124, 28), [(0, 0, "Network")]))
    chosen = typeset(
        (124, 28), [(0, 0, "Sound")], font="Semibold", color="black", background="accent"
    )
    assert np.array_equal(frame[36:64, 18:142], chosen)
