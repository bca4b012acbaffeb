"""Test the RAM of an ST7066U or an SBN1661G, and find out why it fails.

A bad data line corrupts commands too, and on a 4-bit bus it can keep the chip in 8-bit mode. So
the search for it leans on none: it floods the RAM from wherever the address counter stands, reads
on from there, and looks for lines that do not move. No step polls, since DB7 may be the bad line.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from lcmkit_protocols._contracts.controller import Dialogue
from lcmkit_protocols._contracts.mono import PAGE_HEIGHT
from lcmkit_protocols._controllers.sbn1661g_commands import Commands
from lcmkit_protocols._controllers.st7066u_instructions import Instructions
from lcmkit_protocols._self_tests.lines import LineFault, faults_in, walk
from lcmkit_protocols._steps import COMMAND, Read, Step, Unit, Wait

_POWER_ON, _PAUSE = Wait(0.05), Wait(0.005)
_BUSY = 0x80
_DDRAM, _CGRAM, _GLYPH_BITS = 80, 64, 0x1F
_DB4 = 4
_FLOOD = 160  # strobes: all of the DDRAM, in either mode
_ADDRESSES = [1 << bit for bit in range(6)]
"""Two lines that are swapped leave data intact, but not these."""


class _Trial(NamedTuple):
    steps: list[Step]
    expected: bytes
    """What the steps read last."""
    mask: int = 0xFF


class _Test(NamedTuple):
    """For one chip."""

    trials: Iterator[_Trial]
    flood: list[Step]
    has_4_bit_mode: bool


def check_character_chips(
    chips: Iterable[Instructions], signals: Mapping[str, str], data: Sequence[str]
) -> Dialogue[list[str]]:
    width = len(data)
    tests = [_Test(_character_trials(c, width), _character_flood(c, width), True) for c in chips]
    return _test_all(tests, signals, data)


def check_mono_chips(
    chips: Iterable[tuple[Commands, int]],
    height: int,
    signals: Mapping[str, str],
    data: Sequence[str],
) -> Dialogue[list[str]]:
    """Each chip comes with the number of columns that it drives."""
    tests = []
    for chip, columns in chips:
        flood = [chip.end(), *chip.write(0, [(0, bytes(walk(8) * 4))]), *chip.read(0, 0, 64)]
        tests.append(_Test(_mono_trials(chip, height // PAGE_HEIGHT, columns), flood, False))
    return _test_all(tests, signals, data)


def _test_all(
    tests: list[_Test], signals: Mapping[str, str], data: Sequence[str]
) -> Dialogue[list[str]]:
    """A fault that only one chip has is given with that chip's number."""
    by_chip = []
    for index, test in enumerate(tests):
        by_chip.append((yield from _test_one(test, index, signals, data)))
    labelled = (
        fault if all(fault in others for others in by_chip) else f"Chip {number}: {fault}"
        for number, faults in enumerate(by_chip, 1)
        for fault in faults
    )
    return list(dict.fromkeys(labelled))


def _test_one(
    test: _Test, index: int, signals: Mapping[str, str], data: Sequence[str]
) -> Dialogue[list[str]]:
    status: list[Step] = [_PAUSE, Read(COMMAND, 1, "Status", chip=index)]
    for steps, expected, mask in [*test.trials, _Trial(status, b"\0", _BUSY)]:
        found = (yield steps)[-len(expected) :]
        if any((a ^ b) & mask for a, b in zip(found, expected, strict=True)):
            break
    else:
        return []
    width = len(data)
    values, flags = _strobes((yield test.flood), width), _strobes((yield status), width)
    if values | flags in ({0}, {(1 << width) - 1}):
        return [silence(signals, "rw", ("e", "e2")[index], "rd", "wr", ("cs", "cs2")[index])]
    if len(values) <= 2:
        if any(flag >> width - 1 for flag in flags):
            return ["The busy flag never clears. Check the supply, and cut the power for a moment."]
        return [garbled(signals)]
    faults = faults_in(values, width)
    if test.has_4_bit_mode and width == 8:
        faults = _without_side_effects(faults)
    return [fault.explain(data) for fault in faults] or [garbled(signals)]


def _without_side_effects(faults: list[LineFault]) -> list[LineFault]:
    """A bad DB4 can put the chip in 4-bit mode, where the lower lines mean nothing."""
    upper = [fault for fault in faults if min(fault.lines) >= _DB4]
    return upper if any(_DB4 in fault.lines for fault in upper) else faults


def silence(signals: Mapping[str, str], *suspects: str) -> str:
    pins = ", ".join(signals[name] for name in suspects if name in signals)
    return f"The module does not answer. Check its power, and the wires to {pins}."


def garbled(signals: Mapping[str, str]) -> str:
    return (
        "The RAM does not hold what was written, and no one data line explains that. Check the "
        f"order of the data lines (the link names the lowest first), {signals['rs']}, and the "
        "logic levels."
    )


def _strobes(data: bytes, width: int) -> set[int]:
    return set(data) if width == 8 else {part for byte in data for part in divmod(byte, 16)}


def _patterns(size: int) -> list[bytes]:
    """No two cells are alike, and every bit is tried both ways."""
    pattern = bytes(walk(8) + list(range(0x81, 0xBF)) + list(range(0x41, 0x7F)))[:size]
    return [bytes(byte ^ 0xFF for byte in pattern), pattern]


def _character_trials(chip: Instructions, width: int) -> Iterator[_Trial]:
    start: list[Step] = [
        _POWER_ON,
        *chip.synchronise(eight_bit=width == 8, two_lines=True),
        chip.display_control(on=False),
        chip.entry_mode(),
    ]
    for pattern in _patterns(_DDRAM):
        ddram, cgram, rows = chip.ddram_address(0), chip.cgram_address(0), pattern[:_CGRAM]
        yield _Trial([*start, ddram, chip.write(pattern), ddram, chip.read(_DDRAM)], pattern)
        yield _Trial([cgram, chip.write(rows), cgram, chip.read(_CGRAM)], rows, _GLYPH_BITS)
        start = []
    for address in _ADDRESSES:
        yield _Trial([chip.ddram_address(address), chip.read(1)], pattern[address : address + 1])


def _character_flood(chip: Instructions, width: int) -> list[Step]:
    steps: list[Step] = [_PAUSE]
    if width == 8:
        # With every spare bit high, this gets back to 8-bit mode past most shorts of DB4.
        wide = chip.function_set(eight_bit=True, two_lines=True)._replace(payload=b"\x3f")
        steps += [wide, _PAUSE] * 3
    values = bytes(value << 8 - width for value in walk(width)) * (_FLOOD // (2 * width))
    return [*steps, chip.write(values)._replace(unit=Unit.STROBE), chip.read(_DDRAM)]


def _mono_trials(chip: Commands, pages: int, columns: int) -> Iterator[_Trial]:
    # No soft reset: one low line turns it into read-modify-write, which would freeze the column.
    start: list[Step] = [_PAUSE, chip.end(), chip.display(False)]
    for page in range(pages):
        for pattern in _patterns(columns):
            steps = [*start, *chip.write(page, [(0, pattern)]), *chip.read(page, 0, columns)]
            yield _Trial(steps, pattern)
            start = []
    for column in _ADDRESSES:
        if column < columns:
            yield _Trial(chip.read(page, column, 1), pattern[column : column + 1])
