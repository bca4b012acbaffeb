"""Frames for character glass, and who gets the few glyph slots.

All is first drawn as if slots were free. If that takes too many, the most important bitmaps are
granted one, a whole word's at a time, and all is drawn again, so that layout measures what letters
have become.
"""

from collections.abc import Sequence
from functools import cached_property, lru_cache
from itertools import chain
from typing import cast

from lcmkit._drawing.cell_surface import BLANK, SOLID, Cell, CellFace, CellSurface, Lettering
from lcmkit._drawing.frames import CellFrame
from lcmkit._drawing.render_pass import Layer, RenderPass, drawing_layer
from lcmkit._drawing.surface import Box
from lcmkit._text.font import HEIGHT, WIDTH
from lcmkit._text.glyph import Dots
from lcmkit._text.roms import load_rom
from lcmkit._text.spelling import WORD_HARM, Speller

_ASCII = tuple(map(chr, range(0x20, 0x7F)))
# What a ROM character stands for when a drawing has no slot.
_LIKENESSES = {
    "█": SOLID,
    "#": SOLID,
    "_": bytes(6) + SOLID[:2],
    "-": bytes(3) + SOLID[:2] + bytes(3),
    " ": bytes(HEIGHT),
}


class CellRenderer:
    def __init__(
        self, size: tuple[int, int], rom: str, unsendable: frozenset[int], slots: int
    ) -> None:
        self._size, self._slots = size, slots
        self._whole = Box(0, 0, *size)
        self._speller = Speller(load_rom(rom), unsendable)
        self._last_pass = RenderPass()
        self._plain = {"\n"} | {
            char for char in _ASCII if char in load_rom(rom).codes and self._code(char) == ord(char)
        }

    @cached_property
    def _in_rom(self) -> dict[str, int]:
        """Found late, because a character that the ROM lacks loads the font."""
        return {char: code for char in _LIKENESSES if (code := self._code(char)) is not None}

    @cached_property
    def _free(self) -> frozenset[bytes]:
        return frozenset([SOLID] if "█" in self._in_rom else [])

    @cached_property
    def _likenesses(self) -> tuple[tuple[bytes, int], ...]:
        return tuple((_LIKENESSES[char], code) for char, code in self._in_rom.items())

    def _code(self, char: str) -> int | None:
        cells = self._speller.spell(char, lambda _: True)
        return cells[0] if len(cells) == 1 and isinstance(cells[0], int) else None

    def render_quickly(self, layers: Sequence[Layer]) -> CellFrame | None:
        if not layers:
            frame = self._plain_text("")
        elif len(layers) == 1 and layers[0].box == self._whole:
            frame = self._plain_text(layers[0].widget._as_plain_text(self._size[0]))
        else:
            return None
        if frame:
            self._last_pass = RenderPass()
        return frame

    def render(
        self, layers: Sequence[Layer], now: float, wall: float
    ) -> tuple[CellFrame, float | None]:
        if frame := self.render_quickly(layers):
            return frame, None
        drawing = RenderPass(now, wall, self._last_pass)
        surface = self._draw(drawing, layers, None)
        wanted = self._by_importance(surface)
        if len(wanted) > self._slots:
            surface = self._draw(drawing, layers, self._free | self._grant(surface, wanted))
            wanted = self._by_importance(surface)  # Drawings may have moved, or slots come free.
        # Only a drawing may stand in for a drawing: no letter must turn up in a bar.
        drawings = frozenset(wanted[: self._slots]).intersection(chain(*surface.rows))
        frame = tuple(_row([self._final(cell, drawings) for cell in row]) for row in surface.rows)
        self._last_pass = drawing
        return frame, drawing.finish()

    def _plain_text(self, text: str | None) -> CellFrame | None:
        """A short cut for the commonest frame: a str whose characters are their own codes."""
        if text is None or len(text) > 1000 or not self._plain.issuperset(text):
            return None
        columns, rows = self._size
        lines = (text.encode() + b"\n" * rows).split(b"\n", rows)[:rows]
        return tuple([line[:columns].ljust(columns) for line in lines])

    def _draw(
        self, drawing: RenderPass, layers: Sequence[Layer], granted: frozenset[bytes] | None
    ) -> CellSurface:
        surface = CellSurface(*self._size, CellFace(self._speller, granted))
        for index, (widget, cells) in enumerate(layers):
            x, y, columns, rows = cells.within(*self._size)
            if columns and rows:
                box = Box(x * WIDTH, y * HEIGHT, columns * WIDTH, rows * HEIGHT)
                with drawing_layer(index):
                    surface.paste(drawing.draw(widget, surface, box), box.x, box.y)
        return surface

    def _by_importance(self, surface: CellSurface) -> list[bytes]:
        """Letters by harm, then big digits, then drawings by the cells that they cover.

        No letter's rank depends on a place or a count, so none flickers as things move.
        """
        ranks: dict[bytes, tuple[int, int]] = {}
        reserved = [cell for _, cells in surface.reserved for cell in cells]
        for cell in chain(*surface.rows):
            if isinstance(cell, bytes):
                ranks[cell] = (-1, ranks.get(cell, (0, 0))[1] + 1)
        ranks |= {cell: (0, 0) for cell in reserved if isinstance(cell, bytes)}
        for cell in chain(reserved, *surface.rows):
            if isinstance(cell, Lettering):
                ranks[cell.dots.rows] = max(ranks.get(cell.dots.rows, (0, 0)), (cell.harm, 0))
        wanted = (rows for rows in ranks if rows not in self._free)
        return sorted(wanted, key=lambda rows: (ranks[rows], rows), reverse=True)

    def _grant(self, surface: CellSurface, wanted: list[bytes]) -> frozenset[bytes]:
        """Slots in order of importance. A word gets all that it needs or none, cheapest first."""
        reserved = [cell for _, cells in surface.reserved for cell in cells]
        letters = {cell for cell in chain(reserved, *surface.rows) if isinstance(cell, Lettering)}
        claims = {(cell.harm, cell.word | {cell.dots.rows}) for cell in letters}
        claims |= {(WORD_HARM, cell.word) for cell in letters}
        granted: frozenset[bytes] = frozenset()
        while affordable := [
            (harm, -len(more), sorted(more))
            for harm, needed in claims
            if 0 < len(more := needed - granted - self._free) <= self._slots - len(granted)
        ]:
            granted = granted.union(max(affordable)[2])
        drawn = {cell for cell in chain(reserved, *surface.rows) if isinstance(cell, bytes)}
        drawings = [rows for rows in wanted if rows in drawn and rows not in granted]
        return granted.union(drawings[: self._slots - len(granted)])

    def _final(self, cell: Cell, drawings: frozenset[bytes]) -> int | Dots:
        if isinstance(cell, int):
            return cell
        rows = cell.dots.rows if isinstance(cell, Lettering) else cell
        if rows in self._free:
            return self._in_rom["█"]
        if isinstance(cell, Lettering):
            return cell.dots
        return _nearest(cell, drawings, self._likenesses)


def _row(cells: list[int | Dots]) -> bytes | tuple[int | Dots, ...]:
    return tuple(cells) if Dots in map(type, cells) else bytes(cast(list[int], cells))


@lru_cache(maxsize=1024)
def _nearest(
    rows: bytes, granted: frozenset[bytes], likenesses: tuple[tuple[bytes, int], ...]
) -> int | Dots:
    """The drawing itself if it has a slot, or else the likest of what there is."""

    def distance(other: bytes) -> int:
        return (int.from_bytes(rows) ^ int.from_bytes(other)).bit_count()

    like, code = min(likenesses, key=lambda pair: distance(pair[0]), default=(bytes(HEIGHT), BLANK))
    glyph = min(sorted(granted), key=distance, default=None)
    if glyph is not None and (glyph == rows or distance(glyph) < distance(like)):
        return Dots(glyph, code)
    return code
