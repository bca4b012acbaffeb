"""Writing rows of text in a box, so that no letter is split and no number reads as another."""

import math
from collections.abc import Iterator, Sequence
from itertools import chain

from lcmkit._drawing import typeset
from lcmkit._drawing.colors import Color
from lcmkit._drawing.surface import NARROW, Face, Line, Style, Surface, offset

NO_ROOM = "#"
_MOST_SHRINKS = 5
_STEP = 0.87
_LEAST_IN_COLOR = 0.55
"""Of the usual size of plain text."""
_NEARBY = 12
"""Letters. A number so near the start is kept room for, and text so near a cut is shrunk to fit."""


class Pen:
    """For one text in the whole of one surface."""

    def __init__(
        self, surface: Surface, style: Style, text: str, *, one_line: bool = False
    ) -> None:
        self._surface, self._style = surface, style
        self._width, self._height = surface.size
        self.face = surface.face(style)
        self.most_rows = max(self._height // self.face.height, 1)
        """Rows with tall letters take more room."""
        if surface.kind != "character" and not text.isascii():
            self._make_room_for_tall_letters(text, one_line)

    def rows_that_fit(self, rows: Sequence[Line]) -> int:
        # A tall row can do without the clear line of dots beneath it.
        room = self._height + (self._surface.kind != "character")
        return typeset.stacked(rows[: self.most_rows], self.face, room)

    def least_width(self, row: Line) -> int:
        """Room for the first letter, and for the first numbers once they have shrunk."""
        ends = [end for start, end in typeset.numbers(row[: 4 * _NEARBY]) if start < _NEARBY]
        surface = self._surface
        plain = surface.cell[1] * (min(self._floor / _STEP**2, 1) if surface.kind == "color" else 1)
        share = min(plain / self.face.height, 1)
        numbers = math.ceil(typeset.width(row[: max(ends, default=0)], self.face) * share)
        return max(numbers, typeset.width(row[:1], self.face))

    def write(
        self,
        rows: Sequence[Line],
        color: Color,
        across: int = 0,
        down: int = 0,
        *,
        mark: bool = True,
    ) -> None:
        """`across` and `down` are halves of the spare room. With no `mark`, numbers are cut too."""
        grain = self._surface.grain
        face, spare = self.face, self._height - sum(map(self.face.row_height, rows))
        y = offset(spare, down, grain[1])
        if spare < 0 and len(rows) == 1:
            face, rows, y = self._in_a_low_box(rows[0])
        elif spare < 0:
            y = self._overhang(face, rows, spare)
        for row in rows:
            own, shown = self._fitted(face, row, mark)
            # One that starts on the right stays there unless it is centred.
            halves = (2 - (across == 1)) if own.runs_backwards(shown) else across
            x = halves and offset(self._width - typeset.width(shown, own), halves, grain[0])
            self._surface.write(shown, x, y + face.baseline(row) - own.baseline(shown), own, color)
            y += face.row_height(row)

    def write_at(self, row: Line, x: int, color: Color) -> None:
        """One row that runs past the edges, as a marquee's does."""
        spare = self._height - self.face.row_height(row)
        self._surface.write(
            row, x, min(self._overhang(self.face, [row], spare), 0), self.face, color
        )

    def with_ellipsis(self, row: Line, *, more_follows: bool) -> Line:
        """A row that ends in a number is left to shrink, if that makes all of it fit."""
        if not more_follows:
            count = typeset.fitting(row, self.face, self._width)
            if count == len(row):
                return row
            has_number = any(end >= count for _, end in typeset.numbers(row[: count + _NEARBY]))
            if has_number and len(row) < count + _NEARBY and self._shrunk(self.face, row):
                return row
        return typeset.with_ellipsis(row, self.face, self._width)

    def marked(self, row: Line, face: Face) -> Line:
        """The whole letters that fit, with # in the place of a number that does not."""
        cut = typeset.whole(row, face, self._width)
        if not (number := typeset.number_at(row, cut)):
            return row[:cut]
        before = row[: number[0]]
        room = self._width - typeset.width(before, face) + face.clearance(NO_ROOM)
        return (*before, *NO_ROOM * (room // max(face.advance(NO_ROOM), 1)))

    def _fitted(self, face: Face, row: Line, mark: bool) -> tuple[Face, Line]:
        cut = typeset.whole(row, face, self._width)
        if cut == len(row) or not mark:
            return face, row[:cut]
        row = row[: cut + 4 * _NEARBY]
        for start, end in typeset.numbers(row):
            with_unit = next((at for at in range(end, len(row)) if row[at] == " "), len(row))
            if start <= cut < min(with_unit, end + 3):
                ends = [at for at in (len(row), with_unit) if at < end + _NEARBY]
                for at in ends + [end] * (cut < end):
                    if shrunk := self._shrunk(face, row[:at]):
                        return shrunk
        return face, self.marked(row, face)

    def _shrunk(self, face: Face, row: Line) -> tuple[Face, Line] | None:
        for smaller in self._smaller_than(face):
            shown = smaller.set_again(row)
            if typeset.whole(shown, smaller, self._width) == len(shown):
                return smaller, shown
        return None

    def _in_a_low_box(self, row: Line) -> tuple[Face, list[Line], int]:
        """A row that is too high gives up the clear dots around it, and then shrinks."""
        for face in chain([self.face], self._smaller_than(self.face)):
            shown = row if face is self.face else face.set_again(row)
            top, bottom = face.ink(shown)
            y = self._overhang(face, [shown], self._height - face.row_height(shown))
            if bottom - top <= self._height:
                return face, [shown], min(max(y, -top), self._height - bottom)
        top, bottom = face.ink(face.one_line("0"))  # Only marks may be lost.
        return face, [shown] * (bottom - top <= self._height), y

    def _overhang(self, face: Face, rows: Sequence[Line], spare: int) -> int:
        """Where rows start that are too high. They keep the part where the letters are."""
        is_tall = any(face.row_height(row) > face.height for row in rows)
        surface = self._surface
        if surface.kind == "mono" and surface.modern and face.height == surface.cell[1]:
            return spare // 2 if is_tall else max(spare, -2)  # Its clear dots are all on top.
        return (spare + is_tall) // 2

    @property
    def _floor(self) -> float:
        """The least scale that can be read."""
        in_color = self._surface.kind == "color"
        return min(_LEAST_IN_COLOR / self._surface.text_size, 1) if in_color else 1

    def _smaller_than(self, face: Face) -> Iterator[Face]:
        if self._surface.kind == "character":
            return
        for style in self._smaller_styles():
            smaller = self._surface.face(style)
            if smaller is not face and smaller.height <= face.height:
                yield (face := smaller)

    def _smaller_styles(self) -> Iterator[Style]:
        """In the same font for as long as that can be read, and then in the built-in ones."""
        font, scale, size = self._style
        line = self._surface.cell[1]
        scale = min(scale, self.face.height / line) if not size else scale
        while (scale := scale * _STEP) * (size / line if size else 1) > self._floor:
            yield Style(font, round(scale, 2), size)
        if not size and self._style.scale > self._floor:
            yield Style(font, self._floor)
        if self._surface.kind == "color":
            yield Style("sans", self._floor)
        else:
            yield from (Style(name) for name in ("sans", "5x8", NARROW))

    def _make_room_for_tall_letters(self, text: str, one_line: bool) -> None:
        """Take the largest face in which they push nothing out of the box."""
        room, scale = self._height + 1, self._style.scale
        for _ in range(_MOST_SHRINKS):
            face = self.face
            count = max(self._height // face.height, 1)
            rows = [face.one_line(text)] if one_line else face.lines(text, count)
            if self._surface.kind == "mono":
                fits = sum(map(face.row_height, rows)) <= max(room, len(rows) * face.height)
                if fits or not (smaller := face.smaller()):
                    break
                self.face = smaller
            elif typeset.has_tall_letters(rows[0]) and face.row_height(rows[0]) > room:
                scale = min(scale, face.height / self._surface.cell[1]) * 0.9
                self.face = self._surface.face(self._style._replace(scale=scale))
            else:
                break
