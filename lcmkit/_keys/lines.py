"""The decoders of one link's lines, fed from its reports."""

import math
from collections.abc import Iterator

from lcmkit._keys.links import KeyLink
from lcmkit_protocols.keys import Button, Encoder, Key
from lcmkit_transports.inputs import Change, Report

_MOST_STEPS = 100  # in one report of a knob that the kernel decodes


class LineDecoder:
    """`active` holds the lines that are active at the start."""

    def __init__(self, link: KeyLink, active: frozenset[int]) -> None:
        self._link = link
        self._buttons: dict[int, Button] = {}
        self._contacts: dict[int, tuple[Encoder, int]] = {}
        self.encoders: dict[str, Encoder] = {}
        for name, lines in link.encoders.items():
            if lines:
                closed = lines[0] in active, lines[1] in active
                encoder = Encoder(link.directions(name), closed=closed, changes=link.changes)
                self.encoders[name] = encoder
                self._contacts |= {line: (encoder, index) for index, line in enumerate(lines)}
        for line in active - self._contacts.keys():
            self._button(line, down=True)

    @property
    def due(self) -> float:
        """When a report is needed, even if nothing has changed."""
        return min((decoder.due for decoder in self._decoders()), default=math.inf)

    def feed(self, report: Report) -> Iterator[Key]:
        for change in report.changes:
            yield from self._advance(change.time)
            yield from self._take(change)
        if report.changes:
            yield from self._advance(report.time)
        # This mends a lost edge, and is all that a polled button has. It would upset an encoder.
        for line in sorted((report.active | self._buttons.keys()) - self._contacts.keys()):
            yield from self._button(line).sample(line in report.active, report.time)
        yield from self._advance(report.time)

    def abandon(self) -> list[Key]:
        return [key for button in self._buttons.values() for key in button.abandon()]

    def _take(self, change: Change) -> list[Key]:
        line, value, time = change
        if line is None:
            name = self._link.directions("encoder")[value < 0]
            return Key.tap(name) * min(abs(value), _MOST_STEPS)
        if line in self._contacts:
            encoder, contact = self._contacts[line]
            return encoder.change(contact, bool(value), time)
        return self._button(line).change(bool(value), time)

    def _advance(self, time: float) -> Iterator[Key]:
        """Earliest first, so that keys keep their order however late the report is."""
        due = [decoder for decoder in self._decoders() if decoder.due <= time]
        for decoder in sorted(due, key=lambda decoder: decoder.due):
            yield from decoder.advance(time)

    def _decoders(self) -> list[Button | Encoder]:
        return [*self._buttons.values(), *self.encoders.values()]

    def _button(self, line: int, *, down: bool = False) -> Button:
        if line not in self._buttons:
            link = self._link
            name = link.buttons.get(line, f"key{line}")
            self._buttons[line] = Button(
                name, down=down, debounce=link.debounce, hold=link.hold, repeat=link.repeat
            )
        return self._buttons[line]
