import pytest

from lcmkit.widgets import Bar, Column, Marquee, Pages, Row, Sparkline, Text
from tests.widgets.glass import Cells, Color, Mono, screen

TREE = Column(Row("CPU", Text("40%", align="right")), Sparkline([]), Row("RAM", Bar(0.5)))


def test_one_tree_on_every_glass():
    assert Cells(16, 1).read(TREE) == ["CPU          40%"]
    assert Cells().read(TREE) == screen("""
        |CPU              40%|
        |                    |
        |                    |
        |RAM ████████        |""")
    assert Mono().read(TREE) == screen("""
        |CPU              40%|
        |                    |
        |                    |
        |RAM ▒▒▒▒▒▒▒▒▒▒▒▒▒▒▒▒|""")
    assert Color().shows(Column("top", Sparkline([]), "end"), (8, 8, "top"), (8, 284, "end"))


@pytest.mark.parametrize(
    ("row", "expected"),
    [
        (Row("a", "b", "c"), "a b c           "),
        (Row("a", "", "c"), "a c             "),
        (Row("CPU", Bar(1), "99%"), "CPU ████████ 99%"),
        (Row("a", "b", gap=3), "a   b           "),
        (Row("abcdef", "gh", "i", sizes=[3, 5, "auto"], gap=0), "abcgh   i       "),
        (Row("a", "b", "c", sizes=["*", "2*", "*"], gap=0), "a   b       c   "),
        (Row("a", "b", "c", sizes=[0, 0.5, "*"]), "b c             "),
        (Row("A title that is too long", "12:00"), "A title th 12:00"),
        (Row(Marquee("A title that is too long"), "12:00"), "A title th 12:00"),
        (Row("abc", "def", "ghi", sizes=[12, 12, 1]), "abc             "),
        (Row(*"abcdefghijkl"), "a b c d e f g h "),
        (Row(), "                "),
    ],
)
def test_rows(row, expected):
    assert Cells(16, 1).read(row) == [expected]


@pytest.mark.parametrize(
    ("column", "expected"),
    [
        (Column("a", "b"), "a b . ."),
        (Column("a", "", "b"), "a . b ."),
        (Column("a", "b", gap=1), "a . b ."),
        (Column("a", "b", sizes=["*", 1]), "a . . b"),
        (Column("a", "b", sizes=["3*", "*"]), "a . . b"),
        (Column("a\nb\nc\nd", "e"), "a b c e"),
        (Column(Text("a b", wrap=True), "c"), "a b c ."),
        (Column(Row(Text("a b", wrap=True)), "c"), "a b c ."),
        (Column(Column("a", "b"), Column("c", background="red")), "a b c ."),
        (Column(*"abcdef"), "a b c d"),
    ],
)
@pytest.mark.parametrize("glass", [Cells(1, 4), Mono(6, 32)])
def test_columns(glass, column, expected):
    assert [row.replace(" ", ".") for row in glass.read(column)] == expected.split()


def test_a_background_makes_a_card_on_colour_glass():
    cards = Column(Row(Bar(0.5), background="surface"), Row("", background="accent"))
    assert Color(104, 104).art(cards, across=8, down=8) == screen("""
        .............
        .:::::::::::.
        .:::::::::::.
        .:####----::.
        .:::::::::::.
        .::::::::::..
        .............
        .###########.
        .###########.
        .###########.
        .###########.
        .##########-.
        .............""")


@pytest.mark.parametrize("glass", [Cells(3, 1), Mono(18, 8)])
def test_pages_turn(glass):
    pages = Pages("one", "two", seconds=2)
    seen = [(*glass.read(pages, at), glass.due) for at in (0, 1.9, 2, 4)]
    assert seen == [("one", 2), ("one", 2), ("two", 4), ("one", 6)]


def test_pages_in_colour():
    glass, pages = Color(80, 44), Pages("one", "two")
    assert glass.shows(pages, (8, 8, "one"))
    assert glass.shows(pages, (8, 8, "two"), at=5)


def test_pages_turn_though_their_content_is_new_each_time():
    glass = Cells(2, 1)
    seen = [glass.read(Pages(f"a{at}", f"b{at}", seconds=2), at)[0] for at in range(5)]
    assert seen == ["a0", "a1", "b2", "b3", "a4"]


@pytest.mark.parametrize("pages", [Pages(), Pages("only")])
def test_fewer_than_two_pages_stand_still(pages):
    glass = Cells()
    glass.frame(pages)
    assert glass.due is None
