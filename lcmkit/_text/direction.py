"""Which way each cluster of a line runs, by Unicode's bidirectional algorithm.

python-bidi's `get_display` gives only a reordered string, which cannot be shaped. So the levels
come from its single steps, with the two that they lack: isolates, and the pairing of brackets.
"""

import unicodedata
from collections.abc import Iterator, Sequence
from typing import Any

from bidi import algorithm
from bidi.mirror import MIRRORED

from lcmkit._text.clusters import END_OF_ISOLATE, ISOLATES

_DEEPEST_BRACKETS = 63
_DEEPEST_ISOLATES = 20
_BASES = dict(zip(ISOLATES, (0, 1, None), strict=True))
_STRONG = {"L": "L", "R": "R", "EN": "R", "AN": "R"}


def levels(clusters: Sequence[str]) -> tuple[int, list[int]]:
    """The level of the line, and of each cluster. An odd one runs from right to left."""
    return _levels(clusters, None, 0)


def _levels(clusters: Sequence[str], base: int | None, floor: int) -> tuple[int, list[int]]:
    """An isolate is one neutral to the text around it, and a paragraph of its own inside."""
    isolates = dict(_isolates(clusters)) if floor < _DEEPEST_ISOLATES else {}
    hidden = {at for start, end in isolates.items() for at in range(start + 1, end)}
    outer = [at for at in range(len(clusters)) if at not in hidden]
    base, resolved = _resolve([clusters[at] for at in outer], base)
    lift = floor + (floor + base) % 2 - base  # the least level from `floor` that runs this way
    found = dict(zip(outer, (level + lift for level in resolved), strict=True))
    for start, end in isolates.items():
        inner = _levels(clusters[start + 1 : end], _BASES[clusters[start]], base + lift + 1)[1]
        found.update(enumerate(inner, start + 1))
    return base, [found[at] for at in range(len(clusters))]


def _isolates(clusters: Sequence[str]) -> Iterator[tuple[int, int]]:
    """Where each outermost one starts and ends."""
    depth = start = 0
    for at, cluster in enumerate(clusters):
        if cluster in ISOLATES:
            start, depth = start if depth else at, depth + 1
        elif cluster == END_OF_ISOLATE and depth:
            depth -= 1
            if not depth:
                yield start, at
    if depth:
        yield start, len(clusters)


def _resolve(clusters: Sequence[str], base: int | None) -> tuple[int, list[int]]:
    # Python may be older than a character, and those that it does not know are mostly emoji.
    kinds = [unicodedata.bidirectional(cluster[0]) or "ON" for cluster in clusters]
    kinds = ["ON" if kind in ("BN", "LRI", "RLI", "FSI", "PDI") else kind for kind in kinds]
    if base is None:
        base = int(next((kind for kind in kinds if kind in ("L", "R", "AL")), "L") != "L")
    if not kinds:
        return base, []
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
