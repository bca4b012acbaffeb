"""Tables, frames, dividers and the other parts of a dashboard."""

import json

import numpy as np
import pytest
from PIL import Image

from lcmkit import InputError, Theme
from lcmkit._serve.content import read_widget
from lcmkit.widgets import (
    Bar,
    Column,
    Divider,
    FirstThatFits,
    Icon,
    Pages,
    Picture,
    Row,
    Sparkline,
    Table,
    Text,
)
from tests.widgets.glass import Cells, Color, Mono, ink, screen

MODERN = Theme(modern=True)
COVER = Picture(Image.new("RGB", (8, 8), "red"))


@pytest.mark.parametrize(
    ("widget", "expected"),
    [
        (Table([["CPU", "7%"], ["Memory", "12 MB"]]), ["CPU       7%", "Memory 12 MB"]),
        (Table([["a", "b", "c"], ["long", "x"]]), ["a    b c    ", "long x      "]),
        (
            Table([["a", "b"], ["long", "x"]], align=["right", "left"]),
            ["   a b      ", "long x      "],
        ),
        (Table([["C", Bar(1), "7%"], ["M", Bar(0), "--"]]), ["C █████   7%", "M         --"]),
        (Table([]), [" " * 12] * 2),
        (Row("a", "b", align="center"), ["    a b     ", " " * 12]),
        (Row("a", "b", align="right", valign="bottom"), [" " * 12, "         a b"]),
        (Column("ab", "abcd", align="center"), ["     ab     ", "    abcd    "]),
        (Column("a", valign="bottom"), [" " * 12, "a           "]),
        (Column("a", "b", border=True), ["|a         |", "|b         |"]),
        (Column(Text("Title", inverse=True), "b"), ["[Title     ]", "b           "]),
        (Row(Text("OK", inverse=True), "b", valign="top"), ["[OK] b      ", " " * 12]),
        (Column("a", Divider()), ["a           ", "------------"]),
        (Column("a", Divider(), "b"), ["a           ", "b           "]),
        (Row("a", Divider(), "b"), ["a | b       ", "  |         "]),
        (Row(Bar(0.75, upright=True), Bar(0.25, upright=True)), ["▄           ", "█ ▄         "]),
        (Sparkline([2, 10], labels=True), ["10         █", " 2        ▁█"]),
        (Sparkline([], labels=True), ["--          ", "--          "]),
        (Column(Sparkline([0.12, 0.19], labels=True), "a"), [" " * 10 + "▁█", "a           "]),
        (Sparkline([12.6] * 2, labels=True), ["12.6        ", "12.6      ▁▁"]),
        (Table([["PV", "3250"], ["Load", str(0.1 + 0.2)]]), ["PV      3250", "Load #######"]),
        (
            Table([["PV", "3"], ["Load", "4"], ["x" * 99, "5" * 99]]),
            ["PV         3", "Load       4"],
        ),
    ],
)
def test_on_character_glass(widget, expected):
    assert Cells(12, 2).read(widget) == expected


def test_columns_hold_still_as_digits_change():
    glass = Cells(20, 1)
    readings = ["9", "10", "8", "1250", "7", "8"]
    rows = [
        glass.read(Table([["a", "5", n]]), at)[0]
        for at, n in zip([0, 1, 2, 3, 4, 900], readings, strict=True)
    ]
    assert [row.index("5") for row in rows] == [16, 16, 16, 13, 13, 16]


def test_a_column_stays_on_the_right_while_a_word_stands_in_for_its_number():
    glass = Cells(12, 1)
    rows = [glass.read(Table([["Bus", due]]))[0] for due in ("3 min", "now")]
    assert rows == ["Bus    3 min", "Bus      now"]


def test_pages_are_turned_by_hand_and_then_wait_their_whole_time():
    glass = Cells(1, 1)
    steps = [(0, 0), (1, 1), (5.5, 1), (6.1, 1), (7, 0), (7.1, -2)]
    assert [glass.read(Pages(*"abc", turns=n), at)[0] for at, n in steps] == [*"abbcbc"]


def test_a_border_and_an_inverse_box_on_mono_glass():
    assert Mono(12, 12).art(Row("L", border=True)) == screen("""
        ############
        #..........#
        #..#.......#
        #..#.......#
        #..#.......#
        #..#.......#
        #..#.......#
        #..#.......#
        #..#####...#
        #..........#
        #..........#
        ############""")
    plain, inverse = Mono(18, 9).frame("L"), Mono(18, 9).frame(Text("L", inverse=True))
    assert np.array_equal(inverse, ~np.roll(plain, (1, 2), (0, 1)))
    assert np.array_equal(inverse, Mono(18, 9).frame(Row("L", inverse=True)))
    assert not Mono(18, 32).frame(Column(Text("L", inverse=True), "T"))[9].any()


