"""Text that a reader must get whole and unchanged."""

import re

import numpy as np
import pytest

from lcmkit import Glyph, InputError, open_display
from lcmkit._drawing import Layer
from lcmkit._files.script import read_script
from lcmkit.emulator import Emulator
from lcmkit.widgets import BigDigits, Clock, Column, Log, Marquee, Menu, Pages, Row, Text
from lcmkit.widgets._content import as_message
from tests.widgets.glass import NOON, Cells, Color, Mono, screen

LONG = "CPU {}% RAM 63% Disk 88% END"


def watch(glass, content, seconds, rate=4):
    """The rows at each of a marquee's steps, of which character glass has four a second."""
    return [glass.read(content(tick), tick / rate) for tick in range(rate * seconds)]


@pytest.mark.parametrize("number", [lambda n: n % 10, lambda n: f"{n * 7 % 120:3}"])
def test_a_marquee_keeps_its_place_when_only_numbers_change(number):
    live = watch(Cells(16, 1), lambda n: Marquee(LONG.format(number(n))), 30)
    still = watch(Cells(16, 1), lambda n: Marquee(LONG.format(number(0))), 30)
    assert [row.find("END") for (row,) in live] == [row.find("END") for (row,) in still]
    assert any("END" in row for (row,) in live)


def test_a_number_that_gains_a_digit_after_many_rounds_makes_no_jump():
    glass = Cells(16, 1)
    glass.frame(Marquee(LONG.format(9)))
    # A round is 4 steps of rest and 29 of movement.
    assert glass.read(Marquee(LONG.format(9)), (20 * 33 + 4) / 4) == ["PU 9% RAM 63% Di"]
    assert glass.read(Marquee(LONG.format(-1.5)), (20 * 33 + 5) / 4) == ["U -1.5% RAM 63% "]


def test_like_marquees_of_different_lengths_each_keep_their_own_place():
    def rows(n):
        return Marquee(LONG.format(n % 10)), Marquee(LONG.format(10**9 + n % 10))

    together = watch(Cells(16, 2), lambda n: Column(*rows(n)), 40)
    for at in (0, 1):
        alone = watch(Cells(16, 1), lambda n, at=at: rows(n)[at], 40)
        assert [seen[at] for seen in together] == [row for (row,) in alone]


def test_a_new_title_or_another_menu_item_starts_afresh():
    glass = Cells(8, 1)
    watch(glass, lambda _: Marquee("First title, 1999"), 3)
    assert glass.read(Marquee("Other title, 1999"), 3) == ["Other ti"]
    items = ["Room 1 is upstairs", "Room 2 is upstairs"]
    watch(glass, lambda _: Menu(items), 3)
    assert glass.read(Menu(items, selected=1), 3) == [">Room 2 "]


@pytest.mark.parametrize(("glass", "rate"), [(lambda: Cells(16, 1), 4), (lambda: Mono(96, 8), 24)])
@pytest.mark.parametrize("wrap", [lambda it: it, lambda it: Column(Row(">", it))])
def test_a_page_waits_for_the_end_of_its_marquee(glass, rate, wrap):
    def pages(n):
        return Pages(wrap(Marquee(LONG.format(n))), "two", seconds=2)

    seen = watch(glass(), pages, 14, rate)
    story = "".join("E" if "END" in row else "2" if "two" in row else "." for (row,) in seen)
    assert re.match(rf"\.+E[E.]*2{{{2 * rate}}}\.+E", story), story


def test_each_page_starts_its_marquee_afresh():
    pages = Pages(*(Marquee(f"Room {n} is upstairs, END") for n in (1, 2)), seconds=1)
    rows = [row for (row,) in watch(Cells(10, 1), lambda _: pages, 10)]
    assert "END" in rows[rows.index("Room 2 is ") - 1]


def test_ever_new_titles_do_not_hold_a_page():
    seen = watch(Cells(8, 1), lambda n: Pages(Marquee("ab"[n % 2] * 12), "two", seconds=1), 5)
    assert ["two     "] in seen


@pytest.mark.parametrize("make", [Text, Log])
@pytest.mark.parametrize("end", ["\n\r", "\r\n"])
def test_a_line_end_of_two_characters_is_one(make, end):
    assert Cells(3, 4).read(make(f"one{end}two{end}{end}end")) == ["one", "two", "   ", "end"]


@pytest.mark.parametrize(
    ("rom", "text", "shown"),
    [
        ("0A", "~5°C 1½ h", "ca 5°C 1 1/2 h"),
        ("0A", "~ 5 ~-5 ≈$5", "ca 5 ca -5 ca $5"),
        ("0A", "5~10 ~/a ½ m²", "5-10 -/a 1/2 m2"),
        ("0A", "10³ 10⁻¹² 101₂", "10^3 10^-12 101_2"),
        ("0A", "①② ½5 1¹⁄₂ 5‰", "1 2 1/2 5 1 1/2 5 o/oo"),
        ("0B", "1½ 10² 10²⁴", "1½ 10² 10^24"),
        ("0A", "⌀5 ⇔5 5㎡ 1⚁ ▶5", "(0)5 ?5 5m2 1(2) →5"),
        ("A02", "≈5", "~5"),
        ("0T", "10Ω", "10ohm"),
        ("0A", "باب", "bab"),
    ],
)
def test_no_substitute_changes_a_number(rom, text, shown):
    assert Cells(30, 1, rom=rom, slots=0).read(text) == [shown.ljust(30)]


