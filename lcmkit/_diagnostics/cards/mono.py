"""The test card for monochrome glass."""

from collections.abc import Iterator
from dataclasses import dataclass

from lcmkit._diagnostics.cards.card import (
    FRAME,
    Card,
    Symptom,
    edge,
    of_look_alikes,
    of_mirror,
    of_offset,
    of_rotation,
    toggle,
)
from lcmkit._drawing.canvas import Canvas
from lcmkit._drawing.widget import Widget
from lcmkit._modules import MonoModule


def mono_card(module: MonoModule, rotate: int, invert: bool) -> Card:
    lit = module.controller.lit_dots
    symptoms = [
        *of_rotation(rotate),
        (
            "Dark lines on lit glass" if lit else "Clear lines on dark glass",
            toggle("--invert", invert),
        ),
        of_mirror(module),
        *(_of_split if module.chips == 2 else of_offset)(module, rotate),
        *of_look_alikes(module, rotate),
    ]
    diamonds = "Lit diamonds on dark glass" if lit else "Dark diamonds on clear glass"
    return Card(_MonoCard(), [FRAME, f"{diamonds}, with straight sides."], symptoms)


@dataclass(frozen=True)
class _MonoCard(Widget):
    def draw(self, canvas: Canvas) -> None:
        right, bottom = canvas.width - 1, canvas.height - 1
        canvas.line([(0, 0), (right, 0), (right, bottom), (0, bottom), (0, 0)])
        canvas.text("TOP", 3, 3)
        # The diamond lies across the seam between the chips, and its slopes show any slip.
        x, y = right // 2, bottom // 2
        reach = min(x, y) - 3
        for size in range(reach, 0, -4):
            canvas.line([(x - size, y), (x, y - size), (x + size, y), (x, y + size), (x - size, y)])


def _of_split(module: MonoModule, rotate: int) -> Iterator[Symptom]:
    side, split = edge("right", module, rotate), module.split
    yield f"A stray line in the middle, no frame at the {side}", f"--split {split + 1} (+1 a line)"
    yield f"A stray line beyond the frame's {side} side", f"--split {split - 1} (-1 a line)"
