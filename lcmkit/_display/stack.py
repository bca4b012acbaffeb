"""What should be on the glass: the whole screen, regions over it, and a message over all."""

import math
from dataclasses import dataclass, field

from lcmkit._render import Box
from lcmkit.widgets import Widget

SCREEN, MESSAGE = 0, math.inf
"""Depths. Regions lie between them, the newest on top."""


@dataclass(eq=False)
class Entry:
    """One piece of content at one depth."""

    depth: float
    box: Box
    widget: Widget | None
    """None takes away what the entry replaces."""
    seconds: float = math.inf
    """How long it stays, from when it first reaches the glass."""
    expires: float = math.inf
    drawn: bool = False
    awaited: bool = True
    error: Exception | None = None
    displaced: "list[Entry]" = field(default_factory=list)

    def replaces(self, other: "Entry") -> bool:
        if MESSAGE in (self.depth, other.depth):
            return self.depth == other.depth
        return self.depth == SCREEN or (other.depth != SCREEN and other.box == self.box)


class Stack:
    """A new entry is on trial until it has been drawn, so a widget that raises loses nothing."""

    def __init__(self) -> None:
        self._drawn: list[Entry] = []
        self._new: list[Entry] = []

    @property
    def covered(self) -> bool:
        return any(entry.depth == MESSAGE for entry in self._drawn)

    def put(self, entry: Entry) -> None:
        entry.displaced = [new for new in self._new if entry.replaces(new)]
        for old in entry.displaced:
            old.displaced = []  # or a link that is down would keep every frame
            self._new.remove(old)
        self._new.append(entry)

    def entries(self, now: float) -> list[Entry]:
        """Bottom first."""
        kept = [
            entry
            for entry in self._drawn
            if now < entry.expires and not any(new.replaces(entry) for new in self._new)
        ]
        return sorted(kept + self._new, key=lambda entry: entry.depth)

    def accept(self, entries: list[Entry]) -> bool:
        """Record that `entries` were drawn, and say whether they differ from the last."""
        for entry in entries:
            entry.drawn, entry.displaced = True, []
        self._new = [new for new in self._new if not new.drawn]
        last, self._drawn = self._drawn, [entry for entry in entries if entry.widget]
        return last != self._drawn

    def reject(self, entry: Entry, error: Exception) -> None:
        entry.error = error
        if entry in self._new:
            self._new.remove(entry)
            self._new += [
                old
                for old in entry.displaced
                if not (old.drawn or old.error or any(new.replaces(old) for new in self._new))
            ]

    def start_timers(self, now: float) -> float:
        """What was drawn has reached the glass. Returns when the first of it expires."""
        for entry in self._drawn:
            entry.expires = min(entry.expires, now + entry.seconds)
        return min((entry.expires for entry in self._drawn), default=math.inf)