def test_inverse_text_in_colour_can_be_read_on_its_box():
    for widget in (
        Text("H", inverse=True),
        Row("H", inverse=True),
        Text("H", inverse=True, color="yellow"),
    ):
        box = Color(80, 48).frame(widget)[12:36, 14:66].astype(int).sum(axis=2)
        assert np.median(box) > 450 and box.min() < 60


@pytest.mark.parametrize("glass", [Cells(8, 2), Mono(64, 32), Mono(64, 32, MODERN), Color(99, 99)])
def test_page_dots_tell_pages_apart(glass):
    pages = Pages("a", "a", "a", seconds=1, dots=True)
    frames = [repr(np.array(glass.frame(pages, at), object).tolist()) for at in range(4)]
    assert len(set(frames)) == 3 and frames[0] == frames[3]


@pytest.mark.parametrize(
    ("glass", "chosen"),
    [(Color(), 0), (Mono(128, 64), 0), (Mono(), 1), (Cells(), 1), (Cells(16, 1), 2)],
)
def test_the_first_that_fits(glass, chosen):
    children = Column(COVER, "Title", Bar(1)), Column("Title", Bar(1)), Text("Title")
    assert np.array_equal(glass.frame(FirstThatFits(*children)), glass.frame(children[chosen]))


def test_what_fits_depends_on_the_width_and_on_the_neighbours():
    day = FirstThatFits("Wednesday", "Wed", "W")
    assert [Cells(n, 1).read(Row(day, "21"))[0] for n in (12, 8, 4)] == [
        "Wednesday 21",
        "Wed 21  ",
        "W 21",
    ]


def test_choices_within_choices_are_measured_a_bounded_number_of_times():
    class Counted(Text):
        def needed_width(self, canvas):
            calls.append(1)
            return super().needed_width(canvas)

    calls, tree = [], Counted("a")
    for _ in range(9):
        tree = FirstThatFits(Row(tree, "b"), "c")
    Color().frame(tree)
    assert len(calls) < 3**9 / 10


def test_a_picture_dot_for_dot():
    dots = np.random.default_rng(0).random((6, 10)) < 0.5
    picture = Picture(Image.fromarray(dots), fit="none")
    assert np.array_equal(Mono(14, 10).frame(picture)[2:8, 2:12], ~dots)
    assert np.array_equal(Mono(6, 4).frame(picture), ~dots[1:5, 2:8])
    assert ink(Mono(60, 8).frame(Row(picture, "H")))[2] == 10 + 6 + 5


def test_weather_is_in_the_5x8_font():
    for char, name in zip("☀☁🌧❄🌙", ["sun", "cloud", "rain", "snow", "moon"], strict=True):
        assert Mono(6, 8).art(char) == Mono(6, 8).art(Icon(name)) != Mono(6, 8).art("?")


@pytest.mark.parametrize("kind", [Row, Column, Text, Bar, Pages, Picture, Table])
def test_a_wrong_keyword_is_both_kinds_of_error(kind):
    with pytest.raises(InputError, match=f"Unknown {kind.__name__} option 'colr'") as caught:
        kind("a", colr="red")
    assert isinstance(caught.value, TypeError)
    with pytest.raises(TypeError, match="Did you mean background"):
        Row(backgound="red")


@pytest.mark.parametrize(
    ("sent", "meant"),
    [
        (
            {"table": [["a", {"bar": 1}, 7]], "color": "red"},
            Table([["a", Bar(1), "7"]], color="red"),
        ),
        ({"row": ["a", {"divider": True}], "border": True}, Row("a", Divider(), border=True)),
        ({"first_that_fits": ["abc", "a"]}, FirstThatFits("abc", "a")),
        ({"text": "a", "inverse": True, "size": 9}, Text("a", inverse=True, size=9)),
        ({"icon": "rain"}, Icon("rain")),
    ],
)
def test_as_json(sent, meant):
    assert read_widget(json.dumps(sent).encode()) == meant


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Table(["ab"]), "Each row must be a list"),
        (lambda: Table([["a", 7]]), "Format a number first"),
        (lambda: Table([["a"]], align=["left", "left"]), "2 names for 1 columns"),
        (lambda: Table([["a"] * 40] * 40), "1000 cells at most"),
        (lambda: Row(valign="centre"), "Unknown valign"),
        (lambda: Column(padding=-1), "padding must be"),
        (lambda: Text("a", size=0), "size must be"),
        (FirstThatFits, "nothing to choose from"),
    ],
)
def test_mistakes(make, message):
    with pytest.raises(InputError, match=message):
        make()
