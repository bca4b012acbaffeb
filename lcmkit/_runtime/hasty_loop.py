"""An asyncio loop that does not wait."""

import asyncio
import selectors


class _HastySelector(selectors.SelectSelector):
    now = 0.0

    def select(self, timeout: float | None = None) -> list[tuple[selectors.SelectorKey, int]]:
        self.now += timeout or 0
        return super().select(None if timeout is None else 0)


class HastyLoop(asyncio.SelectorEventLoop):
    """Its clock jumps over every wait, so a slow link records as quickly as a fast one."""

    def __init__(self) -> None:
        self._hasty = _HastySelector()
        super().__init__(self._hasty)
        self._clock_resolution = 1e-9  # whatever that of the real clock is

    def time(self) -> float:
        return self._hasty.now
