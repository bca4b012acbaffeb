"""Tell from where a knob comes to rest how many changes its detents are."""

import math

_MOVES_TO_BE_SURE = 3


class DetentCheck:
    def __init__(self, name: str, changes: int) -> None:
        self._name = name
        self._changes = changes
        self._position = 0
        self._moves: list[int] = []
        self._advised: set[int] = set()

    def rests_at(self, position: int) -> str | None:
        """Take the encoder's position after a pause. Returns advice, once for each finding."""
        move, self._position = position - self._position, position
        if not move:
            return None
        self._moves = [*self._moves, move][-_MOVES_TO_BE_SURE:]
        found = math.gcd(4, *self._moves)
        # A move that is too short proves it. A long one may just be several detents.
        unsure = found > self._changes and len(self._moves) < _MOVES_TO_BE_SURE
        if found == self._changes or unsure or found in self._advised:
            return None
        self._advised.add(found)
        return (
            f"The {self._name} comes to rest every {found} of its changes, and the link counts "
            f"{self._changes} to a detent. If you turned it one detent at a time, "
            f"set changes={found} in the link."
        )
