"""A push button."""

import math

from lcmkit_protocols.keys._key import Key


class Button:
    """A level counts once it has been steady for `debounce` seconds.

    So noise is no press, and no release is lost, as it would be by ignoring edges for a time.
    A button that starts `down` says nothing until it has been let go.
    """

    def __init__(
        self,
        name: str,
        *,
        down: bool = False,
        debounce: float = 0.015,
        hold: float = 0.6,
        repeat: float = 0.1,
    ) -> None:
        self._name = name
        self._debounce, self._hold, self._repeat = debounce, hold, repeat
        self._level = self._steady = down
        self._changed_at = -math.inf
        self._pressed = self._held = False
        self._next_at = math.inf  # of the hold, or the next repeat

    @property
    def due(self) -> float:
        """When to call `advance`, if nothing changes before. Infinite at rest."""
        return self._changed_at + self._debounce if self._level != self._steady else self._next_at

    def change(self, down: bool, time: float) -> list[Key]:
        """Take an edge, with the time at which it came. It may repeat the last one."""
        keys = self.advance(time)
        if down != self._level:
            self._level, self._changed_at = down, time
            keys += self.advance(time)
        return keys

    def sample(self, down: bool, time: float) -> list[Key]:
        """Take a reading. A change that it does not bear out was noise, however long ago."""
        if down == self._steady:
            self._level = down
        return self.change(down, time)

    def advance(self, time: float) -> list[Key]:
        """What has happened by `time`. A late call gives one repeat, not all that it missed."""
        keys = []
        if self._level != self._steady and time >= self.due:
            self._steady = self._level
            keys += self._press() if self._steady else self._release()
        if self._level and time >= self._next_at:
            keys.append(Key(self._name, "repeat" if self._held else "hold"))
            self._held, self._next_at = True, time + self._repeat
        return keys

    def abandon(self) -> list[Key]:
        """The contact can no longer be seen. If it was down, release it with no click."""
        keys = [Key(self._name, "release")] * self._pressed
        self._pressed = self._held = False
        self._next_at = math.inf
        return keys

    def _press(self) -> list[Key]:
        self._pressed, self._next_at = True, self._changed_at + self._hold
        return [Key(self._name, "press")]

    def _release(self) -> list[Key]:
        clicked = self._pressed and not self._held
        return [Key(self._name, "click")] * clicked + self.abandon()
