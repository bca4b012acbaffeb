"""No text and no tree raises, leaves its box, or changes without saying so."""

from functools import partial

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from PIL import Image

from lcmkit import widgets as w
from lcmkit._drawing import Box, Layer
from lcmkit._text.glyph import Dots
from lcmkit.widgets._content import as_screen, as_widget
from lcmkit.widgets._icon_art import ICONS
from tests.widgets.glass import NOON, Cells, Color, Mono, glyphs

UNSENDABLE = {0x7C, 0xFE, 0xFF}

pieces = st.sampled_from(
    ["Жук ", "é", "ガ", "北京", "\n", "\t", " ", "12:3", "…", f"{w.Glyph('#')}"]
)
texts = st.text(st.characters()) | st.lists(pieces | st.text(max_size=9), max_size=20).map("".join)
readings = st.none() | st.floats() | st.floats(0, 1)
aligns = st.sampled_from(["left", "center", "right"])
scales = st.sampled_from([0.25, 1, 1, 1.5, 16])
lettered = {"font": st.sampled_from([None, "5x8", "bold"]), "scale": scales}
images = st.builds(
    Image.new, st.sampled_from(["1", "RGBA"]), st.tuples(st.integers(1, 300), st.integers(1, 300))
)
leaves = st.one_of(
    texts,
    st.builds(w.Text, texts, align=aligns, wrap=st.booleans(), ellipsis=st.booleans(), **lettered),
    st.builds(w.Marquee, texts, speed=st.floats(0.01, 100), pause=st.floats(0, 2), **lettered),
    st.builds(w.Log, st.lists(texts, max_size=6), wrap=st.booleans()),
    st.builds(w.Menu, st.lists(texts, max_size=12), selected=st.none() | st.integers()),
    st.builds(w.Bar, readings),
    st.builds(w.Sparkline, st.lists(readings), low=st.none() | st.floats(-9, 9)),
    st.builds(w.BigDigits, texts | st.floats() | st.integers(), align=aligns),
    st.builds(w.Clock, big=st.booleans()),
    st.builds(w.Spinner, scale=scales),
    st.builds(w.Icon, st.sampled_from(list(ICONS)), scale=scales),
    st.builds(w.Picture, images, fit=st.sampled_from(["contain", "cover", "stretch"])),
)


@st.composite
def parents(draw, inner):
    sizes = st.sampled_from(["auto", "auto", "*", "3*", 0, 0.1, 1, 2, 50])
    pairs = draw(st.lists(st.tuples(inner, sizes), max_size=4))
    options = {
        "sizes": [size for _, size in pairs],
        "gap": draw(st.sampled_from([None, 0, 1])),
        "background": draw(st.sampled_from([None, "surface"])),
    }
    kinds = [partial(w.Row, **options), partial(w.Column, **options), partial(w.Pages, seconds=1)]
    return draw(st.sampled_from(kinds))(*(child for child, _ in pairs))


trees = st.recursive(leaves, parents, max_leaves=8).map(as_widget)


@st.composite
def boxes(draw, width, height):
    x, y = draw(st.integers(0, width - 1)), draw(st.integers(0, height - 1))
    across, down = draw(st.integers(0, width - x)), draw(st.integers(0, height - y))
    return Box(x, y, width - x - across, height - y - down)


def lit(frame):
    if isinstance(frame, tuple):
        return np.array([[cell != 0x20 for cell in row] for row in frame])
    frame = np.array(frame)
    return frame.reshape(*frame.shape[:2], -1).any(axis=2)


def same(one, other):
    return one == other if isinstance(one, tuple) else np.array_equal(one, other)


@pytest.mark.parametrize("make", [partial(Cells, 16, 1), Cells, Mono, Color])
@settings(max_examples=30)
@given(tree=trees, later=st.floats(0, 9), data=st.data())
def test_any_tree_stays_in_its_box_and_reuse_changes_nothing(make, tree, later, data):
    glass, fresh = make(), make()
    box = data.draw(boxes(*glass.box[2:]))

    def render(glass, at, skew=0):
        return glass.renderer.render([Layer(tree, box)], at, NOON + at + skew)

    first, due = render(glass, 0)
    outside = lit(first)
    outside[box.y : box.y + box.height, box.x : box.x + box.width] = False
    assert not outside.any()
    assert due is None or due > 0
    # A jump of the wall clock makes a renderer draw all afresh.
    render(fresh, 0, skew=-86400)
    assert same(render(glass, later)[0], render(fresh, later)[0])


@given(tree=trees, slots=st.integers(0, 8), rom=st.sampled_from(["0A", "0B", "0T", "A02"]))
def test_any_tree_keeps_to_the_slots_and_the_codes_that_there_are(tree, slots, rom):
    frame = Cells(rom=rom, slots=slots, unsendable=UNSENDABLE).frame(tree)
    assert [len(row) for row in frame] == [20] * 4
    assert len(glyphs(frame)) <= slots
    codes = {cell.fallback if isinstance(cell, Dots) else cell for row in frame for cell in row}
    assert codes <= set(range(0x10, 0x100)) - UNSENDABLE


@given(text=texts | st.text(st.sampled_from("ab \n\\|")))
def test_a_plain_str_is_the_same_with_and_without_the_short_cut(text):
    glass = Cells(5, 3, unsendable=UNSENDABLE)
    for widget in as_screen(text), w.Text(text):
        assert glass.frame(widget) == glass.frame(w.Pages(widget))


@pytest.mark.parametrize("make", [Cells, Mono, Color])
@settings(max_examples=20)
@given(numbers=st.lists(st.floats() | st.integers(-50, 400), min_size=4, max_size=4), text=texts)
def test_no_drawing_of_the_users_own_leaves_its_box(make, numbers, text):
    class Wild(w.Widget):
        def draw(self, canvas):
            canvas.draw(w.Bar(1), *numbers)
            canvas.fill(*numbers, radius=numbers[0])
            canvas.text(text, *numbers[:2])
            canvas.line([numbers[:2], numbers[2:]])

    glass = make()
    outside = lit(glass.renderer.render([Layer(Wild(), Box(1, 1, 9, 2))], 0, 0)[0])
    outside[1:3, 1:10] = False
    assert not outside.any()
