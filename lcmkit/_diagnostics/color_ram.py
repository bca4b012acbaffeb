"""Test a strip of an ST7789's RAM, and find out why it fails.

This chip does nothing without a whole command, so a bad line may put its RAM out of reach. Each
possible fault predicts what some reads will give, and the one that fits is named.
"""

from collections.abc import Callable

from lcmkit._diagnostics.lines import LineFault, possible_faults, walk
from lcmkit._diagnostics.ram import garbled, silence
from lcmkit._links.connector import Connector
from lcmkit._ports.port import Port
from lcmkit_protocols.controllers.st7789 import St7789, Window
from lcmkit_protocols.steps import COMMAND, DATA, Read, Step, Unit, Wait, Write

_PIXELS = walk(16)
_STRIP = Window(0, 0, len(_PIXELS), 1)
_CHIP = St7789(size=(240, 320), offset=(0, 0), rotation=0, inversion=False, bgr=False, setup=())
_ANSWERS = {
    0x04: b"\x85\x85\x52",
    0x09: b"\x00\x01",
    0x0A: b"\x08",
    0x0C: b"\x04",
    0xDA: b"\x85",
    0xDB: b"\x85",
    0xDC: b"\x52",
}
"""For each register, the bits that are high in any state that this test can bring about."""
_MADCTL, _RDDMADCTL, _MARK = 0x36, 0x0B, b"\xfc"
_QUESTIONS = sorted({*_ANSWERS, _RDDMADCTL, *(0x04 | 1 << bit for bit in range(8))})
"""The commands next to 04 do nothing, unless a line that is stuck low turns one into it."""
_AFTER_RESET = Wait(0.006)  # one low line turns 09 into a soft reset

Wire = Callable[[int], int]


async def check_color_ram(port: Port, connector: Connector, *, reset_wired: bool) -> list[str]:
    """What is wrong with the chip and its lines. The display is left off."""
    width = len(connector.data)
    data = b"".join(pixel.to_bytes(2) for pixel in _PIXELS)
    steps = [*_CHIP.start(reset_wired=reset_wired), *_CHIP.write(_STRIP, data), *_CHIP.read(_STRIP)]
    sent = _strobes(data, width)
    found = _strobes((await port.run(steps))[1:], width)
    if _pixels_fit(lambda value: value, sent, found, width):
        return []
    if width == 16:
        found = _strobes((await port.run([_upper_lines_high(step) for step in steps]))[1:], width)
    suspects = [f for f in possible_faults(width) if _pixels_fit(f.apply, sent, found, width)]
    if not suspects:
        await port.run([Write(COMMAND, bytes([_MADCTL]), "MADCTL"), Write(DATA, _MARK, "Mark")])
        answers = {code: await _ask(port, code) for code in _QUESTIONS}
        if set(b"".join(answers.values())) in ({0x00}, {0xFF}):
            pins = (connector.find(role) for role in ("cs", "rs", "wr", "rd", "reset"))
            return [silence([str(pin) for pin in pins if pin])]
        suspects = _best_for(answers)
    if not suspects:
        return [garbled(connector.name("rs"))]
    return [" Or else: ".join(fault.explain(connector.data) for fault in suspects)]


def _upper_lines_high(step: Step) -> Step:
    """The chip ignores them in a command, where a short would have them pull a lower line down."""
    if not isinstance(step, Write) or step.unit is Unit.WORD:
        return step
    words = b"".join(bytes([0xFF, byte]) for byte in step.payload)
    return step._replace(payload=words, unit=Unit.WORD)


def _strobes(data: bytes, width: int) -> list[int]:
    size = width // 8
    return [int.from_bytes(data[start : start + size]) for start in range(0, len(data), size)]


def _pixels_fit(wire: Wire, sent: list[int], found: list[int], width: int) -> bool:
    """RGB565 comes back as three bytes a pixel, whose low bits are the chip's own choice."""
    if any(wire(value) != value for value in found):
        return False
    stored = b"".join(wire(value).to_bytes(width // 8) for value in sent)
    least = b"".join(
        bytes([pixel >> 8 & 0xF8, pixel >> 3 & 0xFC, pixel << 3 & 0xF8])
        for pixel in _strobes(stored, 16)
    )
    most = bytes(byte | (3 if index % 3 == 1 else 7) for index, byte in enumerate(least))
    bounds = zip(_strobes(least, width), _strobes(most, width), found, strict=True)
    return all(value | wire(low) == value == value & wire(high) for low, high, value in bounds)


async def _ask(port: Port, code: int) -> bytes:
    steps: list[Step] = [Write(COMMAND, bytes([code]), "Read"), Read(DATA, 4, "Register")]
    return (await port.run([*steps, _AFTER_RESET]))[1:]


def _best_for(answers: dict[int, bytes]) -> list[LineFault]:
    """The faults that account for the most answers, unless sound lines do as well."""
    scores = {fault: _score(fault.apply, answers) for fault in possible_faults(8)}
    best = max(scores.values())
    if best <= _score(lambda value: value, answers):
        return []
    return [fault for fault, score in scores.items() if score == best]


def _score(wire: Wire, answers: dict[int, bytes]) -> int:
    """How many answers such a wire predicts, or -1 if any speaks against it."""
    registers = _ANSWERS | ({_RDDMADCTL: _MARK} if wire(_MADCTL) == _MADCTL else {})
    score = 0
    for code, answer in answers.items():
        known = registers.get(wire(code), b"")
        score += bool(known)
        for bits, value in zip(known.ljust(len(answer), b"\0"), answer, strict=True):
            if wire(value) != value or value & wire(bits) != wire(bits):
                return -1
    return score
