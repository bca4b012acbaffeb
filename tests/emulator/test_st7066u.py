"""Expected values are from Hitachi's HD44780U sheet and Powertip's module sheets."""

import pytest

from lcmkit._modules import CharacterModule
from tests.emulator.bench import EIGHT_BIT, FOUR_BIT, Bench, character_bench

both_widths = pytest.mark.parametrize("link", [FOUR_BIT, EIGHT_BIT])


@pytest.mark.parametrize(
    ("module", "sample", "expected"),
    [
        ("NPC1602LRS-JWT-H", (0x01, 0x38, 0x0C, 0x06), "Powertip\nsample"),
        ("PC1601LRS-AWA-B-Q", (0x3A, 0x02, 0x0C, 0x06, 0x01), "Powertipsample"),
    ],
)
def test_powertips_sample_code_starts_the_module(module, sample, expected):
    bench = Bench(module, EIGHT_BIT, gap=5e-3)
    bench.wait(40e-3)
    bench.command(*sample)
    bench.data(b"Powertip")
    bench.command(0xC0)
    bench.data(b"sample")
    assert (bench.emulator.text, bench.emulator.violations) == (expected, [])


def test_hitachis_worked_example_for_one_line():
    """Table 11: an 8-digit display, with shifts, a correction and Return Home."""
    bench = Bench(CharacterModule(columns=8, rows=1, linear=True), EIGHT_BIT, gap=3e-3)
    bench.wait(40e-3)
    bench.command(0x30, 0x0E, 0x06)
    bench.data(b"HITACHI")
    assert (bench.emulator.text, bench.emulator.cursor) == ("HITACHI", (7, 0, True, False))
    bench.command(0x07)
    bench.data(b" MICROKO")
    assert bench.emulator.text == "MICROKO"
    bench.command(0x10, 0x10)
    bench.data(b"C")
    assert bench.emulator.text == "ICROCO"
    bench.command(0x1C)
    assert bench.emulator.text == "MICROCO"
    bench.command(0x14)
    bench.data(b"M")
    assert bench.emulator.text == "ICROCOM"
    bench.command(0x02)
    assert (bench.emulator.text, bench.emulator.violations) == ("HITACHI", [])


@both_widths
@pytest.mark.parametrize(
    ("module", "starts"),
    [
        ("16x2", (0x00, 0x40)),
        ("16x4", (0x00, 0x40, 0x10, 0x50)),
        ("20x4", (0x00, 0x40, 0x14, 0x54)),
    ],
)
def test_rows_start_where_the_makers_say(module, starts, link):
    bench = character_bench(module, link)
    for row, start in enumerate(starts):
        bench.command(0x80 | start)
        bench.data(b"%d" % row)
    assert bench.emulator.text.split("\n") == list("0123"[: len(starts)])
    assert bench.emulator.violations == []


def test_a_40x4_has_a_chip_for_each_half():
    bench = character_bench("40x4")
    bench.chip = 1
    bench.command(0xC0)
    bench.data(b"A")
    assert bench.emulator.text == "\n\n\nA"
    assert bench.emulator.log == [("instruction", 0xC0, 1), ("data", 0x41, 1)]


def test_one_line_mode_leaves_half_of_a_split_16x1_blank():
    bench = character_bench("16x1", function=0x30)
    bench.data(b"0123456789")
    bench.command(0xC0)
    bench.data(b"x")
    assert bench.emulator.text == "01234567"


@pytest.mark.parametrize(
    ("function", "entry", "start", "end"),
    [
        (0x38, 6, 0x27, 0x40),
        (0x38, 6, 0x67, 0x00),
        (0x38, 4, 0x40, 0x27),
        (0x38, 4, 0x00, 0x67),
        (0x30, 6, 0x27, 0x28),
        (0x30, 6, 0x4F, 0x00),
        (0x30, 4, 0x00, 0x4F),
    ],
)
def test_the_address_counter_wraps(function, entry, start, end):
    bench = character_bench(function=function)
    bench.command(entry, 0x80 | start)
    bench.data(b"x")
    assert (bench.read(0), bench.emulator.violations) == ([end], [])


def test_a_shift_turns_each_line_by_itself_and_clear_undoes_it():
    bench = character_bench()
    bench.command(0xA7)
    bench.data(b"ab")
    bench.command(0x1C)
    assert bench.emulator.text == "a\n b"
    bench.command(0x04, 0x01)
    bench.data(b"cd")
    assert bench.emulator.text == "cd\n"


