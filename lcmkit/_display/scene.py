"""What should be on the glass: the whole screen, regions over it, and a message over all."""

import math
from dataclasses import dataclass

from lcmkit._render import Layer

SCREEN, MESSAGE = 0, math.inf
"""Depths. Regions lie between them, the newest on top."""


@dataclass(eq=False)
class Entry:
    """One piece of content at one depth."""

    depth: float
    layer: Layer | None
    """None empties the depth."""
    seconds: float = math.inf
    """How long it stays, from when it is first drawn."""
    expires: float | None = None
    """Set once it has been drawn."""
    awaited: bool = True
    error: Exception | None = None


class Scene:
    """A new entry is on trial until it has been drawn, so a widget that raises loses nothing."""

    def __init__(self) -> None:
        self._drawn: dict[float, Entry] = {}
        self._new: dict[float, Entry] = {}

    def put(self, entry: Entry) -> None:
        if entry.depth == SCREEN:
            self._new = {depth: new for depth, new in self._new.items() if depth == MESSAGE}
        self._new[entry.depth] = entry

    def entries(self, now: float) -> list[Entry]:
        """Bottom first. A new whole screen replaces the regions that were drawn before it."""
        kept = {
            depth: entry
            for depth, entry in self._drawn.items()
            if (depth == MESSAGE or SCREEN not in self._new) and now < (entry.expires or math.inf)
        }
        return [entry for _, entry in sorted((kept | self._new).items())]

    def accept(self, entries: list[Entry], now: float) -> float:
        """Record that `entries` were drawn, and return when the first of them expires."""
        for entry in entries:
            self._withdraw(entry)
            if entry.expires is None:
                entry.expires = now + entry.seconds
        self._drawn = {entry.depth: entry for entry in entries if entry.layer}
        return min((entry.expires or math.inf for entry in entries), default=math.inf)

    def reject(self, entry: Entry, error: Exception) -> None:
        entry.error = error
        self._withdraw(entry)

    @property
    def covered(self) -> bool:
        return MESSAGE in self._drawn

    def _withdraw(self, entry: Entry) -> None:
        if self._new.get(entry.depth) is entry:
            del self._new[entry.depth]
