import unicodedata
from collections import defaultdict
from pathlib import Path

import pytest

from lcmkit._modules.description import ROMS
from lcmkit._text import font
from lcmkit._text.font import bitmap
from lcmkit._text.roms import load_rom


def span(first, last):
    characters = map(chr, range(ord(first), ord(last) + 1))
    return "".join(char for char in characters if char.isprintable())


ALPHABETS = {
    "Latin": span(" ", "ſ") + "ȘșȚț",
    "Greek": span("Ά", "ώ"),
    "Cyrillic": span("Ѐ", "џ") + "Ґґ",
    "katakana": span("｡", "ﾟ"),
}
SIGNS = "€£¥₽°±×÷…–—•‘’“”«»←↑→↓↔▲▼◀▶■□●○✓✗♥♪★█▁▂▃▄▅▆▇░⁰¹²³⁴⁵⁶⁷⁸⁹₀₁₂₃₄₅₆₇₈₉─│┌┐└┘├┤┬┴┼"


@pytest.mark.parametrize(
    "characters",
    [*ALPHABETS.values(), SIGNS, *("".join(load_rom(name).characters.values()) for name in ROMS)],
    ids=[*ALPHABETS, "signs", *ROMS],
)
def test_coverage(characters):
    assert [char for char in characters if bitmap(char) is None] == []
    assert [char for char in characters if not any(bitmap(char))] in ([], [" "])


def test_shapes():
    rows = zip(*map(bitmap, "FЖéÉíçЁ"), strict=True)
    art = [" ".join(f"{bits:05b}" for bits in row) for row in rows]
    assert [row.replace("0", ".").replace("1", "#") for row in art] == [
        "##### #.#.# ...#. ...#. ...#. ..... .#.#.",
        "#.... #.#.# ..#.. ..#.. ..#.. ..... .....",
        "#.... #.#.# .###. ##### .##.. .###. #####",
        "####. .###. #...# #.... ..#.. #.... #....",
        "#.... #.#.# ##### ####. ..#.. #.... ####.",
        "#.... #.#.# #.... #.... ..#.. #...# #....",
        "#.... #.#.# .###. ##### .###. .###. #####",
        "..... ..... ..... ..... ..... .##.. .....",
    ]


@pytest.mark.parametrize("name", ALPHABETS)
def test_letters_of_one_alphabet_can_be_told_apart(name):
    by_shape = defaultdict(str)
    for char in ALPHABETS[name]:
        by_shape[bitmap(char)] += char
    assert {same for same in by_shape.values() if len(same) > 1} <= {"ÐĐ"}


def test_a_dot_below_is_no_cedilla():
    assert [bitmap(letter)[-1] for letter in "ẹạịọụỵẸṣ"] == [0b00100] * 8
    assert [bitmap(letter)[-1] for letter in "ȩçşţ"] == [0b01100] * 4


@pytest.mark.parametrize("absent", ["中", "ế", "\n", "", "lowA", "◌\u0301"])
def test_absent(absent):
    assert bitmap(absent) is None


def test_the_file_is_well_formed_and_draws_no_character_twice():
    text = Path(font.__file__).with_name("font5x8.txt").read_text(encoding="utf-8")
    bands = [band.splitlines() for band in text.split("\n\n") if not band.startswith("//")]
    drawings = []
    for names, *rows in bands:
        assert len(rows) == 8, names
        assert all(len(dots) == 5 and not dots.strip("#.") for r in rows for dots in r.split())
        drawings += zip(names.split(), zip(*map(str.split, rows), strict=True), strict=True)
    assert len(dict(drawings)) == len(drawings)
    shapes = [art for name, art in drawings if len(name) == 1]
    assert [name for name, art in drawings if shapes.count(art) > 1] == []
    assert all(unicodedata.is_normalized("NFC", name) for name, _ in drawings)
