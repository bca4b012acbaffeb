"""Group changed places into runs."""

from collections.abc import Iterable


def spans(changed: Iterable[int], longest_gap: float) -> list[tuple[int, int]]:
    """Start and end of each run. A gap that is cheaper to resend than to skip does not end one."""
    found: list[tuple[int, int]] = []
    for index in changed:
        if found and index - found[-1][1] <= longest_gap:
            found[-1] = found[-1][0], index + 1
        else:
            found.append((index, index + 1))
    return found
