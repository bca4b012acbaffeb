import subprocess
import sys

import pytest
from hypothesis import given
from hypothesis import strategies as st

from lcmkit._modules.description import ROMS
from lcmkit._text.font import bitmap
from lcmkit._text.glyph import Dots, Glyph
from lcmkit._text.roms import load_rom
from lcmkit._text.shaping import lines
from lcmkit._text.spelling import Speller, bitmaps, harm

ANY_TEXT = st.text(
    st.characters(exclude_categories=())
    | st.characters(max_codepoint=0x30FF)
    | st.sampled_from("|█þが°\u0301\u200d\x1b😀")
)


def spell(rom, text, *, slots, unsendable=()):
    speller = Speller(load_rom(rom), frozenset(unsendable))
    letters = [letter for line in lines(text) for letter in line]
    return [cell for letter in letters for cell in speller.spell(letter, lambda rows: slots)]


@pytest.mark.parametrize(
    ("rom", "text", "expected"),
    [
        ("0A", "30°C äöü", b"30\xdfC \xe1\xef\xf5"),
        ("0T", "Привет", b"\xa8p\xb8\xb3e\xbf"),
        ("0A", "a\u0308か\u3099", b"\xe1\xb6\xde"),
        ("0A", "Ａ１ﬁ℃㎏！", b"A1fi\xdfCkg!"),
        ("0T", "и\u0301", b"\xb8"),
        ("0A", "\N{CYRILLIC SMALL LETTER A WITH DIAERESIS}", b"\xe1"),
        ("0A", "北京한🇩🇪", b"BeiJingHanDE"),
        ("0A", "🚀\u0378\ufffd\ufdfd", b"????"),
    ],
)
def test_needs_no_slot(rom, text, expected):
    assert bytes(spell(rom, text, slots=True)) == expected


def test_what_the_rom_lacks_is_drawn():
    assert spell("0A", "éЖ\\", slots=True) == [
        Dots(bytes.fromhex("02 04 0E 11 1F 10 0E 00"), ord("e")),
        Dots(bytes.fromhex("15 15 15 0E 15 15 15 00"), ord("Z")),
        Dots(bytes.fromhex("10 10 08 04 02 01 01 00"), ord("/")),
    ]


@pytest.mark.parametrize(
    ("rom", "text", "expected"),
    [
        ("0A", "Łódź Việt", b"Lodz Viet"),
        ("0A", "ЖЩ€…«", b"ZHSHCHEUR...<<"),
        ("0A", "ά\\~▶♥✓🙂", b"\xe0/-\x7e*\xe8:)"),
        ("0A", "≠≮×", b"!=!<x"),
        ("0B", "█すし", b"#sushi"),
        ("0T", "{|}5°→", b"(\xd7)5\xef>"),
        ("A02", "ждя", b"\x82\x81\xad"),
        ("0A", "Привет, сервер", b"Privet, server"),
        ("0A", "сор СОР сорт", b"cop COP sort"),
        ("0A", "Жук ЖУК Ж", b"Zhuk ZHUK Zh"),
        ("0A", "сер'ю рос-рис", b"ser'yu poc-ris"),
        ("0A", "νερό τρένο 5kΩ", b"v\xe3\xe6o treno 5k\xf4"),
        ("0T", "Європа рис", b"Ievropa p\xb8c"),
        ("A02", "сервер ёж сор", b"CEPBEP \xcb\x82 cop"),
        ("A02", "рує", b"ruie"),
    ],
)
def test_with_no_slot_left(rom, text, expected):
    assert bytes(spell(rom, text, slots=False)) == expected


def test_a_refused_letter_shares_the_slot_of_its_plainer_form():
    speller = Speller(load_rom("0A"))
    (cell,) = speller.spell("ή", lambda rows: rows == bitmap("η"))
    assert cell.rows == bitmap("η")


def test_a_short_i_is_not_an_accented_i():
    speller = Speller(load_rom("0A"))
    (word,) = lines("рой")
    cells = [speller.spell(letter, lambda rows: rows == bitmap("и")) for letter in word]
    assert b"".join(map(bytes, cells)) == b"roy"


def test_a_word_with_a_letter_that_the_font_lacks():
    assert bytes(spell("0A", "Қара", slots=True)) == b"Qara"


def test_a_glyphs_fallback_is_a_word_too():
    assert bytes(spell("0A", f"{Glyph('#', fallback='рис')}", slots=False)) == b"ris"


def test_a_users_glyph():
    glyph = Glyph("#", fallback="ä3")
    assert spell("0A", f"{glyph}", slots=True) == [Dots(b"\x10" + bytes(7), 0xE1)]
    assert spell("0A", f"{glyph}", slots=False) == [0xE1, 0x33]


def test_an_unsendable_code_counts_as_missing():
    assert spell("0A", "|", slots=True, unsendable=b"|") == [Dots(b"\4" * 7 + b"\0", ord("!"))]
    assert bytes(spell("A02", "þ", slots=False, unsendable=b"\xfe")) == b"th"
    assert bytes(spell("0A", "🚀", slots=False, unsendable=b"?")) == b" "


def test_harm():
    letters = ["é", "…", "ł", "ά", "♥", "Ж", Glyph("#")]
    assert list(map(harm, letters)) == [1, 1, 2, 3, 3, 4, 5]


@pytest.mark.parametrize(
    ("letter", "shown"),
    [
        ("Ж", "Ж"),
        ("ế", "ê"),
        ("ờ", "ơ"),
        *zip("ệỆậẬộỘặẶợự", "êÊâÂôÔăĂơư", strict=True),
        ("㌔", "ｷﾛ"),
        ("が", "ｶﾞ"),
        ("℃", "°C"),
        ("北", "Bei"),
        ("🚀", "?"),
        ("\u0378", "?"),
    ],
)
def test_bitmaps(letter, shown):
    assert bitmaps(letter) == tuple(map(bitmap, shown))


def test_bitmap_of_a_glyph():
    assert bitmaps(Glyph("..#")) == (b"\4" + bytes(7),)


@pytest.mark.parametrize("rom", ROMS)
@given(ANY_TEXT, st.booleans(), st.binary(max_size=8))
def test_any_text_gives_only_sendable_codes(rom, text, slots, extra):
    unsendable = {0x7C, 0xFE, 0xFF, *extra}
    cells = spell(rom, text, slots=slots, unsendable=unsendable)
    codes = {cell.fallback if isinstance(cell, Dots) else cell for cell in cells}
    assert codes <= set(range(0x10, 0x100)) - unsendable
    assert slots or not any(isinstance(cell, Dots) for cell in cells)
    assert len(cells) >= sum(map(len, lines(text)))


@given(ANY_TEXT)
def test_any_text_has_bitmaps(text):
    for letter in (letter for line in lines(text) for letter in line):
        assert {len(rows) for rows in bitmaps(letter)} == {8}
        assert 1 <= harm(letter) <= 5


def test_text_in_the_rom_loads_neither_the_font_nor_anyascii():
    script = """
import sys
from lcmkit._text import font, roms, spelling
spelling.Speller(roms.load_rom("0T")).spell("\\u0416", lambda rows: True)
print("anyascii" in sys.modules, font._drawings.cache_info().currsize)
"""
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "False 0\n"
