"""A rotary encoder."""

import math

from lcmkit_protocols.keys._key import Key

_SETTLE = 0.003


class Encoder:
    """Counts the changes of two contacts up and down, so that bounce cancels itself.

    A detent is `changes` of them: 4, 2 or 1. With 4 the knob rests with both contacts open, and
    with 2 also with both closed. `names` are for the first contact leading, and for the second.
    """

    def __init__(
        self,
        names: tuple[str, str] = ("cw", "ccw"),
        *,
        closed: tuple[bool, bool] = (False, False),
        changes: int = 4,
    ) -> None:
        if changes not in (1, 2, 4):
            raise ValueError(f"A detent is 1, 2 or 4 changes, not {changes!r}.")
        self._names = names
        self._closed = list(closed)
        self._changes = changes
        self._rested_at = 0
        self._last_contact = 0
        self.position = 0
        """The changes forwards so far, less those backwards."""
        self.due = math.inf
        """When to call `advance`, if nothing changes before. Infinite at rest."""

    def change(self, contact: int, closed: bool, time: float) -> list[Key]:
        """Take an edge of contact 0 or 1. Give them in order, and never from a later reading."""
        keys = self.advance(time if contact == self._last_contact else math.inf)
        if closed == self._closed[contact]:
            return keys
        self._closed[contact], self._last_contact = closed, contact
        first, second = self._closed
        self.position += 1 if (first != second) == (contact == 0) else -1
        if self._changes == 1:
            # A bounce looks like a whole detent, so wait for quiet or for the other contact.
            self.due = time + _SETTLE
        elif first == second and (self._changes == 2 or not first):
            keys += self._rest()
        return keys

    def advance(self, time: float) -> list[Key]:
        """What has happened by `time`."""
        return self._rest() if time >= self.due and self.due < math.inf else []

    def _rest(self) -> list[Key]:
        moved, self._rested_at = self.position - self._rested_at, self.position
        self.due = math.inf
        return Key.tap(self._names[moved < 0]) if 2 * abs(moved) >= self._changes else []
