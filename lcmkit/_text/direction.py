"""Which way each cluster of a line runs, by Unicode's bidirectional algorithm.

python-bidi's `get_display` gives only a reordered string, which cannot be shaped. So the levels
come from its single steps, with the one that they lack: the pairing of brackets.
"""

import unicodedata
from collections.abc import Iterator, Sequence
from typing import Any

from bidi import algorithm
from bidi.mirror import MIRRORED

_DEEPEST_BRACKETS = 63
_STRONG = {"L": "L", "R": "R", "EN": "R", "AN": "R"}


def levels(clusters: Sequence[str]) -> tuple[int, list[int]]:
    """The level of the line, and of each cluster. An odd one runs from right to left."""
    # Python may be older than a character, and those that it does not know are mostly emoji.
    kinds = [unicodedata.bidirectional(cluster[0]) or "ON" for cluster in clusters]
    kinds = ["ON" if kind == "BN" else kind for kind in kinds]
    base = int(next((kind for kind in kinds if kind in ("L", "R", "AL")), "L") != "L")
    chars: list[dict[str, Any]] = [{"level": base, "type": kind, "orig": kind} for kind in kinds]
    storage = algorithm.get_empty_storage() | {"base_level": base, "chars": chars}
    algorithm.calc_level_runs(storage)
    algorithm.resolve_weak_types(storage)
    _resolve_brackets(clusters, chars, "LR"[base])
    algorithm.resolve_neutral_types(storage, False)
    algorithm.resolve_implicit_levels(storage, False)
    return base, [char["level"] for char in chars]


def mirrored(cluster: str) -> str:
    """As it looks in text that runs from right to left: `(` is `)`."""
    return str(MIRRORED.get(cluster, cluster))


def _resolve_brackets(clusters: Sequence[str], chars: list[dict[str, Any]], line: str) -> None:
    """Rule N0: a pair takes the line's direction, unless the other is both inside and before it."""
    for start, end in sorted(_pairs(clusters)):
        inside = {_STRONG.get(char["type"]) for char in chars[start + 1 : end]} - {None}
        if inside:
            before = filter(None, (_STRONG.get(char["type"]) for char in reversed(chars[:start])))
            direction = line if line in inside else next(before, line)
            chars[start]["type"] = chars[end]["type"] = direction


def _pairs(clusters: Sequence[str]) -> Iterator[tuple[int, int]]:
    unclosed: list[tuple[str, int]] = []
    for at, cluster in enumerate(clusters):
        if unicodedata.category(cluster[0]) == "Ps" and cluster in MIRRORED:
            if len(unclosed) == _DEEPEST_BRACKETS:
                return
            unclosed.append((mirrored(cluster), at))
            continue
        for depth in reversed(range(len(unclosed))):
            if unclosed[depth][0] == cluster:
                yield unclosed[depth][1], at
                del unclosed[depth:]
                break
