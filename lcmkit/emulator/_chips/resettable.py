"""A chip with a reset line that is active low, and a RAM that starts as noise."""

from abc import abstractmethod
from math import inf
from typing import ClassVar

from lcmkit.emulator._chips.chip import Chip, M


class ResettableChip(Chip[M]):
    reset_pulse: ClassVar[float]
    start_up: ClassVar[float] = 0.0
    """How long it takes nothing, after power-on or a pulse on the reset line."""
    _held_since: float | None = None
    _reset_at = -inf

    def reset_line(self, high: bool) -> None:
        held_since, self._held_since = self._held_since, None if high else self.now
        if held_since is not None and self._record.require(
            "The reset pulse", self.now - held_since, self.reset_pulse
        ):
            self._needs_reset, self._reset_at = False, self.now
            self._reset()

    def power_on(self) -> None:
        self._held_since, self._reset_at = None, self.now
        self._reset()

    @abstractmethod
    def _reset(self) -> None:
        """Put the registers as they are after a reset. The RAM is kept."""

    def _listening(self) -> bool:
        if self._stuck or self._awaits_reset():
            return False
        if self._held_since is not None:
            self.violate("A write was lost while the reset line was low.")
            return False
        rule = "A write was lost. The wait after a reset"
        return self._record.require(rule, self.now - self._reset_at, self.start_up or -inf)

    def _showed_noise(self) -> None:
        self.violate("The glass showed RAM that was not written since power-on.")
