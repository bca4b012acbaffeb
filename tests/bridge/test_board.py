"""The board's side of version 1. The AVR rig runs these against the compiled sketch as well."""

import pytest

from lcmkit._modules import find_module
from lcmkit_protocols import PinMap
from tests.bridge.wire import REJECTED, STARTED, ack, frame, hello, work

PINS = PinMap({"rs": 12, "e": 11, "rw": 14, "backlight": 10, "reset": 15}, tuple(range(2, 10)))
BUS = "01 00 0258 0258 0c 0b ff 0e ff ff 08 0203040506070809"
CONFIGURE = BUS + "02 0f 01  02 0a 01"
COMMANDS, DATA = "04 00 0041", "04 01 0041"


@pytest.fixture(params=["uno", "mega"])
def model(request):
    return request.param


@pytest.fixture
def fresh(make_board, model):
    board = make_board(find_module("16x2"), PINS, model)
    assert board.talk(b"") == b"\n" + STARTED
    board.rest(0.05)
    return board


@pytest.fixture
def board(fresh):
    """Has run program 0."""
    fresh.talk(hello())
    assert fresh.talk(work(0, CONFIGURE + COMMANDS + "83 38 0c 06")) == ack(0)
    yield fresh
    assert fresh.circuit.record.violations == []


def written(board):
    return bytes(entry.value for entry in board.circuit.record.log if entry.kind == "data")


def record_lines(board):
    """A list that grows by `(levels, inputs)` at every change of the lines."""
    panel, states = board.circuit, []
    drive = panel.drive

    def recording(levels, inputs=0):
        states.append((levels & ~inputs, inputs))
        drive(levels, inputs)

    panel.drive = recording
    return states


def test_hello_gives_version_buffer_pins_and_the_next_number(fresh, model):
    pins = {"uno": 20, "mega": 70}[model]
    assert fresh.talk(hello()) == frame(bytes([ord("h"), 1, 0, 255, pins, 0]), 0x1234)


def test_a_later_host_may_say_more_in_its_hello(fresh):
    assert fresh.talk(frame(b"H\x07\x12\x34more")).startswith(b"h\x01")


def test_before_a_hello_nothing_runs(fresh):
    states = record_lines(fresh)
    assert fresh.talk(work(0, CONFIGURE) + work(0, CONFIGURE, 0xFFFF)) == 2 * STARTED
    assert states == []


def test_literal_and_repeated_bytes_with_every_escape(board):
    assert board.talk(work(1, DATA + "83 0a 0d 7d  05 04 2d")) == ack(1)
    assert written(board) == b"\n\r}----"


def test_any_byte_may_be_escaped_and_line_ends_are_ignored(board):
    sent = work(1, DATA + "81 ff").replace(b"\xff", b"\x7d\xdf").replace(b"\n", b"\r\n\n")
    assert board.talk(sent) == ack(1)
    assert written(board) == b"\xff"


def test_a_repeated_frame_is_answered_again_but_not_run(board):
    first, second = work(1, DATA + "81 41"), work(2, DATA + "81 42")
    assert board.talk(first + second + first + second) == ack(1) + 3 * ack(2)
    assert written(board) == b"AB"


def test_a_repeated_read_returns_the_same_bytes(board):
    board.talk(work(1, DATA + "84 41424344" + COMMANDS + "81 80"))
    read = work(2, DATA + "06 02")
    assert board.talk(read + read) == 2 * ack(2, data=b"AB")
    assert board.talk(work(3, DATA + "06 02")) == ack(3, data=b"CD")


def test_a_frame_after_a_lost_one_is_rejected(board):
    assert board.talk(work(2, DATA + "81 42")) == REJECTED
    assert written(board) == b""


def test_no_dropped_or_flipped_byte_passes(board):
    sound = work(1, DATA + "81 41")
    for at in range(len(sound) - 1):
        for instead in b"", bytes([sound[at] ^ 0x10]):
            assert board.talk(sound[:at] + instead + sound[at + 1 :]) == REJECTED
    assert board.talk(sound) == ack(1)
    assert written(board) == b"A"


def test_a_checksum_that_loses_its_final_zero_fails(board):
    frames = (work(1, DATA + f"82 {value:04x}") for value in range(0x2020, 0x3000))
    sound = next(sent for sent in frames if sent[-2] == 0)
    assert board.talk(sound[:-2] + b"\n") == REJECTED


def test_an_endless_frame_does_no_harm(board):
    assert board.talk(b"W" * 700 + b"\n") == REJECTED
    assert board.talk(work(1, DATA + "81 41")) == ack(1)


