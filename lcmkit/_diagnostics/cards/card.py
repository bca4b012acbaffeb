"""What a test card is, and the symptoms that both kinds of graphic glass can have."""

from collections.abc import Iterator
from typing import NamedTuple

from lcmkit._modules import ColorModule, MonoModule
from lcmkit.widgets._content import Content

Symptom = tuple[str, str]
"""What is seen, and the remedy."""

FRAME = "A thin frame along all four edges, and the word TOP upright."
_SIDES = ("top", "right", "bottom", "left")
_TURNS = {90: "reads downwards", 180: "is upside down", 270: "reads upwards"}


class Card(NamedTuple):
    content: Content
    expectation: list[str]
    symptoms: list[Symptom]


def of_rotation(rotate: int) -> list[Symptom]:
    return [(f"TOP {looks}", f"--rotate {(rotate - turn) % 360}") for turn, looks in _TURNS.items()]


def toggle(option: str, given: bool) -> str:
    return f"leave out {option}" if given else option


def edge(side: str, rotate: int) -> str:
    """Where a side of the upright glass lies in the turned picture, which the user sees."""
    return _SIDES[(_SIDES.index(side) - rotate // 90) % 4]


def of_offset(module: MonoModule | ColorModule, rotate: int) -> Iterator[Symptom]:
    (x, y), (ram_width, ram_height) = module.offset, module.controller.ram_size
    for side, room, offset in [
        ("right", ram_width - module.width - x, f"{x}+N,{y}"),
        ("left", x, f"{x}-N,{y}"),
        ("bottom", ram_height - module.height - y, f"{x},{y}+N"),
        ("top", y, f"{x},{y}-N"),
    ]:
        if room:
            seen = f"N pixels of junk beyond the frame's {edge(side, rotate)} side"
            yield seen, f"--offset {offset}"
