"""Which screen has the glass: priorities, turns and time-outs."""

import math

from lcmkit._serve.lcdproc.model import ClientScreen, Priority

_TAKE_TURNS = (Priority.INFO, Priority.FOREGROUND)


class ScreenRotation:
    def __init__(self, *, rotate: bool) -> None:
        self.rotating = rotate
        self.shown = ClientScreen("", None, priority=Priority.BACKGROUND)
        """At first, the screen that stands for what other front ends show."""
        self._screens = [self.shown]
        self._now = self._since = 0

    def add(self, screen: ClientScreen) -> None:
        self._screens.append(screen)

    def remove(self, *screens: ClientScreen) -> None:
        leaving = set(screens)
        heirs = [*self._in_turn(), *self._ranked()] if self.shown in leaving else []
        self._screens = [screen for screen in self._screens if screen not in leaving]
        if heirs:
            self._switch(next(screen for screen in heirs if screen not in leaving))
        for screen in screens:
            if screen.owner:
                del screen.owner.screens[screen.id]
                screen.owner.widgets.difference_update(*screen.by_id.values())

    def pass_time(self, now: int) -> None:
        if self.shown.timeout is not None:
            self.shown.timeout -= now - self._now
        self._now = now

    def choose(self) -> float:
        """Put the right screen on the glass. Returns the tick at which that may change."""
        if self.shown.timeout is not None and self.shown.timeout <= 0:
            self.remove(self.shown)
        if (first := self._ranked()[0]).priority > self.shown.priority:
            self._switch(first)
        elif self._now >= self._end_of_turn():
            self.step(1)
        timeout = self.shown.timeout
        return min(self._end_of_turn(), math.inf if timeout is None else self._now + timeout)

    def step(self, steps: int) -> None:
        """Go to the next screen of this priority with 1, or to the one before with -1."""
        screens = self._in_turn()
        self._switch(screens[steps % len(screens)])

    def _end_of_turn(self) -> float:
        if self.rotating and self.shown.priority in _TAKE_TURNS and len(self._in_turn()) > 1:
            return self._since + self.shown.duration
        return math.inf

    def _ranked(self) -> list[ClientScreen]:
        return sorted(self._screens, key=lambda screen: -screen.priority)

    def _in_turn(self) -> list[ClientScreen]:
        """The screen that is shown, and then the others of its priority."""
        peers = [screen for screen in self._screens if screen.priority == self.shown.priority]
        at = peers.index(self.shown)
        return peers[at:] + peers[:at]

    def _switch(self, screen: ClientScreen) -> None:
        if screen is not self.shown:
            self.shown.tell("ignore")
            screen.tell("listen")
            self.shown, self._since = screen, self._now
