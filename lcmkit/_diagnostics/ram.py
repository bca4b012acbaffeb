"""Test the RAM of an ST7066U or an SBN1661G, and find out why it fails.

A bad data line corrupts commands too, and on a 4-bit bus it can keep the chip in 8-bit mode. So
the search for it leans on none: it floods the RAM from wherever the address counter stands, reads
on from there, and looks for lines that do not move. No step polls, since DB7 may be the bad line.
"""

from collections.abc import Iterator
from typing import NamedTuple

from lcmkit._diagnostics.lines import faults_in, walk
from lcmkit._links.connector import Connector
from lcmkit._modules import CharacterModule, MonoModule
from lcmkit._ports.port import Port
from lcmkit_protocols.controllers.sbn1661 import PAGE_HEIGHT, Sbn1661
from lcmkit_protocols.controllers.st7066 import Instructions
from lcmkit_protocols.steps import COMMAND, Read, Step, Unit, Wait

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


async def check_ram(
    port: Port, module: CharacterModule | MonoModule, connector: Connector, index: int
) -> list[str]:
    """What is wrong with one chip and its lines. The display is left off."""
    width = len(connector.data)
    if isinstance(module, CharacterModule):
        chip = Instructions(module.oscillator, index)
        trials, flood = _character_trials(chip, width), _character_flood(chip, width)
    else:
        half = Sbn1661(index, module.height)
        columns = module.width - module.split if index else module.split
        trials = _mono_trials(half, module.height // PAGE_HEIGHT, columns)
        flood = [half.end(), *half.write(0, [(0, bytes(walk(8) * 4))]), *half.read(0, 0, 64)]
    status: list[Step] = [_PAUSE, Read(COMMAND, 1, "Status", chip=index)]
    for steps, expected, mask in [*trials, _Trial(status, b"\0", _BUSY)]:
        found = (await port.run(steps))[-len(expected) :]
        if any((a ^ b) & mask for a, b in zip(found, expected, strict=True)):
            data, flags = _strobes(await port.run(flood), width), await port.run(status)
            return _explain(data, _strobes(flags, width), connector, module, index)
    return []


def silence(strobes: list[str]) -> str:
    return f"The module does not answer. Check its power, and the wires to {', '.join(strobes)}."


def garbled(register_select: str) -> str:
    return (
        "The RAM does not hold what was written, and no one data line explains that. Check the "
        f"order of the data lines (the link names the lowest first), {register_select}, and the "
        "logic levels."
    )


def _explain(
    data: set[int],
    flags: set[int],
    connector: Connector,
    module: CharacterModule | MonoModule,
    index: int,
) -> list[str]:
    width = len(connector.data)
    if data | flags in ({0}, {(1 << width) - 1}):
        roles = ("rw", ("e", "e2")[index], "rd", "wr", ("cs", "cs2")[index])
        return [silence([str(pin) for role in roles if (pin := connector.find(role))])]
    if len(data) <= 2:
        if any(flag >> width - 1 for flag in flags):
            return ["The busy flag never clears. Check the supply, and cut the power for a moment."]
        return [garbled(connector.name("rs"))]
    faults = faults_in(data, width)
    if isinstance(module, CharacterModule) and width == 8:
        # A bad DB4 can put the chip in 4-bit mode, where the lower lines mean nothing.
        upper = [fault for fault in faults if min(fault.lines) >= _DB4]
        faults = upper if any(_DB4 in fault.lines for fault in upper) else faults
    return [fault.explain(connector.data) for fault in faults] or [garbled(connector.name("rs"))]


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


def _mono_trials(chip: Sbn1661, pages: int, columns: int) -> Iterator[_Trial]:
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
