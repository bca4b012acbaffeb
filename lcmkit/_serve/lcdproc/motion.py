"""How far things have moved at one tick.

All motion is worked out from the server's one count of ticks, so text that a client sends again
does not start again. A speed is ticks for a step, or below 0, steps for a tick. 0 is still.
"""

import math


class Motion:
    def __init__(self, tick: int) -> None:
        self._tick = tick
        self.due: float = math.inf
        """The first tick at which anything that was asked for may have moved."""

    def count(self, period: int = 1) -> int:
        """How many periods of that many ticks have passed."""
        count = self._tick // period
        self.due = min(self.due, (count + 1) * period)
        return count

    def roll(self, travel: int, speed: int) -> int:
        """From 0 to `travel`, and round again."""
        if travel <= 0 or not speed:
            return 0
        return self.count(max(speed, 1)) * max(-speed, 1) % (travel + 1)

    def loop(self, travel: int, speed: int) -> int:
        """As `roll`, but each round starts at 0."""
        return self._sweep(travel, speed)[1]

    def bounce(self, travel: int, speed: int) -> int:
        """From 0 to `travel` and back, with twice the time at each end."""
        sweeps, offset = self._sweep(travel, speed)
        return travel - offset if sweeps % 2 else offset

    def slide(self, travel: int, ticks: int) -> int:
        """A cell a tick to `travel` and back, with a rest that makes each way last `ticks`."""
        if travel <= 0:
            return 0
        sweeps, offset = divmod(self.count(), ticks)
        return max(travel - offset, 0) if sweeps % 2 else min(offset, travel)

    def _sweep(self, travel: int, speed: int) -> tuple[int, int]:
        if travel <= 0 or not speed:
            return 0, 0
        stride = max(-speed, 1)
        sweeps, steps = divmod(self.count(max(speed, 1)), max((travel + 1) // stride, 1))
        return sweeps, steps * stride
