from math import inf, nan

import numpy as np
import pytest

from lcmkit.widgets import Bar, Sparkline
from tests.widgets.glass import Cells, Color, Mono, screen


@pytest.mark.parametrize(
    ("widget", "expected"),
    [
        (Bar(0.4), "██████▍         "),
        (Bar(1 / 80), "▎               "),
        (Bar(79 / 80), "███████████████▊"),
        (Bar(15, low=10, high=30), "████            "),
        (Bar(np.float32(0.5)), "████████        "),
        (Bar(0, low=-1e300, high=1e300), "████████        "),
        *[(Bar(value), "████████████████") for value in (1, 7, inf, 10**400)],
        *[(Bar(value), "                ") for value in (0, -1, -inf, nan, None)],
        (Bar(0, high=0), "                "),
        (Sparkline(range(8)), "        ▁▂▃▄▅▆▇█"),
        (Sparkline([1000] + [0, 7] * 8), "▁█▁█▁█▁█▁█▁█▁█▁█"),
        (Sparkline([0, nan, inf, None, -inf, 3, 7]), "         ▁ █ ▁▄█"),
        (Sparkline([-5, 10, 99], low=0, high=70), "             ▁▂█"),
        (Sparkline([5, 5, 5]), "             ▅▅▅"),
        (Sparkline([0, 0, 0]), "             ▁▁▁"),
        (Sparkline([-1.7e308, 1.7e308]), "              ▁█"),
        (Sparkline([]), "                "),
    ],
)
def test_one_row_of_sixteen(widget, expected):
    assert Cells(16, 1).read(widget) == [expected]


def test_four_rows_of_twenty():
    assert Cells().read(Bar(0.53)) == ["██████████▋         "] * 4
    assert Cells().read(Sparkline([*range(0, 32, 2), 31])) == screen("""
        |               ▁▃▅▇█|
        |           ▁▃▅▇█████|
        |       ▁▃▅▇█████████|
        |   ▁▃▅▇█████████████|""")


def test_mono():
    assert Mono(22, 8).art(Bar(0.35)) == screen("""
        ######################
        ########.............#
        ########.............#
        ########.............#
        ########.............#
        ########.............#
        ######################
        ......................""")
    assert Mono(12, 4).art(Sparkline([0, 1, 2, 3, nan, 1])) == screen("""
        ......##....
        ....####....
        ..######..##
        ########..##""")


def test_a_bar_in_colour():
    assert Color(96, 44).art(Bar(0.4)) == screen("""
        ........................
        ........................
        ........................
        ........................
        ..########------------..
        ..########------------..
        ..#######------------...
        ........................
        ........................
        ........................
        ........................""")


def test_a_bar_in_colour_has_soft_round_ends_and_moves_by_one_pixel():
    frame = Color(60, 28).frame(Bar(1, color="#f00"))
    assert frame[8, 0].tolist() == [0, 0, 0]
    assert frame[8, 30].tolist() == [255, 0, 0]
    assert len(np.unique(frame[:, :6, 0])) > 3
    reds = [Color(60, 28).frame(Bar(n / 60, color="#f00"))[14, :, 0] for n in range(61)]
    assert [(row > 128).sum() for row in reds] == list(range(61))


def test_a_sparkline_in_colour():
    art = Color(43, 19).art(Sparkline([0, 0, 1, 1, nan, 0, 0]), across=1, down=3)
    assert art == screen("""
        ...........................................
        .............:########:....................
        ............-##------:.....................
        ..........:##-::::::::.....................
        .........-##::::::::::..............-#####-
        ..:#######-.....................:##########""")
