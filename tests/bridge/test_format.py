"""The host's side of version 1. Boards in the field depend on these bytes: never change them."""

from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from lcmkit_protocols import COMMAND, DATA, Level, PinMap, Poll, Read, Timing, Unit, Wait, Write
from lcmkit_protocols import bridge as frames
from lcmkit_protocols.bridge import Assembler
from tests.bridge import wire

LCD = PinMap({"rs": 12, "e": 11, "e2": 14, "rw": 15, "backlight": 10}, (6, 7, 8, 9))
TFT = PinMap({"rs": 38, "wr": 39, "cs": 40, "reset": 41}, tuple(range(22, 38)))
TIMING = Timing(600e-9, 360e-9)
POLL = Poll(0x80, 80e-6, 0.002, 0.1)


def assemble(steps, pins=LCD, size=56):
    return list(Assembler(pins, TIMING, size).assemble(steps))


def test_the_checksum_has_the_catalogued_check_value():
    assert wire.crc(b"123456789") == 0xD64E


def test_frames_are_pinned():
    assert frames.hello(0x1234).hex(" ") == "0a 48 01 12 34 b4 96 0a"
    sent = frames.work(0x1234, 7, bytes.fromhex("04 01 0041 82 48 0a"))
    assert sent.hex(" ") == "57 07 04 01 00 41 82 48 7d 2a b5 18 0a"


@given(st.integers(0, 0xFFFE), st.integers(0, 255), st.binary(max_size=120))
def test_frames_follow_the_description(session, sequence, program):
    assert frames.work(session, sequence, program) == wire.work(sequence, program.hex(), session)


@pytest.mark.parametrize(
    ("pins", "expected"),
    [
        (LCD, "01 00 0258 0168 0c 0b 0e 0f ff ff 04 06070809  02 0a 01"),
        (
            replace(LCD, lights_active_low=True),
            "01 00 0258 0168 0c 0b 0e 0f ff ff 04 06070809  02 0a 00",
        ),
        (TFT, "01 01 0258 0168 26 27 ff ff 28 ff 10 161718191a1b1c1d1e1f202122232425  02 29 01"),
    ],
)
def test_configurations_are_pinned(pins, expected):
    (program,) = Assembler(pins, TIMING, 56).configure()
    assert program.code == bytes.fromhex(expected)


@pytest.mark.parametrize(
    ("step", "expected"),
    [
        (Write(COMMAND, b"\x30", "", 110e-6, 1, Unit.STROBE), "04 0a 006e  81 30"),
        (Write(DATA, b"Hi      !", "", 65e-6), "04 01 0041  82 4869  05 06 20  81 21"),
        (Write(DATA, b"\xf8\x00" * 300, "", unit=Unit.WORD), "04 05 0000 05ff f800 052d f800"),
        (Read(DATA, 16, "", 65e-6), "04 01 0041  06 10"),
        (POLL, "04 00 0000  07 80 0050 0064"),
        (Level("backlight", 0), "03 0a 00"),
    ],
)
def test_instructions_are_pinned(step, expected):
    (program,) = assemble([step])
    assert program.code == bytes.fromhex(expected)


def test_a_bus_that_cannot_be_read_waits_instead_of_polling():
    first, second = assemble([Level("reset", 1), POLL, Wait(0.001), Level("reset", 0)], TFT)
    assert (first.code.hex(), first.wait) == ("032900", 0.003)
    assert (second.code.hex(), second.wait) == ("032901", 0)


def test_a_line_that_is_not_wired_costs_nothing():
    assert assemble([Level("reset", 1)]) == []


def expand(code, width):
    data, code = b"", code[4:]
    while code:
        size = 2 + width if code[0] == 5 else 1 + code[0] - 0x80
        piece = code[2:size] * code[1] if code[0] == 5 else code[1:size]
        assert piece
        assert len(piece) % width == 0
        data, code = data + piece, code[size:]
    return data


@given(
    st.lists(st.tuples(st.binary(min_size=1, max_size=2), st.sampled_from([1, 1, 3, 4, 7, 600]))),
    st.sampled_from([(Unit.BYTE, 1), (Unit.WORD, 2)]),
    st.sampled_from([56, 119, 500]),
)
def test_any_payload_comes_through_in_whole_words_and_within_the_size(runs, kind, size):
    unit, width = kind
    payload = b"".join(item * times for item, times in runs)
    payload += bytes(len(payload) % width)
    programs = assemble([Write(DATA, payload, "", unit=unit)], TFT, size)
    assert b"".join(expand(program.code, width) for program in programs) == payload
    assert all(len(program.code) <= size for program in programs)


def test_long_reads_are_cut_to_fit_a_reply():
    programs = assemble([Read(DATA, 1, ""), Read(DATA, 100, "", unit=Unit.WORD)])
    assert [program.reads for program in programs] == [1, 48, 48, 4]


@given(st.binary(max_size=300), st.integers(1, 30))
def test_replies_are_found_after_any_junk_and_in_any_pieces(junk, size):
    stream = junk + b"\n" + wire.STARTED + wire.frame(b"h\x01\x00\xff\x14\x09more", 0x1234)
    stream += wire.ack(3, session=0x4321) + wire.ack(10, 1, b"\r}\n") + wire.REJECTED
    reader = frames.ReplyReader(0x1234)
    replies = [r for at in range(0, len(stream), size) for r in reader.feed(stream[at : at + size])]
    assert [(type(reply).__name__, *reply) for reply in replies] == [
        ("Started",),
        ("Greeting", 1, 255, 20, 9),
        ("Acknowledged", 10, 1, b"\r}\n"),
        ("Rejected",),
    ]