def test_glyphs_show_at_both_of_their_codes():
    bench = character_bench()
    bench.command(0x48)
    bench.data([0xF0, 0, 0, 0, 0, 0, 0, 0x03])
    bench.command(0x80)
    bench.data([1, 9])
    assert bench.emulator.text == "\ufffd\ufffd\n"
    pixels = bench.emulator.pixels()
    dark = {(x, y) for x in range(80) for y in range(16) if not pixels.getpixel((x, y))}
    assert dark == {(0, 0), (3, 7), (4, 7), (5, 0), (8, 7), (9, 7)}


@both_widths
def test_ram_reads_back_with_no_dummy_read(link):
    bench = character_bench(link=link)
    bench.data(b"xyz")
    bench.command(0x81)
    assert (bytes(bench.read(1, 2)), bench.read(0)) == (b"yz", [3])
    assert bench.emulator.violations == []


def test_a_read_straight_after_a_write_is_stale():
    bench = character_bench()
    bench.data(b"x")
    assert bytes(bench.read(1)) != b" "
    assert "no address set" in bench.only_violation()


def test_display_off_blanks_the_glass_and_keeps_the_ram():
    bench = character_bench()
    bench.data(b"kept")
    bench.command(0x0B)
    emulator = bench.emulator
    assert (emulator.text, emulator.is_on, emulator.cursor) == ("\n", False, None)
    bench.command(0x0D)
    assert (emulator.text, emulator.is_on, emulator.cursor) == ("kept\n", True, (4, 0, False, True))


@pytest.mark.parametrize(
    ("oscillator", "rs", "value", "needs"),
    [
        (270_000, 0, 0x01, 1.52e-3),
        (270_000, 0, 0x02, 1.52e-3),
        (270_000, 0, 0x80, 37e-6),
        (190_000, 0, 0x01, 2.16e-3),
        (190_000, 0, 0x80, 53e-6),
        (190_000, 1, 0x20, 61e-6),
    ],
)
@pytest.mark.parametrize("share", [0.97, 1.01])
def test_a_write_to_a_busy_chip_is_lost(oscillator, rs, value, needs, share):
    bench = character_bench(CharacterModule(columns=16, rows=2, oscillator=oscillator))
    bench.gap = needs * share - 3 * bench.hold
    bench.write(rs, [value])
    bench.data(b"x")
    assert ("x" in bench.emulator.text) == (share > 1) == (bench.emulator.violations == [])


def test_nothing_is_taken_in_the_first_40_ms():
    bench = Bench("16x2", EIGHT_BIT)
    bench.wait(39e-3)
    bench.command(0x0C)
    assert not bench.emulator.is_on
    assert "power-on" in bench.only_violation()


@both_widths
def test_the_busy_flag_is_up_during_clear(link):
    bench = character_bench(link=link)
    bench.gap = 0.9e-3
    bench.command(0x01)
    assert (bench.read(0, 3), bench.emulator.violations) == ([0x80, 0x80, 0x00], [])


def test_the_busy_flag_must_not_be_read_within_80_us():
    bench = character_bench()
    bench.gap = 70e-6
    bench.command(0x80)
    bench.read(0)
    assert "80 us" in bench.only_violation()


def test_address_28_is_the_start_of_the_second_line():
    """The sheet leaves it undefined, but sigrok's recording of a real module relies on it."""
    bench = character_bench()
    bench.command(0xA8)
    bench.data(b"counter")
    assert (bench.emulator.text, bench.emulator.violations) == ("\ncounter", [])


def test_address_28_is_an_ordinary_one_in_a_single_line():
    bench = character_bench("16x1-linear", function=0x30)
    bench.command(0xA8)
    assert bench.read(0) == [0x28]


def test_a_write_between_the_lines_is_caught():
    bench = character_bench()
    bench.command(0xA9)
    bench.data(b"x")
    assert "no DDRAM" in bench.only_violation()


@pytest.mark.parametrize(
    ("states", "rule"),
    [
        ([{"rs": 1, "e": 1}, {"e": 0}], "address set-up"),
        ([{"e": 1, "hold": 200e-9}, {"e": 0}], "width"),
        ([{"e": 1}, {"data": 0x80, "hold": 50e-9}, {"e": 0}], "data set-up"),
        ([{"e": 1}, {"e": 0, "data": 0x80}], "hold time"),
        ([{"e": 1}, {"e": 0, "rs": 1}], "RS, R/W"),
        ([{"e": 1}, {"rs": 1}, {"e": 0}], "RS, R/W"),
        ([{"rw": 1}, {"e": 1}, {"e": 0}], "contention"),
    ],
)
def test_each_rule_of_the_bus_is_checked(states, rule):
    bench = character_bench()
    for state in states:
        bench.set(**state)
    assert rule in bench.only_violation()


def test_the_two_nibbles_need_a_full_cycle():
    bench = character_bench(link=FOUR_BIT)
    bench.hold = 350e-9
    bench.data(b"x")
    assert "cycle" in bench.only_violation()
