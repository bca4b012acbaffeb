"""Markdown on standard output, and the faults that decide the exit status."""

from dataclasses import dataclass, field


@dataclass
class Report:
    quick: bool
    failures: list[str] = field(default_factory=list)

    def fail(self, who, faults):
        self.failures += [f"{who}: {fault}" for fault in faults]


def table(title, header, rows):
    print(f"### {title}\n")
    for cells in [header, ["---"] * len(header), *rows]:
        print(f"| {' | '.join(map(str, cells))} |")
    print(flush=True)


def figure(value):
    """To three digits, with no exponent."""
    return f"{value:.{0 if value >= 100 else 1 if value >= 10 else 2}f}"


def ms(seconds):
    return f"{figure(seconds * 1e3)} ms"


def each(form, values):
    """One cell for the figures on asyncio and on trio."""
    return " / ".join(map(form, values))


def times(ratio):
    return f"{figure(ratio)}x"
