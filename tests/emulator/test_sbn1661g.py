"""Expected values are from Powertip's PG12032 sheet and the SBN1661G and SED1520 sheets."""

import pytest

from tests.emulator.bench import EIGHT_BIT, EIGHT_BIT_8080, Bench


def started(module="PG12032LRS-DGB-H-Q", link=EIGHT_BIT):
    bench = Bench(module, link)
    for bench.chip in (1, 0):
        for page in range(4):
            bench.command(0xB8 + page, 0)
            bench.data(bytes(80))
        bench.command(0xAF, 0xB8, 0)
    return bench


@pytest.fixture(params=[EIGHT_BIT, EIGHT_BIT_8080], ids=["68", "80"])
def bench(request):
    return started(link=request.param)


def dark(bench):
    pixels = bench.emulator.pixels()
    return {
        divmod(n, pixels.width)[::-1] for n, v in enumerate(pixels.convert("L").tobytes()) if not v
    }


def test_a_byte_is_a_column_of_a_page_with_bit_0_on_top(bench):
    bench.command(0xBA, 5)
    bench.data([0x01, 0x80])
    assert (dark(bench), bench.emulator.violations) == ({(5, 16), (6, 23)}, [])


@pytest.mark.parametrize(("module", "split"), [("PG12032LRS-DGB-H-Q", 60), ("sed1520-122x32", 61)])
def test_the_second_chip_starts_at_the_split(module, split):
    bench = started(module)
    bench.command(split)
    bench.data([0x02])
    bench.chip = 1
    bench.data([0x01])
    assert dark(bench) == {(split, 0)}


def test_start_line_scrolls_up_and_wraps(bench):
    bench.data([0x09])
    bench.command(0xC2)
    assert dark(bench) == {(0, 30), (0, 1)}


def test_adc_mirrors_the_ram(bench):
    bench.command(0xA1, 79)
    bench.data([0x01])
    assert dark(bench) == {(0, 0)}


def test_reads_lag_by_one(bench):
    bench.data([1, 2, 3])
    bench.command(0)
    assert (bench.read(1, 4)[1:], bench.emulator.violations) == ([1, 2, 3], [])


def test_read_modify_write_moves_on_writes_only_and_end_goes_back(bench):
    bench.data([1, 2])
    bench.command(0, 0xE0)
    for _ in range(2):
        bench.data([bench.read(1, 2)[1] | 0x10])
    bench.command(0xEE)
    assert (bench.read(1, 3)[1:], bench.emulator.violations) == ([0x11, 0x12], [])


def test_power_save_blanks_the_glass_and_shows_in_the_status(bench):
    bench.data([0x01])
    assert bench.read(0)[0] & 0xBF == 0x00
    bench.command(0xAE, 0xA5)
    assert (dark(bench), bench.read(0)[0] & 0xBF) == (set(), 0x20)
    bench.command(0xA4, 0xAF)
    assert (dark(bench), bench.emulator.violations) == ({(0, 0)}, [])


@pytest.mark.parametrize(
    ("commands", "data", "words"),
    [
        ([79], [1, 1], "column 79"),
        ([0xE2, 0xB8], [1], "since a reset"),
        ([0xE2, 0], [1], "since a reset"),
        ([0xA5], [], "Static drive"),
        ([0xE0, 3], [], "read-modify-write"),
        ([0x50], [], "not a command"),
    ],
)
def test_what_the_sheets_leave_open_is_a_violation(bench, commands, data, words):
    bench.command(*commands)
    bench.data(data)
    assert words in bench.only_violation()


def test_status_bit_6_cannot_be_relied_on(bench):
    assert {status & 0x40 for status in bench.read(0, 20)} == {0, 0x40}


def test_a_cycle_lasts_a_microsecond(bench):
    bench.hold = 300e-9
    bench.data([1, 2])
    assert "cycle" in bench.only_violation()


def test_the_reset_line_switches_the_display_off():
    bench = started(link=EIGHT_BIT_8080)
    bench.set(reset=1)
    assert not bench.emulator.is_on


@pytest.mark.parametrize(
    ("link", "level"), [(f"{EIGHT_BIT}&reset=12", 1), (EIGHT_BIT_8080, 0)], ids=["68", "80"]
)
def test_the_level_of_the_reset_line_chooses_the_bus(link, level):
    bench = Bench("sed1520-122x32", link)
    bench.set(reset=not level)
    bench.command(0xAF)
    assert "other bus family" in bench.only_violation()
    bench.set(reset=level)
    bench.command(0xA0)
    assert bench.emulator.log == [("instruction", 0xA0, 0)]


def test_both_chips_may_be_written_at_once_but_not_read():
    bench = started()
    for state in ({"rs": 1, "data": 1}, {"e": 1, "e2": 1}, {"e": 0, "e2": 0}):
        bench.set(**state)
    assert (dark(bench), bench.emulator.violations) == ({(0, 0), (60, 0)}, [])
    bench.set(rw=1, inputs=0xFF)
    bench.set(e=1, e2=1, inputs=0xFF)
    assert "two chips" in bench.only_violation()
