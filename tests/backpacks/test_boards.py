"""The emulated boards, fed literal bytes: they must have the traps that the real ones have."""

import pytest

from lcmkit.emulator import Emulator


class Bench:
    def __init__(self, board, module="16x2", baud=9600):
        self.glass = Emulator(module, f"serial:?backpack={board}&baud={baud}")
        self.uart = self.glass._hardware

    def send(self, *parts, rest=1.0):
        """Strings are hex."""
        for part in parts:
            self.uart.write(bytes.fromhex(part) if isinstance(part, str) else part)
        self.uart.rest(rest)
        return self.glass


@pytest.mark.parametrize(
    ("name", "move"),
    [
        ("matrix-orbital", "FE 47 03 04"),
        ("adafruit", "FE 47 03 04"),
        ("openlcd", "FE D6"),
        ("serlcd", "FE D6"),
        ("newhaven", "FE 45 56"),
        ("los-panel", "FE D6"),
    ],
)
def test_text_lands_at_the_cursor(name, move):
    glass = Bench(name, "20x4").send(b"Top", move, b"Hello")
    assert (glass.text, glass.violations, glass.eeprom_writes) == ("Top\n\n\n  Hello", [], 0)


@pytest.mark.parametrize(("name", "stores"), [("matrix-orbital", 0), ("adafruit", 2)])
def test_the_last_cell_scrolls_until_that_is_switched_off(name, stores):
    bench, screen = Bench(name), b"a" * 16 + b"b" * 16
    assert bench.send(screen).text == "b" * 16 + "\n"
    glass = bench.send("FE 52 FE 52 FE 58", screen, b"c")
    assert glass.text == "c" + "a" * 15 + "\n" + "b" * 16
    assert glass.eeprom_writes == stores


@pytest.mark.parametrize("name", ["openlcd", "serlcd"])
def test_sparkfun_wraps_to_the_top(name):
    assert Bench(name).send(b"a" * 16, b"b" * 16, b"c").rows == ["c" + "a" * 15, "b" * 16]


@pytest.mark.parametrize(
    ("name", "commands", "writes"),
    [
        ("matrix-orbital", "FE 99 10 FE 50 10 FE 46 FE 42 00", 0),
        ("matrix-orbital", "FE 98 10 FE 91 10", 2),
        ("matrix-orbital", "FE 93 01 FE 51 FE 93 00 FE 52", 1),
        ("adafruit", "FE 46 FE 42 00 FE D1 10 02", 0),
        ("adafruit", "FE 99 10 FE 99 10 FE D0 01 02 03 FE D0 01 02 03", 4),
        ("adafruit", "FE 50 10 FE 50 10", 2),
        ("openlcd", "7C 2B 01 02 03 7C 2B 01 02 04", 4),
        ("openlcd", "FE 40 01 02 03 04 05 06 07 08", 8),
        ("serlcd", "7C 9D 7C 9D 7C FE", 3),
        ("newhaven", "FE 53 04 FE 52 28", 2),
        ("los-panel", "FD 00 FD FF", 0),
    ],
)
def test_eeprom_writes_are_counted(name, commands, writes):
    assert Bench(name).send(commands).eeprom_writes == writes


def test_adafruit_prints_the_arguments_of_an_unknown_command():
    assert Bench("adafruit").send("FE 93 41").text == "A\n"


def test_adafruit_needs_a_restart_for_more_rows():
    bench = Bench("adafruit", "20x4")
    bench.send("FE D1 10 02")
    bench.uart.restart()
    bench.send(rest=2)
    assert bench.send("FE D1 14 04 FE 47 01 04", b"x").text == "\nx\n\n"


def test_either_cursor_off_ends_both_looks_on_adafruit_alone():
    commands = "FE 4A FE 53 FE 54"
    assert Bench("adafruit").send(commands).cursor is None
    assert Bench("matrix-orbital").send(commands).cursor == (0, 0, True, False)


def test_an_openlcd_glyph_clears_the_screen_and_stalls_the_board():
    glyph = "7C 1B 1F 00 1F 00 1F 00 1F 00"
    assert Bench("openlcd").send(b"Hello", glyph).text == "\n"
    assert Bench("openlcd").send(glyph, b"x" * 63).violations == []
    (violation,) = Bench("openlcd").send(glyph, b"x" * 80).violations
    assert "overflowed" in violation


def test_an_openlcd_message_redraws_without_the_cursor_moves():
    assert Bench("openlcd").send("FE C2", b"Hi", "7C 18 05").text == "Hi\n"
    assert Bench("openlcd").send("7C 2F FE C2", b"Hi", "7C 18 05").text == "\n  Hi"


@pytest.mark.parametrize("name", ["openlcd", "serlcd"])
def test_a_stray_pipe_changes_the_baud_rate(name):
    glass = Bench(name).send(b"a|\x0cb")
    assert glass.text == "a\n"
    assert "4800 baud" in glass.violations[0]


def test_a_board_cannot_keep_up_with_a_fast_line(board):
    assert "overflowed" in Bench(board, baud=1_000_000).send(b"x" * 200).violations[0]


def test_the_splash_eats_input_and_then_goes():
    bench = Bench("openlcd")
    bench.uart.restart()
    assert bench.send(b"early", rest=0.1).text == "SparkFun OpenLCD\n"
    assert "still starting" in bench.glass.violations[0]
    bench.send(rest=2.25)
    assert bench.send(b"at 2.36 s", rest=0.1).text == "\n"
    assert bench.send(b"late").text == "late\n"


def test_adafruit_announces_itself_and_buffers_through_its_splash():
    bench = Bench("adafruit")
    bench.uart.restart()
    assert bench.uart.read() == b"9600 baud 16x2"
    assert (bench.send(b"early").text, bench.glass.violations) == ("early\n", [])
