"""Limit how often something may happen."""

import anyio


class Allowance:
    """A token bucket: `burst` times at once, and then `rate` times a second."""

    def __init__(self, burst: int, rate: float) -> None:
        self._burst, self._rate = burst, rate
        self._left = float(burst)
        self._counted_at = anyio.current_time()

    def spend(self) -> float:
        """Take one and return 0, or else take none and return the seconds until there is one."""
        now = anyio.current_time()
        self._left = min(self._burst, self._left + (now - self._counted_at) * self._rate)
        self._counted_at = now
        if self._left < 1:
            return (1 - self._left) / self._rate
        self._left -= 1
        return 0
