"""Who gets a glyph slot when there are too few."""

from itertools import pairwise

import pytest

from lcmkit._drawing import Box, Layer
from lcmkit.widgets import Bar, BigDigits, Column, Glyph, Marquee, Row, Sparkline, Text
from tests.widgets.glass import Cells, glyphs

DOT = Glyph("#", fallback="o")


@pytest.mark.parametrize(
    ("slots", "expected"),
    [(4, "▒Жé █▍  "), (3, "▒Жé █   "), (2, "▒Жe █   "), (1, "▒Zhe █  "), (0, "oZhe █  ")],
)
def test_the_least_important_degrade_first(slots, expected):
    assert Cells(8, 1, slots=slots).read(Row(f"{DOT}Жé", Bar(0.35))) == [expected]


def test_layout_measures_what_a_letter_has_become():
    assert Cells(6, 1, slots=0).read(Text("Жx", align="right")) == ["   Zhx"]
    assert Cells(4, 2, slots=0).read(Text("Ж ЖЖ", wrap=True)) == ["Zh  ", "ZHZH"]
    assert Cells(6, 1, slots=0).read(Text("abcdefg", ellipsis=True)) == ["abc..."]


def test_letters_past_the_edge_take_no_slot():
    assert Cells(2, 1, slots=1).read("aéЖЗИ\nЛПФ") == ["aé"]


def test_the_choice_does_not_depend_on_order_or_count():
    glass = Cells(slots=3)
    assert glass.read("ЖИ ЛП Ю Я")[0] == "ZHI LP Ю Я          "
    assert glass.read("Я ЖИ ЖИ ЖИ Ю ЛП")[0] == "Я ZHI ZHI ZHI Ю LP  "


def test_slots_go_to_whole_words():
    # The glass is read with look-alikes as Latin letters.
    assert Cells(slots=7).read("Влажность 45%\nДавление 750\nсервер") == [
        "Vlazhnost' 45%      ",
        "Дaвлeниe 750        ",
        "cepвep              ",
        "                    ",
    ]


def test_a_word_that_is_wrapped_or_cut_is_still_one_word():
    assert Cells(3, 2, slots=0).read(Text("сервер", wrap=True)) == ["ser", "ver"]
    assert Cells(3, 1, slots=0).read(Marquee("сервер")) == ["ser"]


def test_latin_words_lose_their_accents_one_by_one():
    assert Cells(5, 1, slots=1).read("élève") == ["el▒ve"]


def test_a_marquee_spells_its_text_one_way_as_it_moves():
    glass, marquee = Cells(4, 1, slots=2), Marquee("ЖИ сор ЛП сорт ФЮ", pause=0)
    frames = [glass.frame(marquee, step / 4) for step in range(40)]
    assert len(set().union(*map(glyphs, frames))) == 1
    for before, after in pairwise(frames):
        assert [*before[0][1:]] == [*after[0][:-1]]


def test_a_covered_layer_takes_no_slot():
    glass = Cells(4, 1, slots=1)
    layers = [Layer(Marquee("ЖИЛПФЮЯ"), Box(1, 0, 3, 1)), Layer(Text("é"), glass.box)]
    assert glass.text(glass.renderer.render(layers, 0, 0)[0]) == ["é   "]


def test_drawings_without_slots_use_the_rom():
    assert Cells(8, 1, slots=0).read(Sparkline(range(8))) == ["____████"]
    assert Cells(4, 1, slots=0).read(Bar(0.65)) == ["███ "]


def test_a_full_block_that_the_rom_or_the_link_lacks():
    for lack in ({"rom": "0B"}, {"unsendable": [0xFF]}):
        assert Cells(4, 1, **lack).read(Bar(0.6)) == ["██▍ "]
        assert Cells(4, 1, slots=0, **lack).read(Bar(0.5)) == ["##  "]


def test_big_digits_come_before_other_drawings():
    rows = Cells(8, 3, slots=3).read(Column(BigDigits(25), Sparkline(range(8))))
    assert rows[:2] == ["==█ █== ", "█▃▃ ▃▃█ "]


def test_ascii_that_the_rom_lacks_is_drawn():
    assert len(glyphs(Cells().frame("a\\b~"))) == 2
