"""The wire format of lcmkit's MicroPython agent. It is private: the agent is sent afresh each time.

A message is a list of operations, perhaps deflated, and goes in one or more lines. A line is `#`,
then in base64 its kind, its number, a payload and a CRC-32, and a newline. So it holds no byte that
interrupts the agent, and to a board that has restarted into its REPL it is a comment.

The host sends a line and waits for the answer with the same number. The agent runs a number only
once, so a line that was damaged, or whose answer was, is simply sent again. Answers start with `!`,
so that a REPL's echo of a line is never taken for one.
"""

import binascii
import math
import struct
import zlib
from collections.abc import Iterator, Sequence
from enum import IntEnum
from itertools import groupby
from typing import NamedTuple

_LINES, _I2C, _SPI, _LIGHT, _WATCH, _STROKE, _WRITE, _READ, _SHIFT, _CLOCK, _SCAN = range(11)
_HEAD = struct.Struct("<BBHIHH")  # the operation, a byte, a count, a value, a hold and a pause
_FIRST, _LAST, _DEFLATED = 1, 2, 4
_PIECE = 4096
"""The agent's buffer, and so the most that one operation carries."""
_BLOCK = 240  # whole pixels, of two bytes or of three
_EDGES_IN_A_LINE = 16
_LONGEST_MESSAGE, _MOST_OPERATIONS = 6000, 256
_WINDOW_BITS = 10
_LONGEST_ANSWER = 4096
_OPERATION_SECONDS, _STATE_SECONDS = 0.002, 0.0003  # more than any board takes
_FASTEST_STATE = 100e-9
_I2C_SECONDS = 0.03  # a Pico gives a message 50 ms


class AnswerKind(IntEnum):
    DONE, DAMAGED, FAILED, REFUSED, EDGES, READY = range(6)


class Answer(NamedTuple):
    kind: int
    number: int
    data: bytes


class Operation(NamedTuple):
    code: bytes
    seconds: float
    """The longest that it may take."""


class Line(NamedTuple):
    flags: int
    payload: bytes
    seconds: float

    def encode(self, number: int) -> bytes:
        body = bytes([self.flags, number]) + self.payload
        return b"#" + binascii.b2a_base64(body + struct.pack("<I", zlib.crc32(body)))


def _operation(
    code: int,
    data: bytes = b"",
    *,
    byte: int = 0,
    value: int = 0,
    hold: int = 0,
    pause: int = 0,
    seconds: float = 0,
) -> Operation:
    head = _HEAD.pack(code, byte, len(data), value, hold, pause)
    return Operation(head + data, _OPERATION_SECONDS + seconds)


def claim_lines(pins: Sequence[int], levels: int) -> Operation:
    return _operation(_LINES, bytes(pins), value=levels, seconds=0.5)


def open_i2c(sda: int, scl: int, clock: int) -> Operation:
    """Answered with the bus as the board prints it."""
    return _operation(_I2C, bytes([sda, scl]), value=clock, seconds=0.1)


def open_spi(sck: int, mosi: int, mode: int, clock: int) -> Operation:
    """Answered with the bus as the board prints it."""
    return _operation(_SPI, bytes([sck, mosi]), byte=mode, value=clock, seconds=0.1)


def light(pin: int, duty: float | None) -> Operation:
    """With no duty, it only checks the pin."""
    return _operation(_LIGHT, byte=pin, value=round(0xFFFF * (duty or 0)), hold=duty is not None)


def watch(pins: Sequence[int]) -> Operation:
    """Pull the pins up, and report their edges from now on. Answered with a first report."""
    return _operation(_WATCH, bytes(pins), seconds=0.1)


