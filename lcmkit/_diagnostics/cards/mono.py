"""The test card for monochrome glass."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product

from lcmkit._diagnostics.cards.card import (
    FRAME,
    Card,
    Symptom,
    edge,
    of_look_alikes,
    of_mirror,
    of_offset,
    of_rotation,
    opposite,
    toggle,
)
from lcmkit._drawing.canvas import Canvas
from lcmkit._drawing.widget import Widget
from lcmkit._links.buses import buses_of
from lcmkit._modules import MonoModule
from lcmkit_protocols import ParallelBus

_ROOM_FOR_A_FRAME = 32
_SMALL = "An upright F on the first block, and then the digits from 2 upwards, one to a block."


def mono_card(module: MonoModule, rotate: int, invert: bool) -> Card:
    lit = module.controller.lit_dots
    wrong_way = "Dark lines on lit glass" if lit else "Clear lines on dark glass"
    negative = wrong_way, toggle("--invert", invert)
    symptoms = [
        *of_rotation(rotate),
        negative,
        of_mirror(module),
        *_of_layout(module, rotate),
        *([] if lit else [_of_contrast(module)]),
        *of_look_alikes(module, rotate),
    ]
    diamonds = "Lit diamonds on dark glass" if lit else "Dark diamonds on clear glass"
    expectation = [FRAME, f"{diamonds}, with straight sides."]
    if module._block and min(module.size) < _ROOM_FOR_A_FRAME:
        return Card(_SmallCard(), [_SMALL], [*_of_blocks(module), negative])
    if module._is_gray:
        expectation.append("Along the bottom, a ramp of 16 levels that only ever rises.")
    return Card(_MonoCard(ramp=module._is_gray), expectation, symptoms)


@dataclass(frozen=True)
class _MonoCard(Widget):
    ramp: bool

    def draw(self, canvas: Canvas) -> None:
        right, bottom = canvas.width - 1, canvas.height - 1
        canvas.line([(0, 0), (right, 0), (right, bottom), (0, bottom), (0, 0)])
        canvas.text("TOP", 3, 3)
        # The diamond lies across the seam between the chips, and its slopes show any slip.
        x, y = right // 2, bottom // 2
        reach = min(x, y) - 3
        for size in range(reach, 0, -4):
            canvas.line([(x - size, y), (x, y - size), (x + size, y), (x, y + size), (x - size, y)])
        for level in range(16 * self.ramp):
            left, end = (2 + (right - 3) * each // 16 for each in (level, level + 1))
            canvas.fill(left, bottom - 7, end - left, 6, color=(17 * level, 17 * level, 17 * level))


@dataclass(frozen=True)
class _SmallCard(Widget):
    """A block has room for one letter, and an F looks different in every turn and mirror."""

    def draw(self, canvas: Canvas) -> None:
        corners = product(range(0, canvas.height, 8), range(0, canvas.width, 8))
        for number, (y, x) in enumerate(corners, 1):
            canvas.text("F" if number == 1 else str(number % 10), x + 1, y, font="5x8")


def _of_blocks(module: MonoModule) -> Iterator[Symptom]:
    for turn, looks in {
        90: "lies on its face",
        180: "is upside down",
        270: "lies on its back",
    }.items():
        yield f"The F {looks}", f"--block-turn {(module.block_turn - turn) % 360}"
    yield "The F is on the last block", toggle("--reverse-blocks", module.reverse_blocks)
    yield "The F is in mirror writing, any way up", opposite("mirror", module.mirror)
    yield (
        "Blocks repeat, or the last digits are missing",
        "the module of that size, as in max7219-64x8",
    )


def _of_layout(module: MonoModule, rotate: int) -> Iterator[Symptom]:
    if module._block:
        yield "Each block is turned", "--block-turn 90, 180 or 270"
        yield "The blocks are in reverse order", toggle("--reverse-blocks", module.reverse_blocks)
    elif module.chips == 1:
        yield from of_offset(module, rotate)
    elif any(bus.cs_active for bus in buses_of(module, ParallelBus)):
        yield "Parts have changed places", "the link with those parts' cs1=, cs2= or cs3= swapped"
        yield "A part is doubled or blank", "cs_active=low or cs_active=high in the link"
    else:
        yield from _of_split(module, rotate)


def _of_contrast(module: MonoModule) -> Symptom:
    remedy = (
        "--contrast, from 0 to 1" if module.controller.sets_contrast else "the contrast trimmer"
    )
    return "A faint picture, or all dots dark", remedy


def _of_split(module: MonoModule, rotate: int) -> Iterator[Symptom]:
    side, split = edge("right", module, rotate), module.split
    yield f"A stray line in the middle, no frame at the {side}", f"--split {split + 1} (+1 a line)"
    yield f"A stray line beyond the frame's {side} side", f"--split {split - 1} (-1 a line)"
