"""Widgets made of text."""

import math
import re
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from itertools import islice
from typing import TYPE_CHECKING, Literal, Self, TypeAlias

from lcmkit._drawing import checks, typeset
from lcmkit._drawing.canvas import Canvas
from lcmkit._drawing.checks import Fonts
from lcmkit._drawing.colors import Color
from lcmkit._drawing.surface import Face, Line, Style
from lcmkit._drawing.widget import Inset, Need
from lcmkit._text.shaping import split_lines

if TYPE_CHECKING:
    from lcmkit._drawing.pen import Pen
    from lcmkit.widgets._frame import Framed

Align: TypeAlias = Literal["left", "center", "right"]
Valign: TypeAlias = Literal["top", "middle", "bottom"]
ALIGNS = ("left", "center", "right")
VALIGNS = ("top", "middle", "bottom")
_FRAMES_PER_SECOND = 30
_HEADROOM = 2
"""Dots that a modern line on mono glass can do without."""
_MARQUEE_GAP = 3
_NUMBER = r"[-+−]?\d+(?:[.,]\d+)*"
_LONGEST_COMPARED = 10_000


@dataclass(frozen=True, kw_only=True)
class Lettered(Inset):
    """The options that all text has."""

    color: Color = "text"
    font: Fonts = None
    scale: float = 1
    if TYPE_CHECKING:  # Each widget has it after its older options.
        size: float | None = None

    def __post_init__(self) -> None:
        checks.keep(self, color=checks.color(self.color), font=checks.font(self.font))
        checks.keep(self, scale=checks.number("scale", self.scale, 0.25, checks.MAX_SCALE))
        checks.keep(self, size=checks.size(self.size))

    def _pen(self, canvas: Canvas, text: str, *, one_line: bool = False) -> "Pen":
        return canvas._pen(Style(self.font, self.scale, self.size), text, one_line=one_line)


def height_of_rows(canvas: Canvas, dots: int) -> Need:
    if canvas.kind == "mono" and canvas.modern and dots == canvas.line_height:
        return Need(dots, enough=dots - _HEADROOM)
    return Need(dots)


@checks.keywords
@dataclass(frozen=True)
class Text(Lettered):
    """Text that stands still. What does not fit is cut off, unless it is wrapped."""

    text: str
    _: KW_ONLY
    align: Align = "left"
    valign: Valign = "top"
    wrap: bool = False
    ellipsis: bool = False
    size: float | None = None
    inverse: bool = False
    _marks_numbers = True

    def __post_init__(self) -> None:
        super().__post_init__()
        checks.keep(
            self,
            text=checks.text("text", self.text),
            align=checks.choice("align", self.align, ALIGNS),
            valign=checks.choice("valign", self.valign, VALIGNS),
        )
        for name in ("wrap", "ellipsis", "inverse"):
            checks.flag(name, getattr(self, name))

    @classmethod
    def _plain(cls, text: str) -> Self:
        """`Text(text)`, without the time that it takes to check the defaults."""
        widget = object.__new__(cls)
        checks.keep(widget, text=text)
        return widget

    def draw(self, canvas: Canvas) -> None:
        if self.inverse:
            self._framed().draw(canvas)
            return
        pen = self._pen(canvas, self.text)
        rows = self._rows(pen.face, canvas.width, pen.most_rows + 1)
        shown = rows[: pen.rows_that_fit(rows)]
        if self.ellipsis:
            last = len(shown) - 1 if len(rows) > len(shown) else None
            shown = [
                pen.with_ellipsis(row, more_follows=at == last) for at, row in enumerate(shown)
            ]
        across, down = ALIGNS.index(self.align), VALIGNS.index(self.valign)
        pen.write(shown, self.color, across, down, mark=self._marks_numbers)

    def needed_width(self, canvas: Canvas) -> Need:
        if self.inverse:
            return self._framed().needed_width(canvas)
        pen = self._pen(canvas, self.text)
        lines = pen.face.lines(self.text, pen.most_rows)
        dots = max(typeset.width(line, pen.face) for line in lines)
        least = max(map(pen.least_width, lines))
        enough = least if self.wrap or self.ellipsis else dots
        return Need(dots, self.align != "left", enough, least)

    def needed_height(self, canvas: Canvas, width: int) -> Need:
        if self.inverse:
            return self._framed().needed_height(canvas, width)
        pen = self._pen(canvas, self.text)
        rows = self._rows(pen.face, width, pen.most_rows)
        return height_of_rows(canvas, sum(map(pen.face.row_height, rows)))

    def _fits(self, canvas: Canvas, width: int, height: int) -> bool:
        pen = self._pen(canvas, self.text)
        has_all_rows = len(self._rows(pen.face, width, pen.most_rows + 1)) <= pen.most_rows
        return (has_all_rows or self.ellipsis) and super()._fits(canvas, width, height)

    def _as_plain_text(self, columns: int) -> str | None:
        if type(self) is not Text or self.wrap or self.ellipsis:  # A subclass may draw otherwise.
            return None
        is_plain = (self.align, self.valign, self.inverse) == ("left", "top", False)
        if not is_plain or len(self.text) > _LONGEST_COMPARED:
            return None
        return self.text if max(map(len, self.text.split("\n"))) <= columns else None

    def _rows(self, face: Face, width: int, count: int) -> list[Line]:
        lines = face.lines(self.text, count)
        if not self.wrap:
            return list(lines)
        rows = (row for line in lines for row in typeset.wrapped(line, face, width))
        return list(islice(rows, count))

    def _framed(self) -> "Framed":
        from lcmkit.widgets._frame import Frame, Framed

        inside = Text._plain(self.text)
        checks.keep(inside, **vars(self) | {"inverse": False, "color": "text"})
        return Framed(inside, Frame(inverse=True, color=self.color))


