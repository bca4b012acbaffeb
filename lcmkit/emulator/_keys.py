"""Emulated buttons, knobs and keypads. They make only edges, levels and bytes."""

from collections.abc import Awaitable, Callable, Sequence
from dataclasses import replace
from functools import partial
from random import Random

import anyio

from lcmkit._errors import InputError, UnsupportedError, unknown
from lcmkit._errors.checks import duration, whole
from lcmkit._keys.links import USUAL_NAMES, DeviceKeys, GpioKeys, KeyLink
from lcmkit._keys.wiring import KeyWiring, wire_keys
from lcmkit._links import ParsedLink
from lcmkit._modules import Module
from lcmkit.emulator._boards.expanders import EmulatedExpander
from lcmkit.emulator._devices.contacts import Contacts
from lcmkit.emulator._devices.hardware import Hardware
from lcmkit.emulator._devices.uart import SerialLine
from lcmkit.emulator._faults import Cable

USUAL_KEYS = GpioKeys(buttons=dict(enumerate(USUAL_NAMES[:6])), encoders={"encoder": (6, 7)})
"""What `sim:` alone has."""

_BOUNCE_GAP = 0.0003
_MOST_BOUNCES = 20
_MOST_DETENTS = 100_000
_SETTLE = 0.025  # beyond the debounce: time for a poll, or for a knob's last bounce
# A knob's two contacts after each change from rest, with the first leading.
_PHASES = ((False, False), (True, False), (True, True), (False, True))

_Move = Callable[[int, list[tuple[bool, float]]], Awaitable[None]]
"""Takes a line through levels, each at its time."""


class EmulatedKeys:
    """The hand that works emulated keys. Each call returns when the hand is done.

    It waits for a reader that runs late, so a busy host loses no press.
    """

    def __init__(
        self, wiring: KeyWiring, hardware: Hardware | None = None, cable: Cable | None = None
    ) -> None:
        self._hardware = hardware
        self._parts: list[tuple[KeyLink, _Move]] = []
        self._knobs: dict[str, tuple[KeyLink, Contacts]] = {}
        self._is_unread: Callable[[float], bool] = lambda time: False
        devices = []
        for link in [*filter(None, [wiring.on_board]), *wiring.devices]:
            contacts = Contacts(cable or Cable(Random()))
            devices.append(replace(link, connect=contacts.open))
            self._parts.append((link, contacts.move))
            self._knobs = dict.fromkeys(link.encoders, (link, contacts)) | self._knobs
        if wiring.expander:
            assert isinstance(hardware, EmulatedExpander)
            hardware.buttons = sum(1 << pin for pin in wiring.expander.buttons)
            self._parts.append((wiring.expander, partial(_move_pin, hardware)))
        self._wiring = wiring._replace(devices=devices, on_board=None)

    async def press(self, name: str, seconds: float = 0.06, *, bounce: int = 0) -> None:
        """Hold a key down for a time. Its contact bounces `bounce` times at each end."""
        seconds, bounce = duration("seconds", seconds), _checked_bounce(bounce)
        for link, move in self._parts:
            if name in link.buttons.values():
                line = next(line for line, found in link.buttons.items() if found == name)
                bounces, start = bounce * bool(link.debounce), anyio.current_time()
                try:
                    await move(line, _bouncing(True, start, bounces, seconds))
                    if link is self._wiring.expander and seconds >= _SETTLE + link.debounce:
                        await self._settle(_SETTLE, link.debounce)  # a poll sees no past edges
                    await anyio.sleep_until(start + seconds)
                finally:  # a cancelled hand lets go
                    end = min(anyio.current_time(), start + seconds)
                    with anyio.CancelScope(shield=True):
                        await move(line, _bouncing(False, end, bounces, seconds))
                return await self._settle(_SETTLE, link.debounce)
        for encoder, (link, _) in self._knobs.items():
            if name in (names := link.directions(encoder)):
                return await self.turn(1 if name == names[0] else -1, encoder, bounce=bounce)
        keypad = self._wiring.keypad
        if keypad and name in keypad.names:
            assert isinstance(self._hardware, SerialLine)
            self._hardware.press(next(code for code, n in keypad.buttons.items() if n == name))
            return await anyio.sleep(_SETTLE)
        if not self._wiring.names:
            raise UnsupportedError("No keys are wired. Open the display with keys=.")
        raise unknown("key", name, self._wiring.names)

    async def turn(
        self, detents: int, name: str = "encoder", *, seconds: float = 0.01, bounce: int = 0
    ) -> None:
        """Turn a knob, at `seconds` a detent. With `detents` above 0, its first line leads."""
        seconds, bounce = duration("seconds", seconds), _checked_bounce(bounce)
        if abs(whole("detents", detents)) > _MOST_DETENTS:
            raise InputError(f"Turn by {_MOST_DETENTS} detents at most, not {detents}.")
        if not self._knobs:
            raise UnsupportedError("No encoder is wired. Add one, as in gpio:?encoder=17,27.")
        if name not in self._knobs:
            raise unknown("encoder", name, self._knobs)
        link, contacts = self._knobs[name]
        lines, way = link.encoders[name], 1 if detents > 0 else -1
        changes = link.changes if lines else 1
        start, each = anyio.current_time(), seconds / changes
        for count in range(abs(detents) * changes):
            if not lines:
                await contacts.report_step(way, start + count * each)
                continue
            before = lines[0] in contacts.closed, lines[1] in contacts.closed
            after = _PHASES[(_PHASES.index(before) + way) % 4]
            moving = int(before[0] == after[0])
            levels = _bouncing(after[moving], start + count * each, bounce, each)
            await contacts.move(lines[moving], levels)
        await self._settle(_SETTLE)

    async def _settle(self, *pauses: float) -> None:
        """After each pause, wait for the readings that fell due in it."""
        for pause in pauses:
            await anyio.sleep(pause)
            end = anyio.current_time()
            while self._is_unread(end):  # noqa: ASYNC110 (a reading that finds nothing is silent)
                await anyio.sleep(0.001)


def emulated_wiring(
    module: Module, link: ParsedLink | None, beside: Sequence[DeviceKeys]
) -> KeyWiring:
    """With no link the display's lines are nobody's choice, so no key can clash with them."""
    return wire_keys(module, link, beside) if link else KeyWiring(beside or [USUAL_KEYS])


def _checked_bounce(bounce: int) -> int:
    if not 0 <= whole("bounce", bounce) <= _MOST_BOUNCES:
        raise InputError(f"bounce is a count from 0 to {_MOST_BOUNCES}, not {bounce}.")
    return int(bounce)


def _bouncing(closed: bool, start: float, bounces: int, within: float) -> list[tuple[bool, float]]:
    edges = 2 * bounces + 1
    gap = min(_BOUNCE_GAP, within / (edges + 1))
    return [(closed != bool(edge % 2), start + edge * gap) for edge in range(edges)]


async def _move_pin(expander: EmulatedExpander, pin: int, levels: list[tuple[bool, float]]) -> None:
    for closed, time in levels:
        await anyio.sleep_until(time)
        expander.grounded = expander.grounded & ~(1 << pin) | closed << pin
