"""Lines of letters: measuring, wrapping and shortening them."""

from collections.abc import Iterator, Sequence
from itertools import dropwhile

from lcmkit._drawing.surface import Face, Line
from lcmkit._loading.cache import LETTER_BYTES, cached
from lcmkit._text import shaping

MAX_LINES = 100
MAX_LETTERS = 2000
"""In one line: more than any glass holds, even wrapped."""
SPACE, ELLIPSIS = " ", "…"


def lines(text: str, count: int = MAX_LINES) -> tuple[Line, ...]:
    """The first lines of a text. An empty text has one."""
    return _remembered(text, count)


def _shaped(text: str, count: int) -> tuple[Line, ...]:
    return tuple(map(tuple, shaping.lines(text, count, MAX_LETTERS))) or ((),)


def weight_of_lines(rows: Sequence[Line]) -> int:
    return LETTER_BYTES * sum(map(len, rows))


_remembered = cached(_shaped, weight_of_lines)


def one_line(text: str) -> Line:
    return joined(lines(text))


def joined(rows: Sequence[Line]) -> Line:
    """With spaces in place of the line ends."""
    first, *others = rows
    return (*first, *(letter for line in others for letter in (SPACE, *line)))[:MAX_LETTERS]


def width(line: Line, face: Face) -> int:
    return sum(map(face.advance, line))


def fitting(line: Line, face: Face, room: int) -> int:
    """How many of the first letters fit."""
    for count, letter in enumerate(line):
        room -= face.advance(letter)
        if room < 0:
            return count
    return len(line)


def wrapped(line: Line, face: Face, room: int) -> Iterator[Line]:
    """Break between words, and inside one only if it is longer than a row."""
    while (end := max(fitting(line, face, room), 1)) < len(line):
        end = next((at for at in range(end, 0, -1) if _may_end_before(line[at])), end)
        yield _trimmed(line[:end])
        while end < len(line) and line[end] == SPACE:
            end += 1
        line = line[end:]
        if not line:
            return
    yield line


def wrapped_within(line: Line, face: Face, room: int, count: int) -> list[Line]:
    """Up to `count` rows. The last has all that is left, whether it fits or not."""
    rows: list[Line] = []
    while len(rows) < count - 1 and width(_trimmed(line), face) > room:
        rows.append(next(wrapped(line, face, room)))
        line = tuple(dropwhile(lambda letter: letter == SPACE, line[len(rows[-1]) :]))
    return [*rows, line]


def with_ellipsis(line: Line, face: Face, room: int) -> Line:
    """As much as fits before an ellipsis. Where that is nothing, letters say more than dots."""
    count = fitting(line, face, room - face.advance(ELLIPSIS))
    return (*_trimmed(line[:count]), ELLIPSIS) if count or not line else line


def stacked(rows: Sequence[Line], face: Face, room: int) -> int:
    """How many of the first rows fit one under another. The first always counts."""
    for count, row in enumerate(rows):
        room -= face.row_height(row)
        if room < 0:
            return max(count, 1)
    return len(rows)


def has_tall_letters(row: Line) -> bool:
    """Whether any may need more than the height of European letters."""
    return any(getattr(letter, "reach", None) for letter in row)


def _may_end_before(letter: shaping.Letter) -> bool:
    return letter == SPACE or getattr(letter, "may_start_row", False)


def _trimmed(line: Line) -> Line:
    while line and line[-1] == SPACE:
        line = line[:-1]
    return line
