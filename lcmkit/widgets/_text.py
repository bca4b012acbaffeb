"""Widgets made of text."""

import math
import re
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from itertools import islice
from typing import Literal, TypeAlias

from lcmkit._drawing import checks, typeset
from lcmkit._drawing.canvas import Canvas
from lcmkit._drawing.checks import Fonts
from lcmkit._drawing.colors import Color
from lcmkit._drawing.surface import Face, Line
from lcmkit._drawing.widget import Inset, Need
from lcmkit._text.shaping import split_lines

Align: TypeAlias = Literal["left", "center", "right"]
ALIGNS = ("left", "center", "right")
VALIGNS = ("top", "middle", "bottom")
_FRAMES_PER_SECOND = 30
_MARQUEE_GAP = 3
_NUMBER = r"[-+−]?\d+(?:[.,]\d+)*"
_LONGEST_COMPARED = 10_000


def offset(spare: int, halves: int, grain: int) -> int:
    """Where something starts if none, one or both halves of the spare room come before it."""
    return max(spare, 0) * halves // 2 // grain * grain


@dataclass(frozen=True, kw_only=True)
class Lettered(Inset):
    """The options that all text has."""

    color: Color = "text"
    font: Fonts = None
    scale: float = 1

    def __post_init__(self) -> None:
        checks.keep(self, color=checks.color(self.color), font=checks.font(self.font))
        checks.keep(self, scale=checks.number("scale", self.scale, 0.25, checks.MAX_SCALE))

    def _face(self, canvas: Canvas, text: str, *, one_line: bool = False) -> Face:
        return canvas._face(self.font, self.scale, text, one_line=one_line)

    def _rows_in(self, canvas: Canvas) -> int:
        """At most. Rows with tall letters take more room."""
        return max(canvas.height // self._face(canvas, "").height, 1)

    def _fitting(self, canvas: Canvas, face: Face, rows: Sequence[Line]) -> int:
        rows = rows[: self._rows_in(canvas)]
        return typeset.stacked(rows, face, canvas.height + (canvas.kind != "character"))

    def _write_rows(
        self,
        canvas: Canvas,
        face: Face,
        rows: Sequence[Line],
        align: str = "left",
        valign: str = "top",
    ) -> None:
        across, down = canvas._surface.grain
        spare = canvas.height - sum(map(face.row_height, rows))
        # A line that is too high keeps its middle, where the letters are.
        y = (
            offset(spare, VALIGNS.index(valign), down)
            if spare >= 0
            else _overhang(face, rows, spare)
        )
        for row in rows:
            backwards = face.runs_backwards(row)
            is_flush_left = align == "left" and not backwards
            spare = 0 if is_flush_left else canvas.width - typeset.width(row, face)
            if backwards:  # It starts on the right, and what does not fit is cut on the left.
                x = spare - offset(spare, align == "center", across)
            else:
                x = offset(spare, ALIGNS.index(align), across)
            canvas._surface.write(row, x, y, face, self.color)
            y += face.row_height(row)


def _overhang(face: Face, rows: Sequence[Line], spare: int) -> int:
    """Where rows start that are too high. Tall letters have clear dots below, and none above."""
    return (spare + any(face.row_height(row) > face.height for row in rows)) // 2


@dataclass(frozen=True)
class Text(Lettered):
    """Text that stands still. What does not fit is cut off, unless it is wrapped."""

    text: str
    _: KW_ONLY
    align: Align = "left"
    valign: Literal["top", "middle", "bottom"] = "top"
    wrap: bool = False
    ellipsis: bool = False

    def __post_init__(self) -> None:
        super().__post_init__()
        checks.keep(
            self,
            text=checks.text("text", self.text),
            align=checks.choice("align", self.align, ALIGNS),
            valign=checks.choice("valign", self.valign, VALIGNS),
        )
        checks.flag("wrap", self.wrap)
        checks.flag("ellipsis", self.ellipsis)

    @staticmethod
    def _plain(text: str) -> "Text":
        """`Text(text)`, without the time that it takes to check the defaults."""
        widget = object.__new__(Text)
        checks.keep(widget, text=text)
        return widget

    def draw(self, canvas: Canvas) -> None:
        face = self._face(canvas, self.text)
        rows = self._rows(face, canvas.width, self._rows_in(canvas) + 1)
        room = self._fitting(canvas, face, rows)
        if self.ellipsis:
            for at, row in enumerate(rows[:room]):
                more_follows = at == room - 1 and len(rows) > room
                if more_follows or typeset.fitting(row, face, canvas.width) < len(row):
                    rows[at] = typeset.with_ellipsis(row, face, canvas.width)
        self._write_rows(canvas, face, rows[:room], self.align, self.valign)

    def _as_plain_text(self) -> str | None:
        if type(self) is not Text or self.wrap or self.ellipsis:  # A subclass may draw otherwise.
            return None
        return self.text if (self.align, self.valign) == ("left", "top") else None

    def _rows(self, face: Face, width: int, count: int) -> list[Line]:
        lines = face.lines(self.text, count)
        if not self.wrap:
            return list(lines)
        rows = (row for line in lines for row in typeset.wrapped(line, face, width))
        return list(islice(rows, count))

    def _needed_width(self, canvas: Canvas) -> Need:
        face = self._face(canvas, self.text)
        lines = face.lines(self.text, self._rows_in(canvas))
        return Need(max(typeset.width(line, face) for line in lines), grows=self.align != "left")

    def _needed_height(self, canvas: Canvas, width: int) -> Need:
        face = self._face(canvas, self.text)
        return Need(sum(map(face.row_height, self._rows(face, width, self._rows_in(canvas)))))


class Message(Text):
    """Text whose long lines run on into the rows that would stay empty."""

    def draw(self, canvas: Canvas) -> None:
        face, room = self._face(canvas, self.text), self._rows_in(canvas)
        lines = list(face.lines(self.text, room))
        while lines and not lines[-1]:
            lines.pop()
        tallest = max(map(face.row_height, lines), default=face.height)
        spare, rows = max(min(room, (canvas.height + 1) // tallest) - len(lines), 0), []
        for line in lines:
            pieces = typeset.wrapped_within(line, face, canvas.width, 1 + spare)
            rows += pieces
            spare -= len(pieces) - 1
        self._write_rows(canvas, face, rows[: self._fitting(canvas, face, rows)])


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

    def __post_init__(self) -> None:
        super().__post_init__()
        checks.keep(self, text=checks.text("text", self.text))
        checks.keep(self, speed=checks.number("speed", self.speed, 0.01, 100))
        checks.keep(self, pause=checks.number("pause", self.pause, 0, 86400))
        checks.keep(self, align=checks.choice("align", self.align, ALIGNS))

    def draw(self, canvas: Canvas) -> None:
        face = self._face(canvas, self.text, one_line=True)
        line = face.one_line(self.text)
        length = typeset.width(line, face)
        if length <= canvas.width:
            self._write_rows(canvas, face, [line], self.align)
            return
        canvas._surface.reserve_letters(line)
        character = canvas.cell_width * face.height / canvas.line_height
        lap = length + round(_MARQUEE_GAP * character)
        moved = self._moved(canvas, lap, self.speed * character)
        y = min(_overhang(face, [line], canvas.height - face.row_height(line)), 0)
        for start in (-moved, lap - moved):
            x = canvas.width - start - length if face.runs_backwards(line) else start
            canvas._surface.write(line, x, y, face, self.color)

    def _moved(self, canvas: Canvas, lap: int, dots_per_second: float) -> int:
        stride = canvas._surface.grain[0]
        if canvas.kind != "character":
            stride = max(round(dots_per_second / _FRAMES_PER_SECOND), 1)
        period = stride / dots_per_second
        rest = max(round(self.pause / period), 1)
        steps = rest + (lap - 1) // stride
        # Counted from this round's start, as a number that gains a digit makes rounds longer.
        began = canvas._memory or 0
        step = (canvas.tick(period) - began) % steps
        canvas._memory = canvas.tick(period) - step
        # By then the end is on the glass, and so is the gap behind it.
        canvas._unread = (rest + math.ceil((lap - canvas.width) / stride)) * period - canvas.time
        if step >= rest:
            return (step - rest + 1) * stride
        canvas._wait += (rest - step - 1) * period
        return 0

    def _needed_height(self, canvas: Canvas, width: int) -> Need:
        face = self._face(canvas, self.text, one_line=True)
        return Need(face.row_height(face.one_line(self.text)))

    def _phase_key(self) -> object:
        # Live readings are new at every `show`, and the end must come into view all the same.
        words = re.sub(_NUMBER, "0", self.text[:_LONGEST_COMPARED]).split()
        return type(self), "".join(words), self.speed, self.pause, self.font, self.scale


@dataclass(frozen=True)
class Log(Lettered):
    """The last lines that fit, newest at the bottom."""

    lines: Sequence[str]
    _: KW_ONLY
    wrap: bool = False

    def __post_init__(self) -> None:
        super().__post_init__()
        given = [self.lines] if isinstance(self.lines, str) else checks.listed("lines", self.lines)
        texts = [checks.text("Each line", line) for line in given[-typeset.MAX_LINES :]]
        lines = [line for text in texts for line in split_lines(text) or [""]]
        checks.keep(self, lines=tuple(lines[-typeset.MAX_LINES :]))
        checks.flag("wrap", self.wrap)

    def draw(self, canvas: Canvas) -> None:
        room = self._rows_in(canvas)
        face = self._face(canvas, " ".join(self.lines[-room:]), one_line=True)
        rows: list[Line] = []
        for line in map(face.one_line, reversed(self.lines)):
            rows[:0] = typeset.wrapped(line, face, canvas.width) if self.wrap else [line]
            if len(rows) >= room:
                break
        count = self._fitting(canvas, face, rows[::-1])
        self._write_rows(canvas, face, rows[len(rows) - count :])
