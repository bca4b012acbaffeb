"""Layers, phase, reuse, and widgets of the user's own."""

import gc
import subprocess
import sys
from dataclasses import dataclass, field
from math import inf, nan

import numpy as np
import pytest

from lcmkit._drawing import Box, Layer
from lcmkit.widgets import Bar, Canvas, Clock, Column, Marquee, Row, Text, Widget
from tests.widgets.glass import Cells, Color, Mono, screen

each_glass = pytest.mark.parametrize("glass", [Cells, Mono, Color])


@dataclass(frozen=True)
class Custom(Widget):
    paint: object

    def draw(self, canvas: Canvas):
        self.paint(canvas)


def test_no_layers_give_a_blank_frame():
    assert Cells(2, 1).renderer.render([], 0, 0) == ((b"  ",), None)
    for glass, shape in ((Mono(), (32, 120)), (Color(), (320, 240, 3))):
        frame, due = glass.renderer.render([], 0, 0)
        assert (np.shape(frame), np.any(np.asarray(frame)), due) == (shape, False, None)


def test_a_layer_hides_what_it_covers():
    glass = Cells(8, 2)
    layers = [Layer(Text("abcdefgh\nijklmnop"), glass.box), Layer(Text("X"), Box(2, 1, 4, 1))]
    assert glass.text(glass.renderer.render(layers, 0, 0)[0]) == ["abcdefgh", "ijX   op"]
    full = Custom(lambda canvas: canvas.fill(0, 0, inf, inf, color="white"))
    for glass in (Mono(), Color(120, 32)):
        layers = [Layer(full, glass.box), Layer(Text(""), Box(10, 1, 100, 30))]
        lit = np.asarray(glass.renderer.render(layers, 0, 0)[0]).reshape(32, 120, -1).any(axis=2)
        assert not lit[1:31, 10:110].any()
        assert lit.sum() == 120 * 32 - 100 * 30


def test_an_equal_widget_keeps_its_phase_at_any_depth():
    glass = Cells(4, 2)
    assert glass.read(Column(Marquee("abcdefgh"), Bar(0)), 100)[0] == "abcd"
    assert glass.read(Column(Marquee("abcdefgh"), Bar(0)), 100.5)[0] == "abcd"
    assert glass.read(Column(Bar(1), Row(Marquee("abcdefgh"))), 101.25)[1] == "cdef"


def test_a_widget_that_left_the_screen_starts_again():
    glass, marquee = Cells(4, 1), Marquee("abcdefgh")
    glass.frame(marquee, 0)
    glass.frame("away", 1)
    assert glass.read(marquee, 2) == ["abcd"]


@each_glass
def test_only_what_changed_is_drawn_again(glass):
    glass, drawn = glass(), []

    @dataclass(frozen=True)
    class Still(Widget):
        fields: tuple

        def draw(self, canvas):
            drawn.append(canvas)

    for second in range(3):
        glass.frame(Column(Clock(), f"{second}", Row(Still((1, "a", Text("b"))))), second)
    assert len(drawn) == 1


@each_glass
def test_a_frame_is_never_changed_later(glass):
    glass = glass()
    frame = glass.frame(Column("one", Bar(0)))
    before = np.array(frame)
    glass.frame(Column("two", Bar(0)))
    assert np.array_equal(frame, before)


@each_glass
def test_an_exception_comes_out_and_the_renderer_goes_on(glass):
    glass, undisturbed, marquee = glass(), glass(), Marquee("long " * 20)
    glass.frame(marquee)
    undisturbed.frame(marquee)
    with pytest.raises(ZeroDivisionError):
        glass.frame(Column(Custom(lambda canvas: 1 / 0), marquee), 1)
    assert np.array_equal(glass.frame(marquee, 2), undisturbed.frame(marquee, 2))


@each_glass
def test_old_frames_are_let_go(glass):
    glass = glass()
    for step in range(50):
        glass.frame(Column(Marquee("long " * 20), Bar(0.123, high=step + 1)), step)
    assert sum(type(it) is Bar and it.value == 0.123 for it in gc.get_objects()) == 1


def test_a_widget_that_is_changed_in_place_is_drawn_afresh():
    class Counter(Widget):
        count = 0

        def draw(self, canvas):
            canvas.text(f"{self.count}")

    glass, counter = Cells(1, 1), Counter()
    tree = Column(counter)
    glass.frame(tree)
    counter.count = 1
    assert glass.read(tree) == ["1"]


def test_a_widget_with_a_list_or_an_array_in_it_works():
    @dataclass(frozen=True)
    class Cycle(Widget):
        items: list = field(default_factory=list)

        def draw(self, canvas):
            canvas.text(f"{self.items[canvas.tick(1)]}")

    glass = Cells(1, 1)
    assert [glass.read(Cycle(["a", "b"]), at) for at in (0, 1)] == [["a"], ["b"]]
    assert [glass.read(Cycle(np.arange(at, 9)), at) for at in (2, 3)] == [["2"], ["3"]]


def test_own_drawing_is_the_same_dots_on_character_and_mono_glass():
    def paint(canvas):
        canvas.fill(-5, -5, 8, 8)
        canvas.fill(1, 1, 1, 1, color="background")
        canvas.line([(0, 7), (nan, 0), (4, 3), (4, 1e99)])

    expected = screen("""
        ###..
        #.#..
        ###..
        ....#
        ...##
        ..#.#
        .#..#
        #...#""")
    assert Mono(5, 8).art(Custom(paint)) == expected
    ((cell,),) = Cells(1, 1).frame(Custom(paint))
    assert [f"{row:05b}".translate({48: ".", 49: "#"}) for row in cell.rows] == expected


def test_the_earliest_change_is_reported():
    glass = Cells()
    waits = [Custom(lambda canvas, wait=wait: canvas.redraw_in(wait)) for wait in (3, 2, inf)]
    glass.frame(Column(*waits), 10)
    assert glass.due == 12
    glass.frame(Custom(lambda canvas: canvas.redraw_in(0)), 10)
    assert glass.due == 10.01


def test_ticks_are_never_missed_or_repeated_after_a_long_uptime():
    glass = Cells(3, 1)
    counter, glass.due = Custom(lambda canvas: canvas.text(f"{canvas.tick(0.1):03}")), 3e7 + 0.7
    assert [int(*glass.read(counter, glass.due)) for _ in range(200)] == list(range(200))


def test_character_glass_loads_neither_numpy_nor_pillow():
    program = """if True:
        import sys
        from lcmkit._drawing import Box, Layer
        from lcmkit._drawing.cells import CellRenderer
        from lcmkit.widgets import *
        tree = Column(Row("Жук", Icon("bell"), Clock()), Bar(0.3), BigDigits(1))
        CellRenderer((20, 4), "0A", frozenset(), 8).render([Layer(tree, Box(0, 0, 20, 4))], 0, 0)
        print(sorted({"numpy", "PIL"} & set(sys.modules)))
    """
    assert subprocess.check_output([sys.executable, "-c", program], text=True).strip() == "[]"
