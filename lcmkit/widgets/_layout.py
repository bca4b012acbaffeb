"""Widgets that hold other widgets."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import ClassVar

from lcmkit._drawing import checks
from lcmkit._drawing.canvas import ROUNDING, Canvas
from lcmkit._drawing.colors import Color
from lcmkit._drawing.widget import Inset, Need, Widget
from lcmkit._errors import InputError
from lcmkit.widgets import _sizing
from lcmkit.widgets._content import Content, as_widget
from lcmkit.widgets._sizing import Claim, Size

MAX_NESTING = 20
MAX_CHILDREN = 1000
MAX_WIDGETS = 10_000
_CARD_PADDING = (12, 6)
_CARD_RADIUS = 12
_CARD_GAP = 8


def adopt(parent: Widget, contents: Sequence[Content]) -> None:
    name = type(parent).__name__
    if len(contents) > MAX_CHILDREN:
        raise InputError(f"A {name} holds {MAX_CHILDREN} children at most, not {len(contents)}.")
    count = 1 + sum(getattr(content, "_widget_count", 1) for content in contents)
    if count > MAX_WIDGETS:
        raise InputError(f"This {name} has {count} widgets in it. The limit is {MAX_WIDGETS}.")
    for content in contents:
        if not isinstance(content, str | Widget) and isinstance(content, list | tuple | Iterator):
            raise InputError(
                f"A {name} takes its children one by one, not as a {type(content).__name__}. "
                f"Unpack them with a star: {name}(*children)."
            )
    children = tuple(map(as_widget, contents))
    depth = 1 + max((getattr(child, "_nesting", 0) for child in children), default=0)
    if depth > MAX_NESTING:
        raise InputError(f"Widgets nest {MAX_NESTING} deep at most. Flatten this {name}.")
    checks.keep(parent, children=children, _nesting=depth, _widget_count=count)


@dataclass(frozen=True, init=False)
class RowOrColumn(Inset):
    """What Row and Column share."""

    children: tuple[Widget, ...]
    sizes: tuple[Size, ...]
    gap: float | None
    background: Color | None
    _axis: ClassVar[int]

    def __init__(
        self,
        *children: Content,
        sizes: Sequence[Size] | None = None,
        gap: float | None = None,
        background: Color | None = None,
    ) -> None:
        adopt(self, children)
        given = ("auto",) * len(children) if sizes is None else checks.listed("sizes", sizes)
        if len(given) != len(children):
            raise InputError(
                f"There are {len(given)} sizes for {len(children)} children. Give one for each."
            )
        checks.keep(
            self,
            sizes=tuple(map(_sizing.checked, given)),
            gap=None if gap is None else checks.number("gap", gap, 0, 1000),
            background=None if background is None else checks.color(background),
        )

    def draw(self, canvas: Canvas) -> None:
        x, y = self._padding(canvas)
        y = max(min(y, (canvas.height - canvas.line_height) // 2), 0)
        width, height = canvas.width - 2 * x, canvas.height - 2 * y
        background = self.background if canvas.kind == "color" else None
        if background is not None:
            canvas.fill(0, 0, canvas.width, canvas.height, color=background, radius=_CARD_RADIUS)
        gap = self._gap(canvas)
        for child, length in zip(self.children, self._lengths(canvas, width, height), strict=True):
            if length and self._axis == 0:
                top = self._drop(canvas, child, length, height)
                canvas.draw(child, x, y + top, length, height - 2 * top, background=background)
                x += length + gap
            elif length:
                canvas.draw(child, x, y, width, length, background=background)
                y += length + gap

    def _drop(self, canvas: Canvas, child: Widget, width: int, height: int) -> int:
        """On colour glass, text of different sizes in one row shares a middle line."""
        if canvas.kind != "color" or getattr(child, "valign", "top") != "top":
            return 0
        need = child._needed_height(canvas, width)
        spare = height - need.dots
        return spare // 2 if not need.grows and 0 < spare < canvas.line_height else 0

    def _padding(self, canvas: Canvas) -> tuple[int, int]:
        across, down = _CARD_PADDING if self.background and canvas.kind == "color" else (0, 0)
        return canvas._to_scale(across), canvas._to_scale(down)

    def _gap(self, canvas: Canvas) -> int:
        if self.gap is not None:
            return self._dots(canvas, self.gap)
        if canvas.kind == "color":
            return canvas._to_scale(_CARD_GAP) if self._axis == 0 or _holds(self, _is_card) else 0
        return canvas.cell_width if self._axis == 0 else 0

    def _dots(self, canvas: Canvas, cells: float) -> int:
        """Lines or characters, in dots. Character glass has no fractions of a cell."""
        grain = canvas._surface.grain[self._axis]
        return int(cells * canvas._surface.cell[self._axis]) // grain * grain

    def _needs(self, canvas: Canvas, width: int) -> list[Need]:
        needs = []
        for child, size in zip(self.children, self.sizes, strict=True):
            if size == "auto":
                needs.append(
                    child._needed_height(canvas, width)
                    if self._axis
                    else child._needed_width(canvas)
                )
            elif isinstance(size, str):
                needs.append(Need(self._dots(canvas, 1), grows=True))
            else:
                needs.append(Need(self._dots(canvas, size) or (self._dots(canvas, 1) * (size > 0))))
        return needs

    def _lengths(self, canvas: Canvas, width: int, height: int) -> list[int]:
        grain = canvas._surface.grain[self._axis]
        cell = canvas._surface.cell[self._axis]
        claims = []
        for size, (dots, grows) in zip(self.sizes, self._needs(canvas, width), strict=True):
            weight = int(size[:-1] or 1) if isinstance(size, str) and size != "auto" else int(grows)
            least = min(dots, cell) if size == "auto" else dots
            claims.append(Claim(least // grain, dots // grain, weight))
        room = max((width, height)[self._axis], 0) // grain
        return [n * grain for n in _sizing.share_out(claims, room, self._gap(canvas) // grain)]

    def _end_to_end(self, canvas: Canvas, width: int) -> Need:
        needs = [need for need in self._needs(canvas, width) if need.dots]
        dots = sum(need.dots for need in needs) + self._gap(canvas) * max(len(needs) - 1, 0)
        return Need(dots + 2 * self._padding(canvas)[self._axis], any(n.grows for n in needs))


def _holds(parent: Widget, test: Callable[[Widget], bool]) -> bool:
    """Whether anything inside, at any depth, passes the test."""
    children = getattr(parent, "children", ()) if hasattr(parent, "_nesting") else ()
    return any(test(child) or _holds(child, test) for child in children)


def _is_card(widget: Widget) -> bool:
    return isinstance(widget, RowOrColumn) and widget.background is not None


def largest(needs: Sequence[Need], padding: int = 0) -> Need:
    dots = max((need.dots for need in needs), default=0)
    return Need(dots + 2 * padding, any(need.grows for need in needs))


class Row(RowOrColumn):
    """Children side by side. Sizes and the gap are in characters."""

    _axis = 0

    def _needed_width(self, canvas: Canvas) -> Need:
        need = self._end_to_end(canvas, canvas.width)
        return Need(need.dots, need.grows or self.background is not None)

    def _needed_height(self, canvas: Canvas, width: int) -> Need:
        across, down = self._padding(canvas)
        widths = [width] * len(self.children)
        if _holds(self, lambda widget: getattr(widget, "wrap", False)):
            widths = self._lengths(canvas, width - 2 * across, 0)
        pairs = zip(self.children, widths, strict=True)
        return largest(
            [child._needed_height(canvas, length) for child, length in pairs if length], down
        )


class Column(RowOrColumn):
    """Children from the top down. Sizes and the gap are in lines."""

    _axis = 1

    def _needed_width(self, canvas: Canvas) -> Need:
        need = largest(
            [child._needed_width(canvas) for child in self.children], self._padding(canvas)[0]
        )
        return Need(need.dots, need.grows or self.background is not None)

    def _needed_height(self, canvas: Canvas, width: int) -> Need:
        return self._end_to_end(canvas, max(width - 2 * self._padding(canvas)[0], 0))


@dataclass(frozen=True, init=False)
class Pages(Widget):
    """Its children in turn, each for `seconds`, or until a marquee on it has shown its end."""

    children: tuple[Widget, ...]
    seconds: float

    def __init__(self, *children: Content, seconds: float = 5) -> None:
        adopt(self, children)
        checks.keep(self, seconds=checks.number("seconds", seconds, 0.01, 1e6))

    def draw(self, canvas: Canvas) -> None:
        if len(self.children) == 1:
            canvas.draw(self.children[0])
        elif self.children:
            turn, ends = canvas._memory or (-1, 0)
            passed = int((canvas.time + ROUNDING - ends) // self.seconds) + 1
            if passed > 0:
                turn, ends = turn + passed, ends + passed * self.seconds
            canvas._scene = turn % len(self.children)
            canvas.draw(self.children[canvas._scene])
            if passed > 0:  # Only at a turn's start, or ever new titles would hold it for good.
                ends = max(ends, canvas.time + canvas._unread)
            canvas._memory, canvas._wait = (turn, ends), ends - canvas.time

    def _needed_width(self, canvas: Canvas) -> Need:
        return largest([child._needed_width(canvas) for child in self.children])

    def _needed_height(self, canvas: Canvas, width: int) -> Need:
        return largest([child._needed_height(canvas, width) for child in self.children])

    def _reaches_the_edge(self) -> bool:
        return all(child._reaches_the_edge() for child in self.children)

    def _phase_key(self) -> object:
        # Pages of live readings are new at every `show`, and must turn all the same.
        return Pages, len(self.children), self.seconds
