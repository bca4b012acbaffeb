import pytest
from RPLCD.codecs import hd44780_a00, hd44780_a02, st7066_0b

from lcmkit._errors import InputError
from lcmkit._modules.description import ROMS
from lcmkit._text.charts import CHARTS
from lcmkit._text.roms import load_rom


@pytest.mark.parametrize(
    ("rom", "text", "expected"),
    [
        ("0A", "30°C äöü", "33 30 DF 43 20 E1 EF F5"),
        ("0A", "ß\N{MICRO SIGN}μ\N{OHM SIGN}Ω¥→←█", "E2 E4 E4 F4 F4 5C 7E 7F FF"),
        ("0A", "アあｱ", "B1 B1 B1"),
        ("0A", "ガぱヴ", "B6 DE CA DF B3 DE"),
        ("0A", "「コーヒー」、。・", "A2 BA B0 CB B0 A3 A4 A1 A5"),
        ("0A", "‘’“”–—−", "27 27 22 22 2D 2D 2D"),
        ("0B", "±≡°áß\\~", "10 11 B2 A0 E0 5C 7E"),
        ("0B", "ГПФё", "D4 D9 DC 89"),
        ("0T", "Привет", "A8 70 B8 B3 65 BF"),
        ("0T", "АВЕКМНОРСТХаеорсухЬ", b"ABEKMHOPCTXaeopcyxb".hex()),
        ("0T", "ДЦЩдфцщ№", "E0 E1 E2 E3 E4 E5 E6 CC"),
        ("A02", "БГЁФØ°μ", "80 92 CB D8 D8 B0 B5"),
    ],
)
def test_codes(rom, text, expected):
    assert b"".join(load_rom(rom).codes[char] for char in text) == bytes.fromhex(expected)


@pytest.mark.parametrize(
    ("rom", "absent"), [("0A", "\\~ÄÖÜ�"), ("0B", "█Яア"), ("0T", "\\{|}ЄЇҐ°Ø"), ("A02", "бя¬¨")]
)
def test_what_a_rom_lacks_has_no_code(rom, absent):
    assert not load_rom(rom).codes.keys() & set(absent)


@pytest.mark.parametrize("name", ROMS)
def test_each_character_has_its_own_byte(name):
    rom = load_rom(name)
    assert {len(row) for row in CHARTS[name].values()} == {16}
    assert min(rom.characters) >= 0x10
    assert all(rom.codes[char] == bytes([code]) for code, char in rom.characters.items())


def test_a02_is_latin_1_but_for_eight_cells():
    characters = load_rom("A02").characters
    others = bytes(code for code in range(0xA0, 0x100) if characters[code] != chr(code))
    assert others == bytes.fromhex("A0 A8 AC AD AF B4 B8 D8")


def test_unknown_rom():
    with pytest.raises(InputError, match="Unknown ROM 'ZZ'"):
        load_rom("ZZ")


@pytest.mark.parametrize(
    ("name", "peer", "differences"),
    [
        # RPLCD lends these a cell that shows something else, where we draw or transliterate them.
        ("0A", hd44780_a00, "¤Ⱡϴ■"),
        ("A02", hd44780_a02, "θ´ᴼ"),
        # It also has Я for ₧, moves ` from its ASCII byte, and names cells that we leave unnamed.
        ("0B", st7066_0b, "˷⌂⁻●◿☐━‘" + "Я`" + "₌𝐑𝐅🅂🄿"),
    ],
)
def test_agrees_with_rplcd(name, peer, differences):
    ours = load_rom(name).codes
    theirs = {char: code for char, code in peer.encoding_table.items() if char.isprintable()}
    assert len(theirs) > 190
    assert {char for char in theirs if ours.get(char) != bytes([theirs[char]])} == set(differences)