def stroke(
    states: Sequence[int], hold: float, pause: float, inputs: int, sample: bool
) -> Iterator[Operation]:
    """A sample is answered with four bytes."""
    micros = math.ceil(round(hold * 1e6, 3)) if hold > _FASTEST_STATE else 0
    for start in range(0, len(states) or 1, _PIECE // 4):
        piece = states[start : start + _PIECE // 4]
        is_last = start + len(piece) == len(states)
        yield _operation(
            _STROKE,
            struct.pack(f"<{len(piece)}I", *piece),
            byte=sample and is_last,
            value=inputs,
            hold=micros,
            pause=math.ceil(round(pause * 1e6, 3)) * is_last,
            seconds=len(piece) * (_STATE_SECONDS + hold) + pause,
        )


def i2c_message(
    address: int, register: int | None, body: bytes | int, clock: int
) -> Iterator[Operation]:
    if isinstance(body, int):
        for index in range(body):
            value = 0 if register is None else 1 + register + index
            yield _operation(_READ, byte=address, value=value, seconds=50 / clock)
        return
    prefix = b"" if register is None else bytes([register])
    most = max(2, min(int(_I2C_SECONDS * clock / 9), _PIECE - 2) & ~1)
    for start in range(0, len(body), most):
        data = prefix + body[start : start + most]
        yield _operation(_WRITE, data, byte=address, seconds=20 * (len(data) + 1) / clock)


def spi_part(levels: int, data: bytes, clock: int) -> Iterator[Operation]:
    for piece, times in _runs(data) if data else [(b"", 1)]:
        seconds = times * len(piece) * (16 / clock + 5e-6)
        yield _operation(_SHIFT, piece, value=levels, hold=times, seconds=seconds)


def _runs(data: bytes) -> Iterator[tuple[bytes, int]]:
    """Pieces, and how often each is sent. A board repeats faster than it inflates."""
    plain = b""
    blocks = (data[start : start + _BLOCK] for start in range(0, len(data), _BLOCK))
    for block, same in groupby(blocks):
        times = len([*same])
        if plain and (times > 2 or len(plain) + times * len(block) > _PIECE):
            yield plain, 1
            plain = b""
        if times > 2:
            yield block, times
        else:
            plain += block * times
    if plain:
        yield plain, 1


def spi_clock(clock: int) -> Operation:
    return _operation(_CLOCK, value=clock)


def scan(clock: int) -> Operation:
    """Answered with the addresses that acknowledge."""
    return _operation(_SCAN, seconds=1 + 5000 / clock)


def lines(operations: Sequence[Operation], *, deflate: bool, window: int | None) -> Iterator[Line]:
    """Each is made when it is asked for. With a `window`, no line is longer than that."""
    code, flags = b"".join(operation.code for operation in operations), 0
    if deflate and len(code) > 100 and len(operations) <= _MOST_OPERATIONS:
        packed = zlib.compress(code, wbits=-_WINDOW_BITS)
        code, flags = (packed, _DEFLATED) if len(packed) < 0.9 * len(code) else (code, 0)
    if len(code) > _LONGEST_MESSAGE or len(operations) > _MOST_OPERATIONS:
        shares = max(2, len(code) // _LONGEST_MESSAGE if flags or not deflate else 0)
        count = min(math.ceil(len(operations) / shares), _MOST_OPERATIONS)
        for start in range(0, len(operations), count):
            yield from lines(operations[start : start + count], deflate=deflate, window=window)
        return
    size = (window - 4) // 4 * 3 - 6 if window else len(code) or 1
    seconds = sum(operation.seconds for operation in operations)
    for start in range(0, len(code), size):
        is_last = start + size >= len(code)
        place = _FIRST * (start == 0) | _LAST * is_last
        yield Line(flags | place, code[start : start + size], seconds * is_last)


class Edges(NamedTuple):
    """A report on the watched pins, each known by its place in the list."""

    low: int
    """A bit for each pin that is low now."""
    changes: list[tuple[int, bool, float]]
    """A pin, whether it went low, and how many seconds ago."""

    @property
    def is_full(self) -> bool:
        """More changes may follow, which `low` shows already."""
        return len(self.changes) == _EDGES_IN_A_LINE

    @classmethod
    def decode(cls, data: bytes) -> "Edges":
        low, *words = struct.unpack(f"<{len(data) // 4}I", data)
        return cls(low, [(word >> 1 & 31, not word & 1, (word >> 6) / 1e6) for word in words])


class AnswerReader:
    """Finds the agent's lines among whatever else a board prints."""

    def __init__(self) -> None:
        self._rest = b""
        self.saw_a_prompt = False
        """The REPL has the port again, so the agent has ended."""
        self.printed = b""
        """The end of what was not the agent's, such as a traceback."""

    def feed(self, data: bytes) -> list[Answer]:
        data = self._rest + data
        self.saw_a_prompt |= b">>> " in data or b"\x04>" in data
        *lines, rest = data.split(b"\n")
        self._rest, answers = rest[-_LONGEST_ANSWER:], []
        for line in lines:
            before, mark, text = line.rpartition(b"!")
            if answer := mark and _decode(text):
                answers.append(answer)
            elif mark:
                answers.append(Answer(AnswerKind.DAMAGED, 0, b""))
            self.printed = (self.printed + (before if answer else line + b"\n"))[-400:]
        return answers


def _decode(text: bytes) -> Answer | None:
    try:
        raw = binascii.a2b_base64(text)
    except binascii.Error:
        return None
    if len(raw) < 6 or struct.pack("<I", zlib.crc32(raw[:-4])) != raw[-4:]:
        return None
    return Answer(raw[0], raw[1], raw[2:-4])


def loader(agent: str) -> bytes:
    """A program for the raw REPL that runs `agent` only if it arrived whole."""
    source = agent.encode("ascii")
    return (
        b"import binascii\n_lcmkit={'source':%a}\n"
        b"if binascii.crc32(_lcmkit['source'])==%d:exec(_lcmkit.pop('source'),_lcmkit)\n"
    ) % (source, zlib.crc32(source))
