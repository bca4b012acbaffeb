"""Check a user's steps against a link, and fit them to it."""

from collections.abc import Iterable, Iterator
from numbers import Real

from lcmkit._errors import InputError, UnsupportedError
from lcmkit._links.parsed import ParsedLink
from lcmkit_protocols import COMMAND, DATA, Level, PinMap, Poll, Read, Send, Step, Unit, Wait, Write

_AWAITED = 0.001
"""Seconds. A longer gap is awaited, where a shorter one is part of a burst."""
_LONGEST_WAIT = 60
_LONGEST_READ = 1 << 20


def fit_steps(steps: Iterable[Step], link: ParsedLink) -> list[Step]:
    """Raises `InputError` for any step that the link cannot carry."""
    if isinstance(steps, Step | bytes | str) or not isinstance(steps, Iterable):
        raise InputError(f"Give a list of steps from lcmkit_protocols, not {steps!r:.60}.")
    return [fitted for step in steps for fitted in _fit(_checked(step), link)]


def _checked(step: object) -> Step:
    if not isinstance(step, Step):
        raise InputError(f"{step!r:.60} is not a step. Give one such as lcmkit_protocols.Write.")
    for field, value in step._asdict().items():
        if wanted := _mistake(field, value):
            raise InputError(f"{field} must be {wanted}, in {step!r:.100}.")
    if isinstance(step, Write) and step.unit is Unit.WORD and len(step.payload) % 2:
        raise InputError(f"A payload of words must have an even length, in {step!r:.100}.")
    return step


def _mistake(field: str, value: object) -> str | None:
    """What a field must be, if it is not that."""
    match field:
        case "payload" if not isinstance(value, bytes):
            return "bytes"
        case "register" if value not in (COMMAND, DATA):
            return "COMMAND or DATA"
        case "chip" if value not in (0, 1, 2):
            return "0, 1 or 2"
        case "unit" if not isinstance(value, Unit):
            return "a Unit"
        case "size" | "mask":
            most = _LONGEST_READ if field == "size" else 0xFF
            fits = isinstance(value, int) and 0 < value <= most
            return None if fits else f"a whole number from 1 to {most}"
        case "busy" | "seconds" | "settle" | "fallback" | "timeout" | "value":
            highest = {"value": 1, "settle": _AWAITED}.get(field, _LONGEST_WAIT)
            fits = isinstance(value, Real) and 0 <= float(value) <= highest
            return None if fits else f"a number from 0 to {highest}"
    return None


def _fit(step: Step, link: ParsedLink) -> Iterator[Step]:
    if isinstance(step, Write | Read | Poll) and step.chip >= link.pins.chips:
        raise UnsupportedError(
            "This link reaches only chips 0 and 1. Add cs3= for a third."
            if link.pins.chips == 2
            else "This link reaches only chip 0. Add e2= or cs2= for a second."
        )
    if isinstance(step, Read) and not link.readable:
        raise not_readable()
    if isinstance(step, Level) and step.line not in link.pins.signals:
        dimmed = PinMap.LIGHTS if link.light else PinMap.LIGHTS[: link.has_dimmer]
        if step.line not in dimmed:
            raise UnsupportedError(
                f"This link has no {step.line!r:.30} line. Wire it, and name it."
            )
    if isinstance(step, Send) and not link.dialect:
        raise UnsupportedError("Only a shop backpack takes a Send. Use a Write.")
    if isinstance(step, Poll) and not link.readable:
        yield Wait(step.fallback)
    elif isinstance(step, Write | Read) and step.busy >= _AWAITED:
        for part in _singly(step):
            yield from (*_fit(part, link), Wait(step.busy))
    elif isinstance(step, Write) and link.dialect:
        if (passed := link.dialect.pass_on(step)) is None:
            raise UnsupportedError(
                f"{link.dialect.name} cannot hand {step.payload[:8].hex(' ').upper()} to the chip. "
                "Give one of the board's own commands as a Send, or use backpack=bridge."
            )
        yield from passed
    elif not isinstance(step, Write | Send) or step.payload:
        yield step


def _singly(step: Write | Read) -> list[Step]:
    """One step for each strobe's worth of bytes, with no busy time."""
    width = 2 if step.unit is Unit.WORD else 1
    if isinstance(step, Read):
        return [step._replace(size=width, busy=0)] * (step.size // width)
    starts = range(0, len(step.payload), width)
    return [step._replace(payload=step.payload[at : at + width], busy=0) for at in starts]


def not_readable() -> UnsupportedError:
    return UnsupportedError(
        "This link is not wired for reading. "
        "That takes read=true on I2C, and rw= or rd= on GPIO or the bridge."
    )
