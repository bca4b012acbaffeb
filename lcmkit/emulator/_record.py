"""What the chips did, and which rules the host broke. Both lists are bounded."""

from typing import Literal, NamedTuple

from lcmkit.emulator._clock import SLACK, ChipClock

MAX_VIOLATIONS = 100
MAX_LOG = 10_000

Kind = Literal["instruction", "data", "pixels"]


class LogEntry(NamedTuple):
    """A write that a chip carried out."""

    kind: Kind
    value: int
    """The byte. For a run of pixels, how many there were."""
    chip: int = 0


class Record:
    """Keeps the first violations, which hold the cause, and the newest log entries."""

    def __init__(self, clock: ChipClock) -> None:
        self._clock = clock
        self.violations: list[str] = []
        self.log: list[LogEntry] = []

    def violate(self, text: str) -> None:
        if len(self.violations) < MAX_VIOLATIONS:
            self.violations.append(f"At {self._clock.now * 1e3:.4f} ms: {text}")

    def require(self, rule: str, took: float, least: float) -> bool:
        """Whether a time was long enough. If not, that is a violation."""
        if took >= least - SLACK:
            return True
        self.violate(f"{rule} was {_duration(took)}, and must be at least {_duration(least)}.")
        return False

    def executed(self, kind: Kind, value: int, chip: int) -> None:
        log = self.log
        if kind == "pixels" and log and log[-1].kind == kind:
            value += log.pop().value
        elif len(log) >= MAX_LOG:
            del log[: MAX_LOG // 2]
        log.append(LogEntry(kind, value, chip))


def _duration(seconds: float) -> str:
    if seconds >= 1e-3:
        return f"{seconds * 1e3:.4g} ms"
    return f"{seconds * 1e6:.4g} us" if seconds >= 1e-6 else f"{seconds * 1e9:.0f} ns"