class PlainText(Text):
    """A str that is the whole screen. Programs that pad and count it rely on a plain cut."""

    _marks_numbers = False

    def _as_plain_text(self, columns: int) -> str:
        return self.text


class Message(Text):
    """Text whose long lines run on into the rows that would stay empty."""

    def draw(self, canvas: Canvas) -> None:
        pen = self._pen(canvas, self.text)
        face, room = pen.face, pen.most_rows
        lines = list(face.lines(self.text, room))
        while lines and not lines[-1]:
            lines.pop()
        tallest = max(map(face.row_height, lines), default=face.height)
        spare, rows = max(min(room, (canvas.height + 1) // tallest) - len(lines), 0), []
        for line in lines:
            pieces = typeset.wrapped_within(line, face, canvas.width, 1 + spare)
            rows += pieces
            spare -= len(pieces) - 1
        pen.write(rows[: pen.rows_that_fit(rows)], self.color, mark=False)


@checks.keywords
@dataclass(frozen=True)
class Marquee(Lettered):
    """One line that scrolls round if it is too long, resting each time at its start."""

    text: str
    _: KW_ONLY
    speed: float = 4
    """Characters a second."""
    pause: float = 1
    align: Align = "left"
    """Where the text stands if it fits, and so does not scroll."""
    size: float | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        checks.keep(self, text=checks.text("text", self.text))
        checks.keep(self, speed=checks.number("speed", self.speed, 0.01, 100))
        checks.keep(self, pause=checks.number("pause", self.pause, 0, 86400))
        checks.keep(self, align=checks.choice("align", self.align, ALIGNS))

    def draw(self, canvas: Canvas) -> None:
        pen = self._pen(canvas, self.text, one_line=True)
        face = pen.face
        line = face.one_line(self.text)
        length = typeset.width(line, face)
        if length <= canvas.width:
            pen.write([line], self.color, ALIGNS.index(self.align))
            return
        canvas._surface.reserve_letters(line)
        character = canvas.cell_width * face.height / canvas.line_height
        lap = length + round(_MARQUEE_GAP * character)
        at_rest = pen.marked(line, face)  # At rest, nothing tells that a number goes on.
        pause = self.pause if at_rest[:1] == line[:1] else 0  # A row of # is not worth a rest.
        moved = self._moved(canvas, lap, self.speed * character, pause)
        if pause and not moved:
            line = at_rest
            length = typeset.width(line, face)
        for start in (-moved, lap - moved):
            x = canvas.width - start - length if face.runs_backwards(line) else start
            pen.write_at(line, x, self.color)

    def _moved(self, canvas: Canvas, lap: int, dots_per_second: float, pause: float) -> int:
        stride = canvas.grain[0]
        if canvas.kind != "character":
            stride = max(round(dots_per_second / _FRAMES_PER_SECOND), 1)
        period = stride / dots_per_second
        rest = max(round(pause / period), 1)
        steps = rest + (lap - 1) // stride
        # Counted from this round's start, as a number that gains a digit makes rounds longer.
        began = canvas.memory or 0
        step = (canvas.tick(period) - began) % steps
        canvas.memory = canvas.tick(period) - step
        # By then the end is on the glass, and so is the gap behind it.
        canvas._unread = (rest + math.ceil((lap - canvas.width) / stride)) * period - canvas.time
        if step >= rest:
            return (step - rest + 1) * stride
        canvas._wait += (rest - step - 1) * period
        return 0

    def needed_height(self, canvas: Canvas, width: int) -> Need:
        face = self._pen(canvas, self.text, one_line=True).face
        return height_of_rows(canvas, face.row_height(face.one_line(self.text)))

    def _phase_key(self) -> object:
        # Live readings are new at every `show`, and the end must come into view all the same.
        words = re.sub(_NUMBER, "0", self.text[:_LONGEST_COMPARED]).split()
        return type(self), "".join(words), self.speed, self.pause, self.font, self.scale


@checks.keywords
@dataclass(frozen=True)
class Log(Lettered):
    """The last lines that fit, newest at the bottom."""

    lines: Sequence[str]
    _: KW_ONLY
    wrap: bool = False
    size: float | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        given = [self.lines] if isinstance(self.lines, str) else checks.listed("lines", self.lines)
        texts = [checks.text("Each line", line) for line in given[-typeset.MAX_LINES :]]
        lines = [line for text in texts for line in split_lines(text) or [""]]
        checks.keep(self, lines=tuple(lines[-typeset.MAX_LINES :]))
        checks.flag("wrap", self.wrap)

    def draw(self, canvas: Canvas) -> None:
        room = self._pen(canvas, "").most_rows
        pen = self._pen(canvas, " ".join(self.lines[-room:]), one_line=True)
        face = pen.face
        rows: list[Line] = []
        for line in map(face.one_line, reversed(self.lines)):
            rows[:0] = typeset.wrapped(line, face, canvas.width) if self.wrap else [line]
            if len(rows) >= room:
                break
        count = pen.rows_that_fit(rows[::-1])
        pen.write(rows[len(rows) - count :], self.color)
