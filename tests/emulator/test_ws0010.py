"""Expected values are from Winstar's WS0010 sheet, revision A."""

import pytest

from lcmkit.emulator import Fault
from tests.emulator.bench import FOUR_BIT, Bench

WINSTAR, HITACHI = (0, 0, 0, 0, 0, 2, 2, 8), (3, 3, 3, 2, 2, 8)


def strobes(bench, nibbles):
    for nibble in nibbles:
        bench.strobe(0, nibble)
        bench.wait(bench.gap)


@pytest.fixture
def bench():
    """Started as on page 22."""
    bench = Bench("ws0010-20x4", FOUR_BIT, gap=9e-3)
    bench.wait(0.5)
    strobes(bench, (2, 2, 8))
    bench.command(0x0C, 0x01, 0x02, 0x06)
    return bench


@pytest.mark.parametrize(
    ("nibbles", "slipped", "mended"),
    [(WINSTAR, False, True), (WINSTAR, True, True), (HITACHI, True, False)],
)
def test_only_five_zeros_mend_a_slipped_nibble(bench, nibbles, slipped, mended):
    if slipped:
        bench.emulator.inject(Fault.SLIPPED_NIBBLE)
    strobes(bench, nibbles)
    bench.command(0x0C, 0x01)
    bench.data(b"OLED")
    assert bench.emulator.shows("OLED") == mended


def test_a_line_has_64_places(bench):
    bench.command(0xA7)
    bench.data(b"ab")
    assert (bench.emulator.rows[1].strip(), bench.read(0)) == ("", [0x29])
    assert bench.emulator.violations == []


def test_clear_takes_over_6_ms(bench):
    bench.gap = 6e-3
    bench.command(0x01)
    bench.strobe(0, 8)
    assert "after instruction 01" in bench.only_violation()


@pytest.mark.parametrize("code", [0x13, 0x1F], ids=["power off", "graphic mode"])
def test_text_needs_character_mode_and_power(bench, code):
    bench.data(b"OLED")
    bench.command(code)
    assert bench.emulator.shows("")
    bench.command(0x17)
    assert bench.emulator.shows("OLED")
