"""How a parent measures its children, and shares out its room."""

import math
import re
import weakref
from bisect import bisect_right
from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

from lcmkit._drawing import checks
from lcmkit._drawing.canvas import Canvas
from lcmkit._drawing.widget import Need, Widget
from lcmkit._errors import InputError

Size: TypeAlias = float | str
_MOST_DOTS = 100_000
_MOST_KEPT = 16


class Claim(NamedTuple):
    """A `Need` with nothing left open. Each length is at least the one before it."""

    least: int = 0
    enough: int = 0
    natural: int = 0
    weight: float = 0
    """The share of what is left. Zero for a child that does not grow."""
    is_fixed: bool = False

    def as_need(self) -> Need:
        return Need(self.natural, bool(self.weight), self.enough, self.least)


_claims: dict[int, dict[object, Claim]] = {}


def checked(size: object) -> Size:
    if not isinstance(size, str):
        return checks.number("A size", size, 0, 1000)
    if not re.fullmatch(r"auto|([1-9][0-9]{0,2})?\*", size.lower()):
        raise InputError(
            f"{size!r:.60} is not a size. Give a number of lines or characters, 'auto', "
            "or '*', '2*' and so on for shares of the rest."
        )
    return size.lower()


def is_steady(widget: Widget) -> bool:
    """Whether its needs follow from its fields alone. That is known only of our own widgets."""
    is_ours = type(widget).__module__.startswith("lcmkit.widgets.")
    return is_ours and getattr(widget, "_is_steady", True)


def width_of(widget: Widget, canvas: Canvas) -> Claim:
    known, key = _measured(widget), (canvas._measure, None)
    if key not in known:
        known[key] = _claim(widget, widget.needed_width(canvas), canvas.cell_width, canvas.grain[0])
    return known[key]


def height_of(widget: Widget, canvas: Canvas, width: int) -> Claim:
    known, key = _measured(widget), (canvas._measure, width)
    if key not in known:
        need = widget.needed_height(canvas, width)
        known[key] = _claim(widget, need, canvas.line_height, canvas.grain[1])
    return known[key]


def largest(claims: Sequence[Claim]) -> Claim:
    """For children that share one length."""
    return Claim(*map(max, zip(*claims, strict=True)))


def end_to_end(claims: Sequence[Claim], gap: int) -> Claim:
    """For children in a line. All but the first can be left out."""

    def total(lengths: list[int]) -> int:
        return sum(length + gap for length in lengths if length) - gap * any(lengths)

    least = next((claim.least for claim in claims if claim.least), 0)
    enough, natural = total([c.enough for c in claims]), total([c.natural for c in claims])
    return Claim(least, enough, natural, any(claim.weight for claim in claims if claim.natural))


def share_out(claims: Sequence[Claim], room: int, canvas: Canvas, axis: int, gap: int) -> list[int]:
    """Each child's length. One that gets 0 is left out, and has no gap beside it."""
    is_short, grain = end_to_end(claims, gap).natural > room, canvas.grain[axis]
    claims = [
        Claim(least // grain, enough // grain, natural // grain, weight, is_fixed or bool(axis))
        if enough or not is_short
        else Claim()  # It is all padding.
        for least, enough, natural, weight, is_fixed in claims
    ]
    scrap = 2 * canvas.cell_width // grain
    lengths, room = _leasts(claims, max(room, 0) // grain, gap // grain, scrap)
    room = _level_up(lengths, [claim.enough for claim in claims], room)
    room = _level_up(lengths, [claim.natural for claim in claims], room)
    _grow(lengths, claims, room)
    return [length * grain for length in lengths] + [0] * (len(claims) - len(lengths))


def _measured(widget: Widget) -> dict[object, Claim]:
    """What it has asked for so far, kept for as long as it lives if that can never change."""
    if not is_steady(widget):
        return {}
    known = _claims.get(id(widget))
    if known is None:
        weakref.finalize(widget, _claims.pop, id(widget), None).atexit = False
    if known is None or len(known) > _MOST_KEPT:
        known = _claims[id(widget)] = {}
    return known


def _claim(widget: Widget, need: Need, cell: int, grain: int) -> Claim:
    try:
        dots, enough, least = need.dots, need.enough, need.least
        natural = _whole(dots, _MOST_DOTS, grain)
        enough = natural if enough is None else _whole(enough, natural, grain)
        least = _whole(cell if least is None else least, enough, grain)
    except (AttributeError, TypeError, ValueError):
        raise InputError(
            f"{type(widget).__name__} asks for {need!r:.60}. Return Need(dots) with a number."
        ) from None
    return Claim(least, enough, natural, int(need.grows))


def _whole(dots: float, most: int, grain: int) -> int:
    return math.ceil(max(min(dots, most), 0) / grain) * grain


def _leasts(claims: Sequence[Claim], room: int, gap: int, scrap: int) -> tuple[list[int], int]:
    """The least of each child in turn, for as long as there is room, and what is then left."""
    lengths: list[int] = []
    for claim in claims:
        least, before = claim.least or min(claim.natural, 1), gap if any(lengths) else 0
        if before + least > room and not (claim.is_fixed or claim in claims[: len(lengths)]):
            least = min(least, scrap)  # A number that cannot fit can still be marked.
        if least and before + least > room and any(lengths):
            break
        lengths.append(min(least, room))
        room -= lengths[-1] + before * bool(least)
    return lengths, room


def _level_up(lengths: list[int], wishes: Sequence[int], room: int) -> int:
    """Lengthen the shortest children first, each up to its wish. Return the room that is left."""

    def at_level(level: int) -> list[int]:
        return [max(now, min(wish, level)) for now, wish in zip(lengths, wishes, strict=False)]

    total, level = sum(lengths) + room, max(wishes, default=0)
    if sum(at_level(level)) > total:
        level = bisect_right(range(level), total, key=lambda level: sum(at_level(level))) - 1
    higher, lengths[:] = at_level(level + 1), at_level(level)
    room = total - sum(lengths)
    for at, length in enumerate(higher):
        if room and length > lengths[at]:
            lengths[at], room = length, room - 1
    return room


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
