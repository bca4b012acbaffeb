"""The rules by which a Row or a Column shares out room, over random trees on each kind of glass."""

from dataclasses import dataclass, field
from itertools import combinations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lcmkit import InputError, Theme
from lcmkit.widgets import Bar, Clock, Column, Need, Row, Sparkline, Text, Widget
from tests.widgets.glass import Cells, Color, Mono

GLASSES = [
    (lambda n: Cells(n // 10 + 1, n // 60 + 1), (5, 8)),
    (lambda n: Mono(n, n // 2), (1, 1)),
    (lambda n: Mono(n, n // 2, Theme(modern=True)), (1, 1)),
    (lambda n: Color(n, n), (1, 1)),
]
each_glass = pytest.mark.parametrize(
    ("make", "grain"), GLASSES, ids=["cells", "mono", "modern", "color"]
)
quickly = settings(max_examples=60, derandomize=True, deadline=None)


@dataclass(eq=False)
class Probe(Widget):
    """Asks for what its child asks for, and notes what it gets."""

    child: Widget
    got: tuple = (0, 0)
    asked: dict = field(default_factory=dict)

    def draw(self, canvas):
        self.got = canvas.width, canvas.height
        canvas.draw(self.child)

    def needed_width(self, canvas):
        self.asked[0] = self.child.needed_width(canvas)
        return self.asked[0]

    def needed_height(self, canvas, width):
        self.asked[1] = self.child.needed_height(canvas, width)
        return self.asked[1]


def parents(inner):
    looks = st.sampled_from([{}, {"background": "surface"}, {"border": True}, {"padding": 1}])
    kinds, children = st.sampled_from([Row, Column]), st.lists(inner, min_size=1, max_size=3)
    return st.builds(lambda kind, own, look: kind(*own, **look), kinds, children, looks)


leaves = st.sampled_from(
    [*map(Text, ["a", "CPU", "42%", "A longer text", "a\nb"]), Bar(1), Sparkline([1])]
)
trees = st.recursive(leaves, parents, max_leaves=4)
cases = given(
    st.lists(trees, min_size=1, max_size=3), st.data(), st.integers(24, 240), st.booleans()
)


def lay_out(make, kinds, data, size, axis):
    probes = list(map(Probe, data.draw(st.lists(st.sampled_from(kinds), min_size=2, max_size=7))))
    make(size).frame((Row, Column)[axis](*probes))
    return probes


def enough(need):
    return need.dots if need.enough is None else need.enough


@each_glass
@quickly
@cases
def test_the_rules(make, grain, kinds, data, size, axis):
    probes = lay_out(make, kinds, data, size, axis)
    shown = [probe for probe in probes if probe.got[axis]]
    assert shown and shown == probes[: len(shown)], "only the last are left out"
    for one, other in combinations(shown, 2):
        if one.child == other.child:
            assert abs(one.got[axis] - other.got[axis]) <= grain[axis], "equals get equal room"
    squeezed = [probe for probe in shown if probe.got[axis] < enough(probe.asked[axis])]
    for probe in shown if squeezed else ():
        need, got = probe.asked[axis], probe.got[axis]
        assert got <= enough(need), "padding gives way first"
        least = need.least or (13, 28)[axis]
        shortest = min(each.got[axis] for each in squeezed)
        assert got <= max(shortest + grain[axis], least), "children shrink alike"


@pytest.mark.parametrize("count", [4, 5])
def test_equal_cards_on_a_square_tft(count):
    cards = [Probe(Column("CPU", "42%", background="surface")) for _ in range(count)]
    frame = Color(240, 240).frame(Row(*cards))
    widths = [card.got[0] for card in cards]
    assert max(widths) - min(widths) <= 1 and sum(widths) == 224 - 8 * (count - 1)
    for at, width in enumerate(widths):
        left = 8 + sum(widths[:at]) + 8 * at
        assert (frame[:, left : left + width] > 200).all(axis=2).sum() > 50  # it has white text


def test_padding_gives_way_before_text_does():
    padded = Row("abcdef", padding=2)
    assert [Cells(n, 1).read(padded)[0] for n in (10, 8, 6, 4)] == [
        "  abcdef  ",
        " abcdef ",
        "abcdef",
        "abcd",
    ]


def test_two_long_texts_shrink_alike():
    assert Cells(11, 1).read(Row("abcdefghi", "jklmnopqrs")) == ["abcde jklmn"]


def test_a_number_keeps_its_room_and_the_last_child_goes():
    assert Cells(10, 1).read(Row("Temperature", "21.5")) == ["Tempe 21.5"]
    assert Cells(8, 1).read(Row("12500", "98765")) == ["12500   "]
    assert Cells(16, 1).read(Row("IP", "192.168.178.123")) == ["IP #############"]


@dataclass(frozen=True)
class Asks(Widget):
    need: object

    def draw(self, canvas):
        canvas.fill(0, 0, canvas.width, canvas.height)

    def needed_width(self, canvas):
        return self.need


def test_a_users_widget_says_what_it_needs():
    assert Cells(8, 1).read(Row(Asks(Need(12.5)), "ab")) == ["███ ab  "]
    assert np.flatnonzero(Mono(60, 8).frame(Row(Asks(Need(7)), align="right"))[0]).tolist() == [
        *range(53, 60)
    ]
    for wrong in (12, Need("wide"), Need(float("nan"))):
        with pytest.raises(InputError, match=r"Asks asks for .* Return Need"):
            Cells().frame(Row(Asks(wrong)))


def test_a_need_that_can_change_is_asked_again_however_deep_it_lies():
    class Changing(Asks):
        def needed_width(self, canvas):
            return Need(self.need[0])

    dots, glass = [5], Cells(8, 1)
    tree = Row(Column(Changing(dots)), Column(Clock("%B", zone="UTC")), "a")
    assert glass.read(tree) == ["█ Nove a"]
    dots[0] = 10
    assert glass.read(tree) == ["██ Nov a"]
    assert Cells(12, 1).read(tree) == ["██ Novembe a"]
    tree, glass = Row(Column(Clock("%B", zone="UTC")), "a"), Cells(12, 1)
    shown = [glass.read(tree, days * 86_400)[0].rstrip() for days in (0, 180)]
    assert shown == ["November a", "May a"]
