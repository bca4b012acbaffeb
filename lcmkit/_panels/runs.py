"""The runs of bytes that differ between two rows."""

from collections.abc import Iterator

from lcmkit_protocols import Run, Window

_ZERO_OR_ONE = b"0" + b"1" * 255


def changed_runs(
    row: int, old: bytes | None, new: bytes, address_cost: int, first: int = 0, word: int = 1
) -> list[Run]:
    """With no `old`, all of `new`. A gap that is cheaper to resend than to skip ends no run.

    `first` is the column at which both rows start. A run is made of whole words of `word` bytes.
    """
    if old is None:
        return [Run(first, row, new)]
    if old == new:
        return []
    changed = differences(old[: len(new)], new)
    if b"0" not in changed:
        return [Run(first, row, new)]
    if word > 1:
        starts = range(0, len(changed), word)
        changed = b"".join([bytes([max(changed[at : at + word])]) * word for at in starts])
    found = spans(changed, max(address_cost - 1, 0))
    return [Run(first + start, row, new[start:end]) for start, end in found]


def differences(old: bytes, new: bytes) -> bytes:
    """The digit 1 for each byte that differs, and 0 for each that does not."""
    return (int.from_bytes(old) ^ int.from_bytes(new)).to_bytes(len(new)).translate(_ZERO_OR_ONE)


def in_windows(runs: list[Run], rows: list[bytes], address_cost: int) -> list[Run]:
    """Widen runs to those above them, where sharing an address saves more than that costs."""
    windows: list[Window] = []
    for left, row, codes in runs:
        new = Window(left, row, left + len(codes), row + 1)
        for old in reversed(windows):
            both = Window(min(old.left, left), old.top, max(old.right, new.right), row + 1)
            if old.bottom >= row and both.area <= old.area + new.area + address_cost:
                windows.remove(old)
                new = both
                break
        windows.append(new)
    return [
        Run(left, row, rows[row][left:right])
        for left, top, right, bottom in windows
        for row in range(top, bottom)
    ]


def spans(changed: bytes, longest_gap: int) -> Iterator[tuple[int, int]]:
    """The start and end of each run of ones. A gap of up to `longest_gap` zeros ends none."""
    gap = b"0" * (min(longest_gap, len(changed)) + 1)
    changed += gap
    start = changed.find(b"1")
    while start >= 0:
        end = changed.find(gap, start)
        yield start, end
        start = changed.find(b"1", end)
