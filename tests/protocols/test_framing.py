import pytest

from lcmkit._links.expander_boards import BOARDS, EXPANDERS
from lcmkit_protocols import (
    COMMAND,
    DATA,
    Level,
    ParallelFraming,
    PinMap,
    Read,
    Timing,
    Unit,
    Write,
)

TIMING = Timing(600e-9, 600e-9)
LETTER_A = Write(DATA, b"A", "", 65e-6)


def messages(board, steps, clock=100_000):
    expander, pins = BOARDS[board].expander, BOARDS[board].pins
    bus = ParallelFraming(pins, TIMING)
    strokes = [stroke for step in steps for stroke in bus.waveforms(step)]
    return [
        (register, data if isinstance(data, int) else data.hex(" "))
        for register, data in EXPANDERS[expander](pins, clock).encode(strokes)
    ]


@pytest.mark.parametrize(
    ("board", "register", "expected"),
    [
        # RS first, then E high and low with the nibble 4, and with the nibble 1. The light is on.
        ("pcf8574", None, "09 4d 49 1d 19"),
        ("lcm1602", None, "01 45 41 15 11"),
        ("mjkdz", None, "40 54 44 51 41"),
        ("lcdxio", None, "10 54 14 51 11"),
        ("mcp23008", 0x09, "82 a6 a2 8e 8a"),
        ("wide-hk", 0x09, "50 d4 54 d1 51"),
        ("jeelabs", 0x09, "90 d4 94 d1 91"),
        ("elecfreaks", 0x09, "82 ca 8a e2 a2"),
        ("mlt", 0x09, "03 4b 43 1b 13"),
        ("adafruit-rgb", 0x12, "00 80 00 a4 00 84 00 b0 00 90"),
        ("mcp23017", 0x12, "80 80 c1 84 c1 80"),
    ],
)
def test_one_letter_on_each_board(board, register, expected):
    assert messages(board, [LETTER_A]) == [(register, expected)]


def test_many_characters_share_a_transaction_at_four_bytes_each():
    [(_, data)] = messages("pcf8574", [LETTER_A._replace(payload=bytes(80))])
    assert len(bytes.fromhex(data)) == 1 + 4 * 80


def test_a_fast_clock_is_padded():
    # 65 µs is three bytes at 400 kHz.
    assert messages("pcf8574", [LETTER_A], 400_000) == [(None, "09 4d 49 1d 19 19 19")]


def test_the_light_stays_off_through_later_writes():
    assert messages("pcf8574", [Level("backlight", 0), LETTER_A]) == [(None, "00 01 45 41 15 11")]


def test_an_mcp_releases_the_data_lines_before_rw_rises():
    assert messages("wide-hk", [Read(COMMAND, 1, ""), LETTER_A]) == [
        (0x00, "0f"),
        (0x09, "60 e0"),
        (0x09, 1),
        (0x09, "60 e0"),
        (0x09, 1),
        (0x09, "60 40"),
        (0x00, "00"),
        (0x09, "50 d4 54 d1 51"),
    ]


def test_a_pixel_is_one_strobe_on_16_lines_and_a_parameter_byte_is_one_too():
    bus = ParallelFraming(PinMap({"rs": 16, "wr": 17}, tuple(range(16))), TIMING)

    def states(step):
        return [state for stroke in bus.waveforms(step) for state in stroke.states]

    assert states(Write(DATA, b"\x01\x3f", "")) == [0x30000, 0x10001, 0x30001, 0x1003F, 0x3003F]
    assert states(Write(DATA, b"\xf8\x1f", "", unit=Unit.WORD)) == [0x1F81F, 0x3F81F]
