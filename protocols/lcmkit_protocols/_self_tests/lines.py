"""Faults of the data lines. A line is known by its place on the bus, from 0."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations


@dataclass(frozen=True)
class Stuck:
    line: int
    high: bool

    @property
    def lines(self) -> tuple[int, ...]:
        return (self.line,)

    def apply(self, value: int) -> int:
        return value & ~(1 << self.line) | self.high << self.line

    def explain(self, pins: Sequence[str]) -> str:
        level, rail = ("high", "the supply") if self.high else ("low", "ground")
        return f"{pins[self.line]} is stuck {level}. Look for a broken wire, or a short to {rail}."


@dataclass(frozen=True)
class Short:
    first: int
    second: int

    @property
    def lines(self) -> tuple[int, ...]:
        return self.first, self.second

    def apply(self, value: int) -> int:
        """Low wins."""
        pair = 1 << self.first | 1 << self.second
        return value if value & pair == pair else value & ~pair

    def explain(self, pins: Sequence[str]) -> str:
        return f"{pins[self.first]} is shorted to {pins[self.second]}. Look for a solder bridge."


LineFault = Stuck | Short


def possible_faults(width: int) -> Iterator[LineFault]:
    yield from (Stuck(line, high) for line in range(width) for high in (False, True))
    yield from (Short(*pair) for pair in combinations(range(width), 2))


def faults_in(values: Collection[int], width: int) -> list[LineFault]:
    """The lines that never moved in `values`, and the others that only moved together."""
    fits = [f for f in possible_faults(width) if all(f.apply(value) == value for value in values)]
    still = {fault.line for fault in fits if isinstance(fault, Stuck)}
    return [fault for fault in fits if isinstance(fault, Stuck) or not still & {*fault.lines}]


def walk(width: int) -> list[int]:
    """Each line high alone, and low alone."""
    return [1 << line ^ mask for line in range(width) for mask in (0, (1 << width) - 1)]
