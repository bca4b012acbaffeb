"""Cells in columns that line up by themselves, and hold still."""

import re
from collections.abc import Iterator, Sequence
from copy import copy
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import NamedTuple, TypeGuard

from lcmkit._drawing import checks
from lcmkit._drawing.canvas import Canvas
from lcmkit._drawing.checks import Fonts
from lcmkit._drawing.colors import Color
from lcmkit._drawing.surface import Box
from lcmkit._drawing.widget import Inset, Need, Widget
from lcmkit._errors import InputError
from lcmkit.widgets._charts import Bar
from lcmkit.widgets._content import Content
from lcmkit.widgets._layout import gap_across, height_of_row, place_across, place_down
from lcmkit.widgets._parents import MAX_CHILDREN, adopt
from lcmkit.widgets._sizing import Claim, end_to_end, largest, share_out, width_of
from lcmkit.widgets._text import ALIGNS, Align, Text

_READING = re.compile(r"\s*(?:[-+−~<>$€£]{0,2}[.,]?\d|--)")
_LONGEST_CELL = 1000
_KEPT_SECONDS = 600
"""A column narrows only once its readings have been shorter for this long."""


class _Kept(NamedTuple):
    width: int = 0
    needed_at: float = 0
    had_numbers: bool = False


@checks.keywords
@dataclass(frozen=True, init=False)
class Table(Inset):
    """Rows of strs and widgets. `color`, `font` and `scale` are for the strs."""

    children: tuple[Widget, ...]
    """The cells, row by row."""
    align: tuple[Align, ...]
    """One for each column. By default, all but the first are `right` if they hold a number."""
    _aligns_itself: bool = field(repr=False)

    def __init__(
        self,
        rows: Sequence[Sequence[Content]],
        *,
        align: Sequence[Align] | None = None,
        color: Color = "text",
        font: Fonts = None,
        scale: float = 1,
    ) -> None:
        given = [checks.listed("Each row", row) for row in checks.listed("rows", rows)]
        count = max(map(len, given), default=0)
        if count * len(given) > MAX_CHILDREN:
            raise InputError(f"A Table holds {MAX_CHILDREN} cells at most. Show fewer rows.")
        blank = Text("", color=color, font=font, scale=scale)
        cells = [cell for row in given for cell in (*row, *[""] * (count - len(row)))]
        adopt(self, [_like(blank, c[:_LONGEST_CELL]) if isinstance(c, str) else c for c in cells])
        is_automatic = align is None
        if align is None:
            has_numbers = [any(map(_is_reading, self.children[at::count])) for at in range(count)]
            align = ["right" if at and has else "left" for at, has in enumerate(has_numbers)]
        aligns = tuple(
            checks.choice("align", each, ALIGNS) for each in checks.listed("align", align)
        )
        if count and len(aligns) != count:
            raise InputError(
                f"align has {len(aligns)} names for {count} columns. Give one for each."
            )
        checks.keep(self, align=aligns[:count], _aligns_itself=is_automatic)

    def draw(self, canvas: Canvas) -> None:
        table = self._within(canvas)
        old = canvas.memory or [_Kept()] * len(self.align)
        if self._aligns_itself:  # A column that once held numbers stays on the right.
            pairs = enumerate(zip(self.align, old, strict=True))
            aligns = ["right" if at and kept.had_numbers else now for at, (now, kept) in pairs]
            checks.keep(table, align=tuple(aligns))
        claims = table._widths(canvas)
        canvas.memory = [table._kept(canvas, at, claims[at], old[at]) for at in range(len(claims))]
        claims = [c._replace(natural=k.width) for c, k in zip(claims, canvas.memory, strict=True)]
        for cell, box in table._placed(canvas, claims, canvas.width, canvas.height):
            canvas.draw(cell, *box)

    def needed_width(self, canvas: Canvas) -> Need:
        claims = self._within(canvas)._widths(canvas)
        return end_to_end(claims, gap_across(canvas)).as_need()._replace(grows=True)

    def needed_height(self, canvas: Canvas, width: int) -> Need:
        claims = (table := self._within(canvas))._widths(canvas)
        widths = share_out(claims, width, canvas, 0, gap_across(canvas))
        return end_to_end(table._heights(canvas, claims, widths), 0).as_need()

    def _fits(self, canvas: Canvas, width: int, height: int) -> bool:
        if self._within(canvas).children != self.children:
            return False
        placed = self._placed(canvas, self._widths(canvas), width, height)
        return all(cell._fits(canvas, *box[2:]) for cell, box in placed)

    def _within(self, canvas: Canvas) -> "Table":
        """A copy without the rows that cannot show, which must neither take time nor set widths."""
        line = max(canvas.line_height // 2, canvas.grain[1])
        table = copy(self)
        checks.keep(
            table, children=self.children[: max(canvas.height // line, 1) * len(self.align)]
        )
        return table

    def _phase_key(self) -> object:
        return Table, len(self.align)

    def _column(self, at: int) -> tuple[Widget, ...]:
        return self.children[at :: len(self.align)]

    def _rows(self) -> list[tuple[Widget, ...]]:
        count = len(self.align) or 1
        return [self.children[at : at + count] for at in range(0, len(self.children), count)]

    def _widths(self, canvas: Canvas) -> list[Claim]:
        """With no bar or chart to take it, spare room goes before the first column on the right."""
        columns = map(self._column, range(len(self.align)))
        claims = [largest([width_of(cell, canvas) for cell in column]) for column in columns]
        for at, claim in enumerate(claims):
            if claim.weight and any(type(cell) is Bar for cell in self._column(at)):
                # A stub of a bar says less than a whole label, and may look like a 0.
                stub = 2 * canvas.cell_width
                claims[at] = Claim(stub, 0, stub, 1) if claim.natural <= stub else claim
        if "right" in self.align[1:] and not any(claim.weight for claim in claims):
            at = self.align.index("right", 1)
            claims[at] = claims[at]._replace(weight=1)
        return claims

    def _heights(self, canvas: Canvas, claims: list[Claim], widths: list[int]) -> list[Claim]:
        return [height_of_row(row, canvas, claims, widths) for row in self._rows()]

    def _kept(self, canvas: Canvas, at: int, claim: Claim, old: _Kept) -> _Kept:
        """A column of readings is given room to grow, and keeps it."""
        readings = [cell for cell in self._column(at) if _is_reading(cell)]
        roomy = max([claim.natural, *(_grown_width(cell, canvas) for cell in readings)])
        had_numbers = old.had_numbers or bool(readings)
        if claim.natural > old.width or canvas.time - old.needed_at > _KEPT_SECONDS:
            return _Kept(roomy, canvas.time, had_numbers)
        return _Kept(old.width, canvas.time if roomy >= old.width else old.needed_at, had_numbers)

    def _placed(
        self, canvas: Canvas, claims: list[Claim], width: int, height: int
    ) -> Iterator[tuple[Widget, Box]]:
        widths = share_out(claims, width, canvas, 0, gap_across(canvas))
        heights = share_out(self._heights(canvas, claims, widths), height, canvas, 1, 0)
        top = 0
        for row, high in zip(self._rows(), heights, strict=True):
            left = 0
            for cell, wide, align in zip(row, widths, self.align, strict=True):
                x, across = place_across(cell, canvas, wide, align)
                y, down = place_down(cell, canvas, across, high, None)
                yield cell, Box(left + x, top + y, across, down)
                left += wide and wide + gap_across(canvas)
            top += high


@lru_cache(maxsize=256)
def _like(model: Text, text: str) -> Text:
    """The same object for the same label, which is then measured only once."""
    return replace(model, text=text)


def _is_reading(cell: Widget) -> TypeGuard[Text]:
    return isinstance(cell, Text) and bool(_READING.match(cell.text))


def _grown_width(cell: Text, canvas: Canvas) -> int:
    """As 100%, or else with one more digit."""
    text, count = re.subn(
        r"^\s*(?:\d{1,3}|--)(?=(?:[.,]\d+)? ?%)", "100", cell.text[:_LONGEST_CELL]
    )
    return width_of(_like(cell, text if count else f"0{text}"), canvas).natural
