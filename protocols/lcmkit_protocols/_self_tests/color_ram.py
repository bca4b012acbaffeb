"""Test a strip of an ST7789's RAM, and find out why it fails.

This chip does nothing without a whole command, so a bad line may put its RAM out of reach. Each
possible fault predicts what some reads will give, and the one that fits is named.
"""

from collections.abc import Callable, Mapping, Sequence

from lcmkit_protocols._contracts.color import ColorController, Window
from lcmkit_protocols._contracts.controller import Dialogue
from lcmkit_protocols._self_tests.lines import LineFault, possible_faults, walk
from lcmkit_protocols._self_tests.ram import garbled, silence
from lcmkit_protocols._steps import COMMAND, DATA, Read, Step, Unit, Wait, Write

_PIXELS = walk(16)
_STRIP = Window(0, 0, len(_PIXELS), 1)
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


def check_color_chip(
    chip: ColorController, signals: Mapping[str, str], data: Sequence[str]
) -> Dialogue[list[str]]:
    width = len(data)
    pixels = b"".join(pixel.to_bytes(2) for pixel in _PIXELS)
    steps = [*chip.start(), *chip.write(_STRIP, pixels), *chip.read(_STRIP)]
    sent = _strobes(pixels, width)
    found = _strobes((yield steps)[1:], width)
    if _pixels_fit(lambda value: value, sent, found, width):
        return []
    if width == 16:
        found = _strobes((yield [_upper_lines_high(step) for step in steps])[1:], width)
    suspects = [f for f in possible_faults(width) if _pixels_fit(f.apply, sent, found, width)]
    if not suspects:
        yield [Write(COMMAND, bytes([_MADCTL]), "MADCTL"), Write(DATA, _MARK, "Mark")]
        answers = {}
        for code in _QUESTIONS:
            answers[code] = (yield _question(code))[1:]
        if set(b"".join(answers.values())) in ({0x00}, {0xFF}):
            return [silence(signals, "cs", "rs", "wr", "rd", "reset")]
        suspects = _best_for(answers)
    if not suspects:
        return [garbled(signals)]
    return [" Or else: ".join(fault.explain(data) for fault in suspects)]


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


def _question(code: int) -> list[Step]:
    return [Write(COMMAND, bytes([code]), "Read"), Read(DATA, 4, "Register"), _AFTER_RESET]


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
