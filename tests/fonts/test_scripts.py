"""Fallback, direction, shaping and layout, read off fonts whose letters are bars."""

import os
import subprocess
import sys
import threading
from itertools import groupby

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import lcmkit
from lcmkit import InputError, Theme
from lcmkit._drawing.fonts import installed, loading, shaper
from lcmkit.menu import Action, MenuState, Submenu
from lcmkit.widgets import BigDigits, Clock, Column, Gauge, Log, Marquee, Menu, Text
from tests.widgets.glass import Cells, Color, Mono, ink


def bars(frame):
    """The heights of the bars in a frame, from left to right."""
    heights = (frame.max(axis=2) > 127).sum(axis=0)
    return [height for height, run in groupby(heights.tolist()) if height and len(list(run)) >= 7]


def rows(frame):
    return [
        found for top in range(8, len(frame) - 28, 28) if (found := bars(frame[top : top + 28]))
    ]


def drawn(content, width=240, theme=None, at=0):
    glass = Color(width, 160, theme)
    glass.frame(content)
    return glass.frame(content, at)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("אבג", [5, 4, 3]),
        ("夜 אב 夜に", [18, 4, 3, 18, 12]),
        ("אב 夜に גד", [6, 5, 18, 12, 4, 3]),
        ("\u200eאב 夜", [4, 3, 18]),
        ("\x1b[31mאב\x1b[0m\u2067", [4, 3]),
        ("ببب ب", [2, 9, 8, 7]),
        ("ب\u200cب", [2, 2]),
        ("👨\u200d👧👨", [19, 5]),
    ],
)
def test_order_and_shapes(text, expected):
    assert bars(drawn(text)) == expected


def test_emoji_keep_their_colour_and_a_selector_asks_for_one():
    def reds(text):
        return (drawn(Text(text, color="blue")) == (255, 0, 0)).all(axis=2).sum()

    assert (reds("👧"), reds("©\ufe0f"), reds("©")) == (8 * 6, 8 * 7, 0)
    assert bars(drawn(Text("1 👧", font="Bars Emoji")))[-1:] == [6]
    assert ink(drawn(Text("1", font="Bars Emoji"))) == ink(drawn("1"))


def test_the_chosen_fonts_come_first_then_the_themes_then_the_systems():
    assert bars(drawn(Text("אב", font="Other Hebrew"))) == [4, 13]
    assert bars(drawn(Text("א", font=["bars han", "other-hebrew", "Bars Hebrew"]))) == [13]
    theme = Theme(font="Other Hebrew")
    assert bars(drawn("א", theme=theme)) == [13]
    assert bars(drawn(Text("א", font="Bars Hebrew"), theme=theme)) == [3]


@pytest.mark.parametrize(
    "make",
    [
        lambda **font: Text("\ue000", **font),
        lambda **font: Marquee("\ue000", **font),
        lambda **font: Log(["\ue000"], **font),
        lambda **font: Menu(["\ue000"], selected=None, **font),
        lambda **font: Menu(["\ue000"], **font),
        lambda **font: Clock("\ue000", **font),
        lambda **font: BigDigits("\ue000", **font),
        lambda **font: Gauge(0, label="\ue000", **font),
    ],
)
def test_every_widget_with_text_honours_an_icon_font(make):
    own = drawn(make(font="Other Hebrew"))
    assert np.array_equal(own, drawn(make(), theme=Theme(font="Other Hebrew")))
    assert not np.array_equal(own, drawn(make(font="Bars Han")))


def test_private_use_is_not_guessed_from_the_systems_fonts():
    assert bars(drawn(Text("\ue000", font="Other Hebrew"))) == [11]
    assert np.array_equal(drawn("\ue000"), drawn("?"))
    assert Cells(2, 1).read(Text("\ue000", font="Other Hebrew")) == ["? "]


def test_han_follows_the_language():
    assert bars(drawn("直", theme=Theme(language="ja"))) == [16]
    assert bars(drawn("直に", theme=Theme(language="zh_CN"))) == [17, 12]
    assert (bars(drawn("直")), bars(drawn("直に"))) == ([17], [16, 12])


