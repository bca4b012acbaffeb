"""Steps become programs: the instructions that one frame carries."""

import math
import re
import struct
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from lcmkit_protocols._buses import Timing
from lcmkit_protocols._pins import PinMap
from lcmkit_protocols._steps import COMMAND, Level, Poll, Read, Step, Unit, Wait, Write

_BUS, _CLAIM, _SET, _SELECT, _REPEAT, _READ, _POLL = range(1, 8)
_WRITE = 0x80
_LONGEST_WRITE, _LONGEST_REPEAT, _LONGEST_READ = 126, 255, 48
_UNWIRED = 0xFF
_UNITS = {Unit.BYTE: 0, Unit.WORD: 1, Unit.STROBE: 2}
_BYTE_RUN = re.compile(rb"(.)\1{5,}", re.DOTALL)
_WORD_RUN = re.compile(rb"(..)\1{2,}", re.DOTALL)
_SECONDS_PER_BYTE = 50e-6  # more than a board needs to strobe one


@dataclass
class Program:
    """Instructions for the board, with what the host must know to wait for them."""

    code: bytearray = field(default_factory=bytearray)
    seconds: float = 0.0
    """The longest that the board may take over it."""
    reads: int = 0
    wait: float = 0.0
    """Time to leave once it has run."""


class Assembler:
    """Makes programs of at most `size` bytes. Each stands alone, and holds whole words."""

    def __init__(self, pins: PinMap, timing: Timing, size: int) -> None:
        self._pins = pins
        self._timing = timing
        self._size = size
        # The sketch knows two selects, low on an 8080 bus. Any others are set as plain pins.
        is_built_in = pins.is_8080 and pins.cs_active_low and pins.chips < 3
        self._plain_selects = () if is_built_in else tuple(pins.select(0))

    def configure(self) -> list[Program]:
        """The programs that tell the board its bus, its timing and its pins."""
        pins = self._pins
        strobe, read = ("wr", "rd") if pins.is_8080 else ("e", "rw")
        holds = (math.ceil(round(seconds * 1e9, 3)) for seconds in self._timing)
        bus = struct.pack(">BBHH", _BUS, pins.is_8080, *holds)
        for name in "rs", strobe, "e2", read, "cs", "cs2":
            is_wired = name in pins.signals and name not in self._plain_selects
            bus += bytes([pins.signals[name] if is_wired else _UNWIRED])
        bus += bytes([len(pins.data), *pins.data])
        claims = b"".join(
            self._line(_CLAIM, name, name in pins.LIGHTS and pins.starts_lit)
            for name in ("reset", *pins.LIGHTS, *self._plain_selects)
        )
        return [Program(bytearray(bus + claims))]

    def assemble(self, steps: Iterable[Step]) -> Iterator[Program]:
        """Turn steps into programs. Each is made when it is asked for, to spread the work."""
        draft = _Draft(self._size)
        for step in steps:
            if isinstance(step, Wait):
                draft.program.wait += step.seconds
            elif isinstance(step, Poll) and not self._pins.readable:
                draft.program.wait += step.fallback
            elif isinstance(step, Poll):
                yield from _poll(draft, step, self._select(COMMAND, step.chip, Unit.BYTE, 0.0))
            elif isinstance(step, Write):
                yield from _write(
                    draft, step, self._select(step.register, step.chip, step.unit, step.busy)
                )
            elif isinstance(step, Read):
                yield from _read(
                    draft, step, self._select(step.register, step.chip, step.unit, step.busy)
                )
            else:
                assert isinstance(step, Level)
                if code := self._line(_SET, step.line, step.value > 0):
                    yield from draft.reserve(len(code))
                    draft.add(code)
        if draft.program.code or draft.program.wait:
            yield draft.program

    def _select(self, register: int, chip: int, unit: Unit, busy: float) -> bytes:
        code = b""
        if self._plain_selects:
            for name, high in self._pins.select(chip).items():
                code += bytes([_SET, self._pins.signals[name], high])
            chip = 0
        flags = register | chip << 1 | _UNITS[unit] << 2
        return code + struct.pack(">BBH", _SELECT, flags, _microseconds(busy))

    def _line(self, opcode: int, name: str, asserted: bool) -> bytes:
        if name not in self._pins.signals:
            return b""
        return bytes([opcode, self._pins.signals[name], asserted != self._pins.active_low(name)])


class _Draft:
    """The program that is being filled."""

    def __init__(self, size: int) -> None:
        self.program = Program()
        self._size = size
        self._selected = b""

    @property
    def room(self) -> int:
        return self._size - len(self.program.code)

    def add(self, code: bytes, seconds: float = 0.0) -> None:
        self.program.code += code
        self.program.seconds += seconds

    def reserve(self, size: int, select: bytes = b"", reads: int = 0) -> Iterator[Program]:
        """Make room and select, and yield the program so far if that takes a new one."""
        size += len(select) * (select != self._selected)
        if size > self.room or self.program.wait or self.program.reads + reads > _LONGEST_READ:
            yield self.program
            self.program, self._selected = Program(), b""
        if select and select != self._selected:
            self._selected = select
            self.add(select)
        self.program.reads += reads


def _write(draft: _Draft, step: Write, select: bytes) -> Iterator[Program]:
    width, pattern = (2, _WORD_RUN) if step.unit is Unit.WORD else (1, _BYTE_RUN)
    payload, start = step.payload, 0
    while start < len(payload):
        if run := pattern.match(payload, start, start + _LONGEST_REPEAT * width):
            yield from draft.reserve(2 + width, select)
            end = run.end()
            code = bytes([_REPEAT, (end - start) // width]) + run[1]
        else:
            yield from draft.reserve(1 + width, select)
            end = min(len(payload), start + min(draft.room - 1, _LONGEST_WRITE) // width * width)
            if run := pattern.search(payload, start, end):
                end = run.start() + run.start() % width  # a match may begin inside a word
            code = bytes([_WRITE | end - start]) + payload[start:end]
        draft.add(code, (end - start) * (_SECONDS_PER_BYTE + step.busy))
        start = end


def _read(draft: _Draft, step: Read, select: bytes) -> Iterator[Program]:
    for start in range(0, step.size, _LONGEST_READ):
        count = min(_LONGEST_READ, step.size - start)
        yield from draft.reserve(2, select, count)
        draft.add(bytes([_READ, count]), count * (_SECONDS_PER_BYTE + step.busy))


def _poll(draft: _Draft, step: Poll, select: bytes) -> Iterator[Program]:
    timeout = math.ceil(round(step.timeout * 1e3, 3))
    code = struct.pack(">BBHH", _POLL, step.mask, _microseconds(step.settle), timeout)
    yield from draft.reserve(len(code), select)
    draft.add(code, step.timeout)


def _microseconds(seconds: float) -> int:
    return math.ceil(round(seconds * 1e6, 3))