def test_a_full_window_is_kept_while_the_board_is_busy(board):
    frames = [
        work(1, "04 01 0320 05 28 2d"),
        *(work(n, DATA + "85 4142434445") for n in range(2, 18)),
    ]
    assert 240 < len(b"".join(frames)) <= 255
    assert board.talk(b"".join(frames)).endswith(ack(17))
    assert written(board) == b"-" * 40 + b"ABCDE" * 16


def test_frames_of_an_earlier_session_never_run(board):
    stale = work(1, DATA + "81 41")
    board.talk(hello(0x4321))
    assert board.talk(stale) == REJECTED
    assert board.talk(work(1, DATA + "81 42", 0x4321)) == ack(1, session=0x4321)
    assert board.talk(hello() + stale).endswith(ack(1))
    assert written(board) == b"B"


def test_numbers_wrap(board):
    for first in range(1, 260, 37):
        board.talk(b"".join(work(number % 256, "") for number in range(first, first + 37)))
    assert board.talk(work(4, DATA + "81 41")) == ack(4)
    assert written(board) == b"A"


def test_a_poll_waits_for_the_chip(board):
    assert board.talk(work(1, COMMANDS + "81 01  07 80 0050 0064" + DATA + "81 41")) == ack(1)
    assert written(board) == b"A"


def test_a_stuck_flag_stops_everything_until_the_next_hello(board):
    board.circuit.chips[0]._stuck = True
    stuck = work(1, COMMANDS + "07 80 0050 0005" + DATA + "81 41")
    assert board.talk(stuck + work(2, DATA + "81 42")) == 2 * ack(1, status=1)
    board.circuit.chips[0]._stuck = False
    assert board.talk(hello() + work(2, DATA + "81 43")).endswith(ack(2))
    assert written(board) == b"C"


@pytest.mark.parametrize(
    "program",
    [
        pytest.param("08", id="unknown opcode"),
        pytest.param(DATA + "85 4142", id="short write"),
        pytest.param(BUS[:-4], id="short pin list"),
        pytest.param("01 00", id="short bus"),
        pytest.param("01 00 0258 0258 0c 0b ff 0e ff ff 02 0203", id="two data lines"),
        pytest.param(BUS.replace("0c 0b", "46 0b"), id="missing pin"),
        pytest.param("03 01 00", id="serial pin"),
        pytest.param("04 0d 0000", id="unknown unit"),
        pytest.param("04 05 0000 81 41", id="half a word"),
        pytest.param(DATA + "06 41", id="long read"),
        pytest.param(BUS.replace("0e", "ff") + DATA + "06 01", id="read with no R/W"),
        pytest.param(BUS.replace("0e", "ff") + "07 80 0050 0005", id="poll with no R/W"),
    ],
)
def test_bad_programs_are_refused(board, program):
    assert board.talk(work(1, program)) == ack(1, status=2)
    assert written(board) == b""


def test_nothing_strobes_before_the_bus_is_set(fresh):
    assert fresh.talk(hello() + work(0, "81 41")).endswith(ack(0, status=2))


@pytest.mark.parametrize("is_8080", [False, True])
def test_configuring_drives_each_line_straight_to_rest(make_board, model, is_8080):
    strobes = {"wr": 11, "rd": 14, "cs": 16} if is_8080 else {"e": 11, "rw": 14}
    pins = PinMap({"rs": 12, "backlight": 10, "reset": 15, **strobes}, PINS.data)
    board = make_board(find_module("st7789-240x240" if is_8080 else "16x2"), pins, model)
    program = CONFIGURE.replace("01 00", "01 01").replace("0e ff", "0e 10")
    board.talk(b"")
    states = record_lines(board)
    assert board.talk(hello() + work(0, program if is_8080 else CONFIGURE)).endswith(ack(0))
    idle = pins.packed().idle
    assert states[-1] == (idle, 0)
    assert all(levels == idle & ~inputs for levels, inputs in states)


def test_the_same_configuration_changes_no_line(board):
    board.talk(work(1, DATA + "81 a5  03 0a 00  03 0f 00"))
    states = record_lines(board)
    assert board.talk(work(2, CONFIGURE) + hello() + work(3, CONFIGURE)).endswith(ack(3))
    assert states == []


def test_the_bus_is_released_for_as_long_as_rw_is_high(board):
    states, rw = record_lines(board), PINS.packed().mask("rw")
    board.talk(work(1, COMMANDS + "07 80 0050 0005  06 01  81 80"))
    edges = [at for at, (levels, _) in enumerate(states) if levels & rw]
    assert edges
    assert all(states[at + step][1] == 0xFF for at in edges for step in (-1, 0, 1))
    assert states[-1][1] == 0


def test_a_restart_is_announced_and_forgets_the_session(board):
    board.restart()
    assert board.talk(b"") == b"\n" + STARTED
    assert board.talk(work(0, CONFIGURE)) == STARTED
