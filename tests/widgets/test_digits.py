from math import nan

import numpy as np
import pytest

from lcmkit._drawing import Layer
from lcmkit.widgets import BigDigits, Clock, Column, Text
from tests.widgets.glass import NOON, Cells, Color, Mono, ink, screen


def test_big_digits_on_two_rows():
    assert Cells(40, 2).read(BigDigits("0123456789", align="left")) == screen("""
        |█▀█   █ ==█ ==█ █▃█ █== █== ▀▀█ █=█ █=█ |
        |█▃█   █ █▃▃ ▃▃█   █ ▃▃█ █▃█   █ █▃█ ▃▃█ |""")
    assert Cells(16, 2).read(BigDigits("20:45")) == screen("""
        |==█ █▀█•█▃█ █== |
        |█▃▃ █▃█•  █ ▃▃█ |""")


def test_big_digits_on_four_rows():
    assert Cells().read(BigDigits("-2.5°C")) == screen("""
        |      ▀▀█   █▀▀°    |
        |  ▄▄▄ ▄▄█   █▄▄     |
        |      █       █     |
        |      █▄▄ ▄ ▄▄█ C   |""")


@pytest.mark.parametrize(
    ("glass", "widget", "expected"),
    [
        (Cells(16, 1), BigDigits("12:34"), "     12:34      "),
        (Cells(16, 2), BigDigits("12:34:56"), "    12:34:56    "),
        (Cells(16, 2, slots=2), BigDigits(42), "       42       "),
        (Cells(16, 2), BigDigits("off"), "      off       "),
        (Cells(16, 1), BigDigits(nan), "       --       "),
        (Cells(16, 1), BigDigits(0.1 + 0.2), "      0.3       "),
    ],
)
def test_without_room_or_slots_big_digits_are_plain_text(glass, widget, expected):
    assert glass.read(widget)[0] == expected


def test_big_digits_fill_mono_glass():
    small = Mono(30, 8).frame("12:34")
    assert np.array_equal(Mono().frame(BigDigits("12:34")), small.repeat(4, 0).repeat(4, 1))
    assert Mono(48, 8).read(BigDigits("12:34:56")) == ["12:34:56"]


@pytest.mark.parametrize("text", ["12:34", "-1234.5°C"])
def test_big_digits_fill_the_width_of_colour_glass(text):
    left, top, right, bottom = ink(Color().frame(BigDigits(text)))
    assert 8 <= left < 28 and 212 < right <= 232
    assert abs((top + bottom) / 2 - 160) <= 3


def test_a_clock_on_each_glass():
    clock = Clock(zone="UTC")
    assert Cells(16, 1).read(clock, 61) == ["12:01:01        "]
    assert Mono(72, 8).read(Clock("%d.%m.%y", zone="UTC", align="right")) == ["    15.11.23"]
    assert Color(120, 44).shows(clock, (8, 8, "12:00:09"), at=9.5)
    assert Cells(16, 2).read(Clock("%H:%M", zone="Asia/Kolkata", big=True)) == screen("""
        |  █ ▀▀█•==█ █▀█ |
        |  █   █•▃▃█ █▃█ |""")


@pytest.mark.parametrize(
    ("form", "due"), [("%H:%M:%S", 58), ("%X", 58), ("%H:%M", 60), ("%%S", 60)]
)
def test_a_clock_wakes_when_its_reading_changes(form, due):
    glass = Cells()
    glass.frame(Clock(form), 57.25)
    assert glass.due == pytest.approx(due, abs=1e-6)


def test_a_clock_misses_no_second():
    glass, clock = Cells(2, 1), Clock("%S")
    assert [glass.read(clock, second)[0] for second in range(5)] == ["00", "01", "02", "03", "04"]


def test_a_clock_follows_when_the_system_time_is_set():
    glass = Cells(5, 1)
    layers = [Layer(Column(Clock("%H:%M", zone="UTC"), Text("")), glass.box)]
    glass.renderer.render(layers, 0, NOON)
    assert glass.text(glass.renderer.render(layers, 1, NOON + 3601)[0]) == ["13:00"]