def test_text_from_right_to_left_starts_on_the_right():
    assert ink(drawn("אב"))[::2] == ink(drawn(Text("אב", align="right")))[::2] == (213, 231)
    assert ink(drawn(Text("אב", align="center")))[::2] == (111, 129)
    assert ink(drawn("\u200eאב"))[::2] == (9, 27)
    assert bars(drawn("אבגדדדדדדדד", 66)) == [6, 6, 5, 4, 3]


def test_a_label_from_right_to_left_lines_up_with_the_others_in_a_settings_menu():
    def left_edge(label):
        menu = Submenu("", [Action(""), Action(label)])
        return ink(drawn(MenuState(menu).widget())[60:])[0]

    assert left_edge("אב") == left_edge("夜夜")


def test_wrapping_and_ellipsis_follow_the_order_of_reading():
    assert rows(drawn(Text("אבג דא בב", wrap=True), 72)) == [[3, 6, 5, 4, 3], [4, 4]]
    frame = drawn(Text("אבגדדדדדדדד", ellipsis=True), 72)
    assert bars(frame) == [5, 4, 3]
    assert ink(frame)[0] < 72 - 8 - 30 - 10  # the dots are on the left


def test_han_wraps_anywhere_but_beside_its_punctuation():
    def wrapped(text):
        return rows(drawn(Text(text, wrap=True), 66))

    assert wrapped("に 夜夜夜夜夜") == [[12, 18, 18, 18], [18, 18]]
    assert wrapped("夜夜夜夜に。夜") == [[18] * 4, [12, 2, 18]]
    assert wrapped("夜夜夜夜「に") == [[18] * 4, [10, 12]]


def test_a_marquee_moves_with_its_text_and_shapes_it_once(monkeypatch):
    calls, shape = [], shaper.hb.shape
    monkeypatch.setattr(shaper.hb, "shape", lambda *given: (calls.append(1), shape(*given)))
    glass, marquee = Color(66, 44), Marquee("אבגדדדדדאאא", pause=0)
    start = glass.frame(marquee)
    shaped = len(calls)
    later = glass.frame(marquee, 0.2)
    assert np.array_equal(later[:, 18:58], start[:, 8:48])
    assert len(calls) == shaped > 0


def test_tall_letters_are_not_clipped():
    assert bars(drawn(Column(Text("ข"), "\u200e"))) == [23]
    frame = drawn(Column("ก", Marquee("ก"), "ก\nก"))
    assert bars(frame) == [4 * 33]


@pytest.mark.parametrize(("height", "scale"), [(28, 1), (60, 4)])
def test_tall_letters_shrink_to_a_box_that_cannot_grow(height, scale):
    cover = Color(60, height).frame(Text("ก", scale=scale, color="white"))[:, :, 0] / 255
    assert cover.sum(axis=0).max() / cover.sum(axis=1).max() == pytest.approx(33 / 8, abs=0.1)


def test_mono_rows_grow_while_there_is_room(caplog):
    glass = Mono(24, 32)
    assert glass.frame("夜\n夜").sum(axis=0).max() == 2 * 12  # 18 of 21, at 14 dots to the em
    assert caplog.messages == []
    assert glass.read("夜\n夜\n夜\nend") == ["Ye  "] * 3 + ["end "]
    assert ["12 dots" in message for message in caplog.messages] == [True]
    assert glass.read("é…°")[0] == "é…° "


def test_a_bitmap_font_is_drawn_dot_for_dot(font_folder):
    for font in "Tiny Dots", font_folder / "tiny.bdf":
        art = Mono(12, 20).art(Text("\u200eLאב\nL", font=font))
        assert art[5:8] == ["#...##..#.#.", "#....#...#..", "###.###.#.#."]
        assert [row[:3] for row in art[15:18]] == ["#..", "#..", "###"]
    assert Mono(12, 32).frame(Text("L", font="Tiny Dots", scale=3)).sum() == 4 * 5


def test_a_line_of_huge_letters_holds_only_so_many_different_ones():
    face = loading.load_face(("5x8",), 16, None, loading.COLOR, None, False, 0)
    assert len(face.one_line("".join(map(chr, range(0x4E00, 0x4F00))))) == 128
    assert len(face.one_line("ab" * 500)) == 1000


def test_monospace_lines_up_columns():
    bar = drawn(Text("   |", font="monospace"))[:, 47:]
    for text in "iii|", "WMm|", "AVA|", "夜.|":
        assert np.array_equal(drawn(Text(text, font="monospace"))[:, 48:], bar[:, 1:]), text
    assert bar.any()


