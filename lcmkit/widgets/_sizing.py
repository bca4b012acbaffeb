"""How a Row or a Column shares out its room."""

import re
from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

from lcmkit._drawing import checks
from lcmkit._errors import InputError

Size: TypeAlias = float | str


class Claim(NamedTuple):
    least: int
    """Given first, child by child, for as long as there is room."""
    natural: int
    weight: float
    """The share of what is left. Zero for a child that does not grow."""


def checked(size: object) -> Size:
    if not isinstance(size, str):
        return checks.number("A size", size, 0, 1000)
    if not re.fullmatch(r"auto|([1-9][0-9]{0,2})?\*", size.lower()):
        raise InputError(
            f"{size!r:.60} is not a size. Give a number of lines or characters, 'auto', "
            "or '*', '2*' and so on for shares of the rest."
        )
    return size.lower()


def share_out(claims: Sequence[Claim], room: int, gap: int) -> list[int]:
    """Each child's length. One that gets 0 is left out, and has no gap beside it."""
    lengths: list[int] = []
    for claim in claims:
        before = gap if any(lengths) else 0
        if claim.least and (claim.least + before <= room or not any(lengths)):
            lengths.append(min(claim.least, room))
            room -= lengths[-1] + before
        elif claim.least:
            break
        else:
            lengths.append(0)
    # The smallest wishes come first, so that one long text cannot squeeze out its neighbours.
    for at in sorted(range(len(lengths)), key=lambda at: claims[at].natural):
        more = min(max(claims[at].natural - lengths[at], 0), room)
        lengths[at] += more
        room -= more
    _grow(lengths, claims, room)
    return lengths + [0] * (len(claims) - len(lengths))


def _grow(lengths: list[int], claims: Sequence[Claim], room: int) -> None:
    """Bring flexible children into the ratio of their weights, without shrinking any."""
    growing = [at for at, length in enumerate(lengths) if length and claims[at].weight]
    growing.sort(key=lambda at: -lengths[at] / claims[at].weight)
    room += sum(lengths[at] for at in growing)
    weight = sum(claims[at].weight for at in growing)
    for at in growing:
        lengths[at] = max(lengths[at], round(room * claims[at].weight / weight))
        room -= lengths[at]
        weight -= claims[at].weight
