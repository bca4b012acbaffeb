"""The runs of bytes that differ between two rows."""

from lcmkit_protocols import Run


def changed_runs(
    row: int, old: bytes | None, new: bytes, address_cost: int, first: int = 0
) -> list[Run]:
    """With no `old`, all of `new`. A gap that is cheaper to resend than to skip ends no run.

    `first` is the column at which both rows start.
    """
    if old is None:
        return [Run(first, row, new)]
    if old == new:
        return []
    spans: list[tuple[int, int]] = []
    for index in [index for index, code in enumerate(new) if code != old[index]]:
        if spans and index - spans[-1][1] < address_cost:
            spans[-1] = spans[-1][0], index + 1
        else:
            spans.append((index, index + 1))
    return [Run(first + start, row, new[start:end]) for start, end in spans]
