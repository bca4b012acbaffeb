"""The test cards."""

from dataclasses import dataclass
from typing import cast

from lcmkit._modules import CharacterModule, Module, MonoModule
from lcmkit._render import Content
from lcmkit._render.cell_surface import CellSurface
from lcmkit.widgets._canvas import Canvas
from lcmkit.widgets._widget import Widget

ROM_SAMPLE = b"\xa0\xb6"
"""No two ROMs agree on either, and every backpack can send both."""


def make_card(module: Module, size: tuple[int, int]) -> Content:
    if isinstance(module, CharacterModule):
        return _CharacterCard()
    if isinstance(module, MonoModule):
        return _MonoCard()
    from lcmkit._diagnostics.color_card import color_card

    return color_card(*size)


def card_rows(columns: int, rows: int) -> list[bytes]:
    """Each row has its letter at both ends, and the numbers of its columns between."""
    ruler = bytes(ord("0") + column % 10 for column in range(1, columns + 1))
    lines = [bytes([letter]) + ruler[1:-1] + bytes([letter]) for letter in b"ABCD"[:rows]]
    lines[0] = (b"A[" + ROM_SAMPLE + b"]" + lines[0][5:])[:columns]
    return lines


@dataclass(frozen=True)
class _CharacterCard(Widget):
    def draw(self, canvas: Canvas) -> None:
        """Raw codes: text would be spelled for the ROM that is in question."""
        cells = cast(CellSurface, canvas._surface).rows
        for row, codes in zip(cells, card_rows(len(cells[0]), len(cells)), strict=True):
            row[:] = codes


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
