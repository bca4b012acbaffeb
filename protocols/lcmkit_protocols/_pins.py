"""Which line carries which signal."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import ClassVar


@dataclass(frozen=True)
class PinMap:
    """Line numbers on a GPIO chip, an expander or a bridge.

    Signals are `rs`, `reset` and the lights, and then `e`, `e2` and `rw` on a 6800 bus,
    or `wr` and `rd` on an 8080 bus. Any bus may have the selects `cs`, `cs2` and `cs3`.
    """

    LIGHTS: ClassVar[tuple[str, ...]] = ("backlight", "red", "green", "blue")
    SELECTS: ClassVar[tuple[str, ...]] = ("cs", "cs2", "cs3")

    signals: Mapping[str, int]
    data: tuple[int, ...] = ()
    """Lowest bit first. Four lines are DB4 to DB7."""
    lights_active_low: bool = False
    reset_active_low: bool = True
    starts_lit: bool = True
    cs_active_low: bool = True
    cs_encoded: bool = False
    """Two selects carry the number of one of three chips, with its low bit on `cs`."""

    @property
    def lines(self) -> tuple[int, ...]:
        """Every line in use, data first."""
        return (*self.data, *self.signals.values())

    @property
    def is_8080(self) -> bool:
        """Whether the bus has /WR, as the 8080 family does, instead of E."""
        return "wr" in self.signals

    @property
    def chips(self) -> int:
        """How many controllers the bus can tell apart."""
        if self.cs_encoded or "cs3" in self.signals:
            return 3
        return 2 if "cs2" in self.signals or "e2" in self.signals else 1

    @property
    def readable(self) -> bool:
        """Whether the line that a read needs is wired."""
        return ("rd" if self.is_8080 else "rw") in self.signals

    def active_low(self, signal: str) -> bool:
        """Whether a low level asserts the signal."""
        if signal in self.LIGHTS:
            return self.lights_active_low
        if signal == "reset":
            return self.reset_active_low
        return self.cs_active_low if signal in self.SELECTS else signal in {"wr", "rd"}

    def select(self, chip: int) -> dict[str, bool]:
        """Whether each wired select is high, while that chip is selected."""
        return {
            name: bool(chip >> index & 1)
            if self.cs_encoded
            else (chip == index) != self.cs_active_low
            for index, name in enumerate(self.SELECTS)
            if name in self.signals
        }

    def mask(self, signal: str) -> int:
        """The signal's bit in a word of line levels, or 0 if it is not wired."""
        return 1 << self.signals[signal] if signal in self.signals else 0

    def set(self, levels: int, signal: str, asserted: bool) -> int:
        """`levels` with a signal asserted or released, whatever its polarity."""
        mask = self.mask(signal)
        return levels | mask if asserted != self.active_low(signal) else levels & ~mask

    @property
    def idle(self) -> int:
        """Line levels with the lights as they start, and nothing else asserted."""
        lit = self.LIGHTS if self.starts_lit else ()
        return sum(
            self.mask(name) for name in self.signals if self.active_low(name) != (name in lit)
        )

    def packed(self) -> "PinMap":
        """The same map with each line numbered by its place in `lines`."""
        width = len(self.data)
        signals = {name: width + index for index, name in enumerate(self.signals)}
        return replace(self, signals=signals, data=tuple(range(width)))
