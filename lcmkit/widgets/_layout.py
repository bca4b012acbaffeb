"""Children side by side, or one under another."""

from abc import abstractmethod
from collections.abc import Sequence
from copy import copy
from dataclasses import dataclass, field
from functools import partial
from typing import ClassVar

from lcmkit._drawing import checks
from lcmkit._drawing.canvas import Canvas
from lcmkit._drawing.colors import Color
from lcmkit._drawing.surface import Box, offset
from lcmkit._drawing.widget import Inset, Need, Widget
from lcmkit._errors import InputError
from lcmkit.widgets import _sizing
from lcmkit.widgets._content import Content
from lcmkit.widgets._divider import Divider
from lcmkit.widgets._frame import Frame
from lcmkit.widgets._parents import adopt, holds
from lcmkit.widgets._sizing import Claim, Size, end_to_end, height_of, largest, width_of
from lcmkit.widgets._text import ALIGNS, VALIGNS, Align, Text, Valign

_GAP_IN_COLOR, _MODERN_GAP = 8, 5


@checks.keywords
@dataclass(frozen=True, init=False)
class RowOrColumn(Inset):
    """What Row and Column share."""

    children: tuple[Widget, ...]
    sizes: tuple[Size, ...]
    gap: float | None
    background: Color | None
    align: Align | None
    valign: Valign | None
    padding: float | None
    border: bool
    inverse: bool
    _tall_lines: tuple[tuple[int, int], ...] = field(default=(), repr=False)
    """The places and heights of lines that tall letters have made higher in the next Column."""
    _axis: ClassVar[int]

    def __init__(
        self,
        *children: Content,
        sizes: Sequence[Size] | None = None,
        gap: float | None = None,
        background: Color | None = None,
        align: Align | None = None,
        valign: Valign | None = None,
        padding: float | None = None,
        border: bool = False,
        inverse: bool = False,
    ) -> None:
        if self._axis == 0:
            children = tuple(c._stood_up() if type(c) is Divider else c for c in children)
        adopt(self, children)
        given = ("auto",) * len(children) if sizes is None else checks.listed("sizes", sizes)
        if len(given) != len(children):
            raise InputError(
                f"There are {len(given)} sizes for {len(children)} children. Give one for each."
            )
        checks.flag("border", border)
        checks.flag("inverse", inverse)
        checks.keep(
            self,
            sizes=tuple(map(_sizing.checked, given)),
            gap=None if gap is None else checks.number("gap", gap, 0, 1000),
            background=None if background is None else checks.color(background),
            align=None if align is None else checks.choice("align", align, ALIGNS),
            valign=None if valign is None else checks.choice("valign", valign, VALIGNS),
            padding=None if padding is None else checks.number("padding", padding, 0, 100),
            border=border,
            inverse=inverse,
        )

    def draw(self, canvas: Canvas) -> None:
        inside = self._inside(canvas, canvas.width, canvas.height)
        with self._frame.drawn(canvas, inside) as ground:
            for child, box in self._placed(canvas, inside):
                canvas.draw(child, *box, background=ground)

    def needed_width(self, canvas: Canvas) -> Need:
        need = self._frame.around(self._across(canvas), canvas, 0)
        fills = self.background or self.border or self.inverse or self.align in ALIGNS[1:]
        return need._replace(grows=need.grows or bool(fills))

    def needed_height(self, canvas: Canvas, width: int) -> Need:
        width -= self._frame.inset(canvas, 0, width, partial(self._across, canvas))
        need = self._frame.around(self._down(canvas, width), canvas, 1)
        return need._replace(grows=need.grows or (self._axis == 1 and self.valign in VALIGNS[1:]))

    def _fits(self, canvas: Canvas, width: int, height: int) -> bool:
        placed = self._placed(canvas, self._inside(canvas, width, height))
        pairs = zip(placed, self.sizes, strict=True)
        return all(child._fits(canvas, *box[2:]) for (child, box), size in pairs if size)

    @abstractmethod
    def _across(self, canvas: Canvas) -> Claim:
        """The width that the children ask for together."""

    @abstractmethod
    def _down(self, canvas: Canvas, width: int) -> Claim: ...

    @abstractmethod
    def _placed(self, canvas: Canvas, inside: Box) -> list[tuple[Widget, Box]]: ...

    @property
    def _frame(self) -> Frame:
        return Frame(self.padding, self.border, self.inverse, self.background)

    def _inside(self, canvas: Canvas, width: int, height: int) -> Box:
        across, down = partial(self._across, canvas), partial(self._down, canvas)
        return self._frame.inside(canvas, width, height, across, down)

    def _claims(self, canvas: Canvas, width: int = 0) -> list[Claim]:
        """Each child's, along the line."""
        claims, one = [], self._dots(canvas, 1)
        for child, size in zip(self.children, self.sizes, strict=True):
            if size == "auto":
                claim = height_of(child, canvas, width) if self._axis else width_of(child, canvas)
            elif isinstance(size, str):
                claim = Claim(one, one, one, int(size[:-1] or 1))
            else:
                dots = self._dots(canvas, size) or one * (size > 0)
                claim = Claim(dots, dots, dots, is_fixed=True)
            claims.append(claim)
        for at, height in self._tall_lines:
            if self.sizes[at : at + 1] == ("auto",) and claims[at].natural < height:
                claims[at] = claims[at]._replace(enough=height, natural=height)
        return claims

    def _spans(
        self, canvas: Canvas, claims: list[Claim], room: int, halves: int
    ) -> list[tuple[int, int]]:
        """Each child's start and length along the line."""
        gap, grain = self._gap(canvas), canvas.grain[self._axis]
        lengths = _sizing.share_out(claims, room, canvas, self._axis, gap)
        start = offset(room + gap - sum(n + gap for n in lengths if n), halves, grain)
        spans = []
        for length in lengths:
            spans.append((start, length))
            start += length and length + gap
        return spans

    def _gap(self, canvas: Canvas) -> int:
        if self.gap is not None:
            return self._dots(canvas, self.gap)
        if self._axis == 0:
            return gap_across(canvas)
        if canvas.kind == "color":
            return gap_across(canvas) * holds(self, _is_card)
        return int(canvas.kind == "mono" and holds(self, _has_border))

    def _dots(self, canvas: Canvas, cells: float) -> int:
        """Lines or characters, in dots. Character glass has no fractions of a cell."""
        grain, cell = canvas.grain[self._axis], (canvas.cell_width, canvas.line_height)[self._axis]
        return int(cells * cell) // grain * grain


