"""The test card for character glass."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import cast

from lcmkit._diagnostics.cards.card import Card, Symptom
from lcmkit._drawing.canvas import Canvas
from lcmkit._drawing.cell_surface import CellSurface
from lcmkit._drawing.widget import Widget
from lcmkit._modules import CharacterModule
from lcmkit._modules.description import ROMS
from lcmkit._text.roms import load_rom

ROM_SAMPLE = b"\xa0\xb6"
"""No two ROMs agree on either, and every backpack can send both."""


def character_card(module: CharacterModule) -> Card:
    rows = [f"|{_read(row, module.rom)}|" for row in card_rows(*module.size)]
    return Card(_CharacterCard(), rows, list(_symptoms(module)))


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


def _symptoms(module: CharacterModule) -> Iterator[Symptom]:
    for rom in ROMS:
        if rom != module.rom:
            yield f"The brackets hold [{_read(ROM_SAMPLE, rom)}]", f"--rom {rom}"
    if module.size == (16, 1):
        yield "The right half is blank", f"the module {'16x1' if module.linear else '16x1-linear'}"
    yield "Rows are cut, shifted or missing", "the module of that size, from `lcmkit modules`"
    yield "Characters are lost or garbled", f"--oscillator {max(20_000, module.oscillator // 2)}"
    contrast = "set another contrast" if module.controller.sets_contrast else "turn the contrast"
    yield "Nothing, or only blocks", f"{contrast}, then run `lcmkit doctor`"


def _read(codes: bytes, rom: str) -> str:
    return "".join(load_rom(rom).characters.get(code, " ") for code in codes)