def test_system_fonts_can_be_switched_off(caplog):
    assert np.array_equal(drawn("ד 直", theme=Theme(system_fonts=False)), drawn("d Zhi"))
    assert caplog.messages == []


def test_a_missing_font_is_named_once(caplog):
    assert np.array_equal(drawn("한글 ™"), drawn("HanGeul ™"))
    drawn("국")
    [record] = caplog.records
    assert record.name == "lcmkit.advice"
    assert record.message.endswith("sudo apt install fonts-noto-cjk")


@pytest.mark.anyio
async def test_fonts_are_looked_for_once_off_the_loop_and_only_when_needed(monkeypatch):
    threads, walk = [], os.walk
    monkeypatch.setenv(
        "LCMKIT_FONT_PATH", os.environ["LCMKIT_FONT_PATH"] + f"/../none-{id(threads)}"
    )
    monkeypatch.setattr(
        os, "walk", lambda top, **how: (threads.append(threading.get_ident()), walk(top, **how))[1]
    )
    installed.font_paths.cache_clear()
    async with lcmkit.open_display("ssd1306-128x64") as lcd:
        await lcd.show("Привет, é ™ 21°")
        assert threads == []
        await lcd.show("夜")
        await lcd.show("אב")
    assert len(threads) == 1
    assert threads != [threading.get_ident()]


@pytest.mark.parametrize(
    "spoil",
    [
        "sys.modules['uharfbuzz'] = None",
        "sys.modules['bidi'] = None",
        "import uharfbuzz; del uharfbuzz.RasterPaint",
    ],
    ids=["no uharfbuzz", "no bidi", "old uharfbuzz"],
)
def test_without_the_extra_nothing_is_drawn_backwards(spoil):
    program = f"""
import sys
{spoil}
from lcmkit._drawing import Box, Layer
from lcmkit._drawing.pixels import ColorRenderer
from lcmkit.widgets import Text

def frame(text, *fonts):
    layer = Layer(Text(text, font=["sans", *fonts]), Box(0, 0, 200, 44))
    return ColorRenderer((200, 44)).render([layer], 0, 0)[0].tobytes()

assert frame("בג بب 夜", "Bars Hebrew", "Bars Arabic") == frame("vg bb Ye")
assert frame("夜", "Bars Han") != frame("Ye")
"""
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert done.stderr.count("pip install 'lcmkit[text]'") == 1


def test_a_character_display_imports_none_of_this():
    program = """
import sys, lcmkit.blocking
with lcmkit.blocking.open_display("16x2", "sim:", theme="light") as lcd:
    lcd.show("שלום 夜 😀")
print(*sys.modules)
"""
    loaded = subprocess.check_output([sys.executable, "-c", program], text=True).split()
    ours = ["lcmkit._drawing.fonts", "lcmkit._drawing.palette", "lcmkit._text.clusters"]
    ours += ["lcmkit.widgets._gauge", "lcmkit.widgets._layers", "lcmkit.widgets._qr_code"]
    assert {"uharfbuzz", "bidi", "segno", "PIL", *ours}.isdisjoint(loaded)


def test_a_wrong_font_is_refused_with_the_nearest_name(font_folder):
    with pytest.raises(InputError, match=r"Did you mean Bars Hebrew\?"):
        Text("", font=["sans", "Bars Hebrow"])
    with pytest.raises(InputError, match="1 to 16"):
        Text("", font=[])
    with pytest.raises(InputError, match="Cannot load the font"):
        drawn(Text("a", font=font_folder / "0-damaged.ttf"))


PIECES = [
    *"אב夜。بกข👨♥a1( )\t\n\u0301\u05b8\u200d\u200c\u200b\u200f\ufe0f\ue000\u0e33½Ж\x00\u0600"
]


@given(st.lists(st.sampled_from(PIECES) | st.characters(), max_size=12).map("".join))
def test_no_text_breaks_a_widget_or_the_row_above_it(text):
    for glass, rows in (Color(70, 140), 8 + 28), (Mono(70, 64), 8):
        alone = glass.frame("Top")[:rows]
        for font in None, "Tiny Dots", "monospace", "Bars Emoji":
            widget = Column("Top", Text(text, wrap=True, ellipsis=True, font=font), Marquee(text))
            assert np.array_equal(glass.frame(widget)[:rows], alone)