def test_nor_does_one_on_graphic_glass_or_while_a_glyph_is_not_yet_stored():
    assert Mono(78, 8).read("⅔ 1⅔ ⅔") == ["2/3 1 2/3 2/3"]
    ((tilde, _, half),) = Cells(3, 1).frame("~1½")
    assert (tilde.fallback, half.fallback) == (ord("?"), ord("?"))


@pytest.mark.parametrize("step", [3600, -3600])
def test_a_clock_follows_a_step_within_five_seconds(step):
    glass = Cells(5, 1)
    layers = [Layer(Column(Clock("%H:%M", zone="UTC")), glass.box)]
    _, due = glass.renderer.render(layers, 0, NOON)
    frame, _ = glass.renderer.render(layers, due, NOON + due + step)
    assert due < 5 and glass.text(frame) == [f"{12 + step // 3600}:00"]


def test_a_big_point_stands_clear_of_its_digits():
    assert Cells(16, 2).read(BigDigits("−3.5°C")) == screen("""
        |▃▃▃ ==█   █==°  |
        |    ▃▃█ ▃ ▃▃█ C |""")
    assert Cells(9, 2).read(BigDigits("3,5"))[1] == "▃▃█ ▒ ▃▃█"
    assert Cells(8, 2).read(BigDigits("3.5"))[0] == "  3.5   "


@pytest.mark.parametrize(
    ("text", "rows"),
    [
        ("The door is open", ["The door", "is open", ""]),
        ("The door is open\nGo", ["The door", "is open", "Go"]),
        ("The door is open\nGo\nnow", ["The door", "Go", "now"]),
        ("The door is open, so shut it", ["The door", "is open,", "so shut"]),
        ("a  b" + " " * 20 + "\n c", ["a  b", " c", ""]),
        ("", ["", "", ""]),
    ],
)
def test_a_message_runs_on_into_empty_rows(text, rows):
    assert [row.rstrip() for row in Cells(8, 3).read(as_message(text))] == rows


@pytest.mark.parametrize("glass", [Cells, Mono, Color])
def test_a_message_that_fits_is_plain_text(glass):
    assert np.array_equal(glass().frame(as_message(" a\n\nb")), glass().frame(" a\n\nb"))


@pytest.mark.parametrize("kind", [list, tuple, bytes, np.array])
def test_a_glyph_from_numbers(kind):
    assert Glyph(kind([0b01010, 0x1F, 14, 4, 0, 0, 0, 0])) == Glyph(".#.#.\n#####\n.###.\n..#..")


def test_a_rom_code_is_sent_as_it_is():
    text = f"{Glyph.from_rom(223)}C{Glyph.from_rom(0xFF)}{Glyph.from_rom(0x10)}"
    for rom in ("0A", "A02"):
        assert Cells(4, 1, rom=rom, slots=0).frame(text) == (b"\xdfC\xff\x10",)


def test_a_rom_code_on_graphic_glass():
    text = f"{Glyph.from_rom(223)}{Glyph.from_rom(0x80)}{Glyph.from_rom(0xF4, 'ohm')}"
    assert Mono(30, 8).read(text) == ["°?ohm"]
    assert Color().frame(text).any()


@pytest.mark.parametrize("code", [0, 15, 256, "A", 65.0, None])
def test_what_is_no_rom_code(code):
    with pytest.raises(InputError, match="from 16 to 255"):
        Glyph.from_rom(code)


@pytest.mark.anyio
@pytest.mark.parametrize("glyphs", [True, False])
@pytest.mark.slow
async def test_a_rom_code_never_becomes_a_backpack_command(glyphs):
    # To a SerLCD, 0xFE starts a command, 0x7C a setting, and 0x12 resets the baud rate.
    emulator = Emulator("16x2", "serial:/dev/ttyS0?backpack=serlcd")
    text = "".join(f"{Glyph.from_rom(code, '!')}-" for code in (0xFE, 0x7C, 0x12))
    async with open_display("16x2", emulator, glyphs=glyphs) as lcd:
        await lcd.show(text)
    assert emulator.rows[0].rstrip() == ("!-|-!-" if glyphs else "!-!-!-")


def script(tmp_path, glyphs):
    path = tmp_path / "script.toml"
    path.write_text(
        f"version = 1\n[displays.a]\nmodule = '16x2'\n[glyphs]\n{glyphs}\n"
        "[[tracks]]\ndisplay = 'a'\nscenes = [{ seconds = 1, show = '{a}{b}' }]\n"
    )
    return read_script(path)


def test_numbers_and_rom_codes_in_a_script(tmp_path):
    (track,) = script(tmp_path, "a.art = [0x04, 0b01110, 31, 0, 0, 0, 0, 0]\nb.code = 0xDF").tracks
    ((drawn, code),) = Cells(2, 1).frame(track.scenes[0].show)
    assert (list(drawn.rows), code) == ([4, 14, 31, 0, 0, 0, 0, 0], 0xDF)


@pytest.mark.parametrize(
    ("glyph", "message"),
    [
        ("a = { art = '#', code = 65 }", "either art or"),
        ("a.fallback = 'x'", "either art or"),
        ("a.code = 3", "line 5, glyphs.a.code: .* 16 to 255"),
        ("a.art = [1, 99]", "line 5, glyphs.a.art: Row 2"),
    ],
)
def test_mistakes_in_a_scripts_glyphs(tmp_path, glyph, message):
    with pytest.raises(InputError, match=message):
        script(tmp_path, glyph)