class Row(RowOrColumn):
    """Children side by side. Sizes and the gap are in characters."""

    _axis = 0

    def _across(self, canvas: Canvas) -> Claim:
        return end_to_end(self._claims(canvas), self._gap(canvas))

    def _down(self, canvas: Canvas, width: int) -> Claim:
        claims = self._claims(canvas)
        lengths = [length for _, length in self._spans(canvas, claims, width, 0)]
        return height_of_row(self._lined_up(canvas), canvas, claims, lengths)

    def _placed(self, canvas: Canvas, inside: Box) -> list[tuple[Widget, Box]]:
        halves = ALIGNS.index(self.align or "left")
        spans = self._spans(canvas, self._claims(canvas), inside.width, halves)
        placed = []
        for child, (x, width) in zip(self._lined_up(canvas), spans, strict=True):
            y, height = place_down(child, canvas, width, inside.height, self.valign)
            placed.append((child, Box(inside.x + x, inside.y + y, width, height)))
        return placed

    def _lined_up(self, canvas: Canvas) -> Sequence[Widget]:
        """The children, with a line that is tall in one Column as tall in the others."""
        columns = [child for child in self.children if type(child) is Column]
        heights: dict[int, int] = {}
        for column in columns if len(columns) > 1 else ():
            for at, child in enumerate(column.children):
                if height := _height_if_tall(child, canvas):
                    heights[at] = max(height, heights.get(at, 0))
        if not heights:
            return self.children
        children = [copy(child) if type(child) is Column else child for child in self.children]
        for child in children:
            if type(child) is Column:
                checks.keep(child, _tall_lines=tuple(heights.items()))
        return children


class Column(RowOrColumn):
    """Children from the top down. Sizes and the gap are in lines."""

    _axis = 1

    def _across(self, canvas: Canvas) -> Claim:
        return largest([width_of(child, canvas) for child in self.children])

    def _down(self, canvas: Canvas, width: int) -> Claim:
        return end_to_end(self._claims(canvas, width), self._gap(canvas))

    def _placed(self, canvas: Canvas, inside: Box) -> list[tuple[Widget, Box]]:
        halves = VALIGNS.index(self.valign or "top")
        spans = self._spans(canvas, self._claims(canvas, inside.width), inside.height, halves)
        placed = []
        for child, (y, height) in zip(self.children, spans, strict=True):
            x, width = place_across(child, canvas, inside.width, self.align)
            placed.append((child, Box(inside.x + x, inside.y + y, width, height)))
        return placed


def gap_across(canvas: Canvas) -> int:
    if canvas.kind == "color":
        return canvas.spacing(_GAP_IN_COLOR)
    return _MODERN_GAP if canvas.modern else canvas.cell_width


def height_of_row(
    children: Sequence[Widget], canvas: Canvas, claims: list[Claim], widths: list[int]
) -> Claim:
    """An empty text still makes a line, but a child that is left out does not."""
    shown = zip(children, claims, widths, strict=True)
    return largest([height_of(c, canvas, n) for c, claim, n in shown if n or not claim.natural])


def place_across(child: Widget, canvas: Canvas, width: int, align: str | None) -> tuple[int, int]:
    """Where a child starts in that width, and how much of it it gets."""
    if align is None or (claim := width_of(child, canvas)).weight:
        return 0, width
    spare = width - claim.natural
    return offset(spare, ALIGNS.index(align), canvas.grain[0]), min(claim.natural, width)


def place_down(
    child: Widget, canvas: Canvas, width: int, height: int, valign: str | None
) -> tuple[int, int]:
    """With no `valign`, modern text of different sizes shares a middle line."""
    has_own_place = getattr(child, "valign", None) in VALIGNS[1:]
    if not width or (valign is None and (has_own_place or not canvas.modern)):
        return 0, height
    claim = height_of(child, canvas, width)
    spare = height - claim.natural
    if claim.weight or spare <= 0 or not claim.enough:
        return 0, height
    if valign is not None:
        return offset(spare, VALIGNS.index(valign), canvas.grain[1]), claim.natural
    top = spare // 2 if spare < canvas.line_height else 0
    return top, height - 2 * top


def _height_if_tall(child: Widget, canvas: Canvas) -> int:
    if type(child) is not Text or child.text.isascii() or "\n" in child.text:
        return 0
    measure = partial(canvas.text_height, font=child.font, scale=child.scale, size=child.size)
    return height if (height := measure(child.text)) > measure("") else 0


def _is_card(widget: Widget) -> bool:
    return isinstance(widget, RowOrColumn) and (widget.background is not None or widget.border)


def _has_border(widget: Widget) -> bool:
    return isinstance(widget, RowOrColumn) and widget.border
