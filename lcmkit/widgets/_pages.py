"""Widgets that show one of their children at a time."""

from dataclasses import dataclass
from weakref import WeakKeyDictionary

from lcmkit._drawing import checks
from lcmkit._drawing.canvas import ROUNDING, Canvas
from lcmkit._drawing.widget import Need, Widget
from lcmkit._errors import InputError
from lcmkit._errors.checks import whole
from lcmkit.widgets._content import Content
from lcmkit.widgets._parents import adopt
from lcmkit.widgets._sizing import Claim, height_of, largest, width_of

_DOT_AND_STRIP = {"mono": (2, 4), "color": (6, 12)}
_choices: WeakKeyDictionary[Canvas, dict[tuple[int, ...], tuple[Widget, Widget]]]
_choices = WeakKeyDictionary()
"""Or each FirstThatFits would multiply the time that it takes to measure those inside it."""


@checks.keywords
@dataclass(frozen=True, init=False)
class Pages(Widget):
    """Its children in turn, each for `seconds`, or until a marquee on it has shown its end."""

    children: tuple[Widget, ...]
    seconds: float
    dots: bool
    """Whether to show which page this is."""
    turns: int
    """Add 1 to turn on by hand, or take 1 away to turn back."""

    def __init__(
        self, *children: Content, seconds: float = 5, dots: bool = False, turns: int = 0
    ) -> None:
        adopt(self, children)
        checks.flag("dots", dots)
        checks.keep(self, turns=whole("turns", turns))
        checks.keep(self, seconds=checks.number("seconds", seconds, 0.01, 1e6), dots=dots)

    def draw(self, canvas: Canvas) -> None:
        if len(self.children) == 1:
            canvas.draw(self.children[0])
        elif self.children:
            turn, ends, turns = canvas.memory or (-1, 0, self.turns)
            if turns != self.turns:  # The page that was asked for gets its whole time.
                turn, ends = turn + self.turns - turns - 1, canvas.time
            passed = int((canvas.time + ROUNDING - ends) // self.seconds) + 1
            if passed > 0:
                turn, ends = turn + passed, ends + passed * self.seconds
            canvas._scene = page = turn % len(self.children)
            right, bottom = self._strips(canvas)
            canvas.draw(self.children[page], 0, 0, canvas.width - right, canvas.height - bottom)
            if right or bottom:
                self._draw_dots(canvas, page)
            if passed > 0:  # Only at a turn's start, or ever new titles would hold it for good.
                ends = max(ends, canvas.time + canvas._unread)
            canvas.memory, canvas._wait = (turn, ends, self.turns), ends - canvas.time

    def needed_width(self, canvas: Canvas) -> Need:
        claims = [width_of(child, canvas) for child in self.children]
        return _longer(largest(claims), self._strips(canvas)[0])

    def needed_height(self, canvas: Canvas, width: int) -> Need:
        right, bottom = self._strips(canvas)
        claims = [height_of(child, canvas, width - right) for child in self.children]
        return _longer(largest(claims), bottom)

    def _fits(self, canvas: Canvas, width: int, height: int) -> bool:
        right, bottom = self._strips(canvas)
        return all(child._fits(canvas, width - right, height - bottom) for child in self.children)

    def _strips(self, canvas: Canvas) -> tuple[int, int]:
        """What the dots take on the right and at the bottom. Character glass cannot spare a row."""
        if not self.dots or len(self.children) < 2:
            return 0, 0
        if canvas.kind == "character":
            return canvas.cell_width * (canvas.width > canvas.cell_width), 0
        strip = canvas.spacing(_DOT_AND_STRIP[canvas.kind][1])
        return 0, strip * (canvas.height >= canvas.line_height + strip)

    def _draw_dots(self, canvas: Canvas, page: int) -> None:
        count = len(self.children)
        if canvas.kind == "character":
            length = max(canvas.height // count, 1)
            canvas.fill(canvas.width - 2, canvas.height * page // count, 2, length)
            return
        dot = canvas.spacing(_DOT_AND_STRIP[canvas.kind][0])
        pitch = min(4 * dot if canvas.kind == "mono" else 3 * dot, canvas.width / count)
        for at in range(count):
            x = (canvas.width + (2 * at + 1 - count) * pitch) // 2
            half, color = (dot, "accent") if at == page else (dot // 2, "track")
            canvas.fill(x - half, canvas.height - dot, 2 * half, dot, color=color, radius=dot)

    def _reaches_the_edge(self) -> bool:
        return not self.dots and all(child._reaches_the_edge() for child in self.children)

    def _phase_key(self) -> object:
        # Pages of live readings are new at every `show`, and must turn all the same.
        return Pages, len(self.children), self.seconds


@checks.keywords
@dataclass(frozen=True, init=False)
class FirstThatFits(Widget):
    """The first of its children that has all the room it needs, or else the last."""

    children: tuple[Widget, ...]

    def __init__(self, *children: Content) -> None:
        if not children:
            raise InputError("FirstThatFits has nothing to choose from. Give it some widgets.")
        adopt(self, children)

    def draw(self, canvas: Canvas) -> None:
        canvas.draw(self._choice(canvas, canvas.width, canvas.height))

    def needed_width(self, canvas: Canvas) -> Need:
        best = self._choice(canvas, canvas.width, canvas.height)
        return _between(*(width_of(child, canvas) for child in self._from(best)))

    def needed_height(self, canvas: Canvas, width: int) -> Need:
        best = self._choice(canvas, width, canvas.height)
        return _between(*(height_of(child, canvas, width) for child in self._from(best)))

    def _fits(self, canvas: Canvas, width: int, height: int) -> bool:
        choice = self._choice(canvas, width, height)
        return choice is not self.children[-1] or choice._fits(canvas, width, height)

    def _choice(self, canvas: Canvas, width: int, height: int) -> Widget:
        known, key = _choices.setdefault(canvas, {}), (id(self), width, height)
        if key not in known:
            fitting = (child for child in self.children[:-1] if child._fits(canvas, width, height))
            known[key] = self, next(fitting, self.children[-1])  # Holding it keeps its id its own.
        return known[key][1]

    def _from(self, best: Widget) -> list[Widget]:
        return [best] if best is self.children[-1] else [best, self.children[-1]]

    def _reaches_the_edge(self) -> bool:
        return all(child._reaches_the_edge() for child in self.children)


def _longer(claim: Claim, dots: int) -> Need:
    return Need(claim.natural + dots, bool(claim.weight), claim.enough + dots, claim.least + dots)


def _between(best: Claim, last: Claim | None = None) -> Need:
    """It would like the room of the best child, and can do with that of the last."""
    last = last or best
    return Need(best.natural, bool(best.weight), min(best.enough, last.enough), last.least)
