"""Chip time: what the emulated parts take for the present."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from lcmkit._runtime.timer import precise_clock

SLACK = 1e-9
"""Allowed for rounding whenever two times are compared."""


def _loop_time() -> float | None:
    try:
        return precise_clock()()
    except RuntimeError:  # no event loop, as in a replay
        return None


class ChipClock:
    """Starts at power-on, and moves only when it is told to.

    Inside a burst only stated holds and wire times count, so a slow host hides no broken rule.
    Between bursts, the time that passed on `source` counts.
    """

    def __init__(self, source: Callable[[], float | None] = _loop_time) -> None:
        self.now = 0.0
        self.lock = threading.RLock()
        """Held while the chips change, since a program with no async looks from another thread."""
        self.source = source
        self._seen: float | None = None

    def advance(self, seconds: float) -> None:
        self.now += seconds

    def advance_to(self, moment: float) -> None:
        """Move on to `moment`, unless it has passed."""
        if moment > self.now:
            self.now = moment

    def catch_up(self) -> None:
        """Add the time that has passed on `source` since it was last asked."""
        if (moment := self.source()) is not None:
            if self._seen is not None:
                self.now += max(0.0, moment - self._seen)  # a new loop may have an earlier origin
            self._seen = moment

    @contextmanager
    def burst(self) -> Iterator[None]:
        with self.lock:
            self.catch_up()
            try:
                yield
            finally:
                self._seen = self.source()
