"""A number is whole, or plainly marked, and no letter is cut through."""

import re

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lcmkit import Theme, open_display
from lcmkit.widgets import Bar, BigDigits, Column, Gauge, Log, Marquee, Menu, Row, Table, Text
from tests.widgets.glass import Cells, Color, Mono, ink

POWER = Row("Power", Bar(0.5), "1250", sizes=[5, "*", 3])
MODERN = Theme(modern=True)


@pytest.mark.parametrize(
    ("text", "columns", "shown"),
    [
        ("-12.5", 2, "##"),
        ("-12.5", 4, "####"),
        ("-12.5", 5, "-12.5"),
        ("T 21.5 C", 5, "T ###"),
        ("T 21.5 C", 6, "T 21.5"),
        ("Temp 21", 5, "Temp "),
        ("12:30", 3, "###"),
        ("5k", 1, "#"),
        ("50mA", 2, "##"),
        ("1e-9", 3, "###"),
        ("10 000 W", 3, "###"),
        ("10\u00a0000 W", 2, "##"),
        ("192.168.1.123", 12, "############"),
        ("100%", 3, "100"),
        ("Hello", 3, "Hel"),
    ],
)
def test_a_number_that_does_not_fit_is_marked(text, columns, shown):
    assert Cells(columns, 1).read(Text(text)) == [shown]


@pytest.mark.parametrize(
    ("widget", "shown"),
    [
        (Log(["T 1250"]), "T ###"),
        (Menu(["a", "T 1250"]), " T ##"),
        (BigDigits(123456), "#####"),
        (Marquee("T 1250"), "T ###"),
        (Table([["123456"]]), "#####"),
        (Text("123456", wrap=True), "#####"),
        (Text("ab -$125", wrap=True), "-$125"),
        (Gauge(12.55, high=15), "12.6 "),
        (Text("ab 123", wrap=True), "123  "),
        (Text("abc123", wrap=True), "123  "),
        (Text("T 12500", ellipsis=True), "T…   "),
    ],
)
def test_in_every_widget(widget, shown):
    assert shown in Cells(5, 2).read(widget)


def test_a_row_with_too_little_room_for_its_number():
    assert Cells(16, 1).read(POWER) == ["Power ███    ###"]


def test_on_mono_glass_a_number_first_gets_narrow_digits():
    assert [row[-18:] for row in Mono(96, 8).art(POWER)[:7]] == [
        ".#..###.###.###...",
        "##....#.#...#.#...",
        ".#....#.#...#.#...",
        ".#..###.###.#.#...",
        ".#..#.....#.#.#...",
        ".#..#.....#.#.#...",
        "###.###.###.###...",
    ]
    assert Mono(18, 8).read(Text("12500")) == ["###"]


@pytest.mark.parametrize("glass", [Color(56, 80), Mono(40, 32), Mono(40, 32, MODERN)])
def test_a_number_that_has_shrunk_has_all_its_digits(glass):
    frames = {glass.frame(Text(text, scale=2)).tobytes() for text in ("12500", "12508", "12500")}
    assert len(frames) == 2


@pytest.mark.anyio
async def test_only_a_str_that_is_the_whole_screen_is_cut_as_it_is():
    async with open_display("8x2") as lcd:
        await lcd.show("Power 1250")
        await lcd.region(0, 1, 8, 1).show("Power 1250")
        assert list(lcd.emulator.rows) == ["Power 12", "Power ##"]


@pytest.mark.parametrize(
    "wrap", [str, Text, Marquee, lambda text: Menu([text, text], selected=None)]
)
def test_no_letter_is_cut_through(wrap):
    for width in range(12, 30):
        frame = Mono(width, 8 * 2).frame(wrap("HHHHHHHH"))
        assert frame[0].sum() % 2 == 0 and frame[3].sum() % 5 == 0  # stems, and crossbars


def test_a_line_that_is_too_low_for_its_letters_shrinks_them_or_stays_empty():
    _, top, _, bottom = ink(Color(60, 11).frame(Text("7")))
    assert 6 < bottom - top <= 11 and np.count_nonzero(Color(60, 11).frame(Text("7"))[top]) > 9
    assert not Mono(12, 5).frame(Text("7")).any()


@settings(max_examples=150, derandomize=True, deadline=None)
@given(
    st.lists(st.sampled_from(["1250", "-12.5", "987654", "abc", "Hello"]), min_size=1, max_size=5),
    st.integers(1, 20),
    st.sampled_from([Row, Column, lambda *words: Text(" ".join(words), wrap=True)]),
)
def test_any_digits_that_show_are_a_whole_number(words, columns, make):
    shown = " ".join(Cells(columns, 4).read(make(*words)))
    assert set(re.findall(r"[-.\d]+", shown)) <= set(words)
