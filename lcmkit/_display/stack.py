"""What is on the glass, from the bottom: rest, screen, regions, overlay, menu and message."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from lcmkit._drawing import Box
from lcmkit.widgets import Widget
from lcmkit.widgets._content import Content, as_widget

REST, SCREEN, OVERLAY, MENU, MESSAGE = -1, 0, 1e17, 1e18, math.inf
"""Depths. Regions lie between the screen and the overlay, the newest on top."""

_FALLBACKS = 4
"""How many replaced entries are kept for each place once their callers have stopped waiting."""
_FIRST_PRUNE = 16


@dataclass(eq=False)
class Entry:
    """One piece of content at one depth."""

    depth: float
    box: Box
    widget: Widget | None
    """None takes away what the entry replaces."""
    seconds: float = math.inf
    """How long it stays, from when it first reaches the glass."""
    on_error: Callable[[Exception], object] | None = None
    """Hears what the widget raises once no call waits for it."""
    asked_at: float = 0.0
    expires: float = math.inf
    drawn: bool = False
    awaited: bool = True
    error: Exception | None = None
    large_image: Content | None = None
    """Stands in for the widget until it has been copied."""

    def copy_image(self) -> None:
        try:
            self.widget = as_widget(self.large_image) if self.large_image else self.widget
        except Exception as error:
            self.error = error
        self.large_image = None


class Stack:
    """New entries replace nothing until they are drawn, so a widget that raises loses nothing."""

    def __init__(self) -> None:
        self._drawn: list[Entry] = []
        self._new: list[Entry] = []  # oldest first
        self._considered: set[Entry] = set()
        self._prune_at = _FIRST_PRUNE

    @property
    def covered(self) -> bool:
        return any(entry.depth >= MENU for entry in self._drawn)

    def put(self, entry: Entry) -> None:
        self._new.append(entry)
        if len(self._new) >= self._prune_at:  # or a link that is down would keep every frame
            kept = [
                old for old, times in _replaced(self._new) if old.awaited or times <= _FALLBACKS
            ]
            self._new = kept[::-1]
            self._prune_at = max(_FIRST_PRUNE, 2 * len(kept))

    def entries(self, now: float) -> list[Entry]:
        """What to draw, bottom first."""
        self._considered = set(self._new)
        candidates = _replaced(self._drawn + self._new)
        showing = (entry for entry, times in candidates if not times and now < entry.expires)
        return sorted(showing, key=lambda entry: entry.depth)

    def accept(self, entries: list[Entry]) -> bool:
        """Record that the last `entries` were drawn, and say whether they differ from before."""
        for entry in entries:
            entry.drawn = True
        self._new = [new for new in self._new if new not in self._considered]
        self._considered, self._prune_at = set(), _FIRST_PRUNE
        last, self._drawn = self._drawn, [entry for entry in entries if entry.widget]
        return last != self._drawn

    def reject(self, entry: Entry) -> None:
        self._new = [new for new in self._new if new is not entry]
        self._drawn = [drawn for drawn in self._drawn if drawn is not entry]

    def count_time_lost(self) -> None:
        """After a fault, what has yet to be seen counts its time from when it was asked for."""
        for entry in self._drawn + self._new:
            if entry.expires == math.inf:
                entry.expires = entry.asked_at + entry.seconds

    def start_timers(self, now: float) -> float:
        """What was drawn has reached the glass. Returns when the first of it expires."""
        for entry in self._drawn:
            entry.expires = min(entry.expires, now + entry.seconds)
        return min((entry.expires for entry in self._drawn), default=math.inf)


def visible(entries: list[Entry]) -> list[Entry]:
    """Those with something to draw. A resting screen costs nothing while it is wholly covered."""
    shown = [entry for entry in entries if entry.widget]
    is_covered = len(shown) > 1 and any(entry.box == shown[0].box for entry in shown[1:])
    return shown[1:] if is_covered and shown[0].depth == REST else shown


def _replaced(entries: list[Entry]) -> Iterator[tuple[Entry, int]]:
    """From last to first: each entry, and how many later ones take its place."""
    later: dict[float | Box, int] = {SCREEN: 0}
    for entry in reversed(entries):
        is_region = SCREEN < entry.depth < OVERLAY
        place = entry.box if is_region else entry.depth
        times = later.get(place, 0)
        later[place] = times + 1
        yield entry, times + later[SCREEN] * is_region
