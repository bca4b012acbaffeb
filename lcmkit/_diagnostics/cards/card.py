"""What a test card is, and the symptoms that both kinds of graphic glass can have."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple, cast

from lcmkit._errors import InputError
from lcmkit._modules import MODULES, ColorModule, Module, MonoModule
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


def opposite(option: str, is_on: bool) -> str:
    """For a setting that a module may have on by itself, so that leaving it out is no remedy."""
    return f"--no-{option}" if is_on else f"--{option}"


def edge(side: str, module: MonoModule | ColorModule, rotate: int) -> str:
    """Where a side of the upright glass lies in the turned picture, which the user sees."""
    index = -_SIDES.index(side) if module.mirror else _SIDES.index(side)
    return _SIDES[(index - (module.turn + rotate) // 90) % 4]


def of_mirror(module: MonoModule | ColorModule) -> Symptom:
    return "TOP is in mirror writing, any way up", opposite("mirror", module.mirror)


def of_offset(module: MonoModule | ColorModule, rotate: int) -> Iterator[Symptom]:
    (x, y), (ram_width, ram_height) = module._glass().offset, module._ram_size()
    if _can_start_at(module, (ram_width - 1, y)) and module.width > 1:  # the RAM wraps
        side = edge("left", module, rotate)
        yield (
            f"The frame's {side} side lies N dots in",
            f"--offset {x}-N,{y}, or if below 0, 128 more",
        )
        return
    for side, furthest, offset in [
        ("right", (ram_width - module.width, y), f"{x}+N,{y}"),
        ("left", (0, y), f"{x}-N,{y}"),
        ("bottom", (x, ram_height - module.height), f"{x},{y}+N"),
        ("top", (x, 0), f"{x},{y}-N"),
    ]:
        if furthest != (x, y) and _can_start_at(module, furthest):
            seen = f"N pixels of junk beyond the frame's {edge(side, module, rotate)} side"
            yield seen, f"--offset {offset}"


def of_look_alikes(module: MonoModule | ColorModule, rotate: int) -> Iterator[Symptom]:
    """Listed modules that are sold as the same thing, and how each shows this one's card."""
    x, y = module._glass().offset
    remedies: dict[str, list[str]] = {}
    for other in _look_alikes(module):
        across, down = other._glass().offset[0] - x, other._glass().offset[1] - y
        shifts = across > 0 and not getattr(module.controller, "has_windows", False)
        if shifts or (across and other.controller is module.controller):
            side = edge("right" if across > 0 else "left", module, rotate)
            seen = f"{abs(across)} lines of junk at the {side}{' and another edge' * bool(down)}"
        else:
            seen = "Nothing, or a picture that no option mends"
        remedies.setdefault(seen, []).append(other.name)
    for seen, names in remedies.items():
        yield seen, f"the module {' or '.join(names)}"


def _look_alikes(module: MonoModule | ColorModule) -> list[MonoModule | ColorModule]:
    if module.wiring or module.pinout:  # a board or a part number leaves no doubt
        return []
    return [
        cast(MonoModule | ColorModule, other)
        for name, other in MODULES.items()
        if _outside(other) == _outside(module)
        and name != module.name
        and replace(other, name=module.name) != module
    ]


def _outside(module: Module) -> tuple[object, ...]:
    """What a buyer can see of it."""
    shape = module.size, getattr(module, "round", False)
    return module._kind, shape, module._has_backlight, module.supply, module.wiring, module.pinout


def _can_start_at(module: MonoModule | ColorModule, offset: tuple[int, int]) -> bool:
    try:
        replace(module, offset=offset)
    except InputError:
        return False
    return True
