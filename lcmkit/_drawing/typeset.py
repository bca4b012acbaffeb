"""Lines of letters: measuring, wrapping and shortening them."""

import re
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from itertools import dropwhile

from lcmkit._drawing.surface import Face, Line
from lcmkit._loading.cache import LETTER_BYTES, cached
from lcmkit._text import shaping
from lcmkit._text.shaping import Letter

MAX_LINES = 100
MAX_LETTERS = 2000
"""In one line: more than any glass holds, even wrapped."""
SPACE, ELLIPSIS = " ", "…"
_OBJECT = "\ufffc"
_NUMBER = (
    r"[-+−]?[$€£¥]?[.,]?0+(?:(?:[-.,:/'’٫٬]| (?=000(?!0)))0+)*"  # 1,250.5 12:30 2024-01-31 10 000
    r"(?:[eE][-+−]?0+|[kKMGT](?![a-z]{2})|[mµμ](?=[AVWΩsglLm]))?"
)
_LONGEST_NUMBER = 64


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


def whole(line: Line, face: Face, room: int) -> int:
    """As `fitting`, but the clear dots beside the last letter may fall outside."""
    count = fitting(line, face, room)
    if count < len(line) and line[count] != SPACE:
        return count + (width(line[: count + 1], face) - face.clearance(line[count]) <= room)
    return count


def source_of(letter: Letter) -> Sequence[Letter]:
    return getattr(letter, "source", (letter,))


def numbers(line: Line) -> list[tuple[int, int]]:
    """Where each number starts and ends, with its sign, its separators and a prefix such as k."""
    return [match.span() for match in re.finditer(_NUMBER, "".join(map(_initial, line)))]


def number_at(line: Line, cut: int) -> tuple[int, int] | None:
    """The number that a cut before that letter would split."""
    return next(
        (span for span in numbers(line[: cut + _LONGEST_NUMBER]) if span[0] < cut < span[1]), None
    )


def wrapped(line: Line, face: Face, room: int) -> Iterator[Line]:
    """Break between words, or inside one that is longer than a row, but never in a number."""
    starts: list[int] | None = None
    first = 0
    while (end := first + max(fitting(line[first:], face, room), 1)) < len(line):
        if starts is None:
            starts = _row_starts(line)
        end = _past_spaces(line, end)
        if end < len(line):
            end = _last_break(line, starts, first, end)
        yield _trimmed(line[first:end])
        if (first := _past_spaces(line, end)) == len(line):
            return
    yield line[first:]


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
    if number := number_at(line, count):
        count = number[0]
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


def _initial(letter: Letter) -> str:
    """A fraction or an exponent counts as a digit."""
    if not isinstance(letter, str):
        return _OBJECT
    return "0" if letter[0].isnumeric() and not letter[0].isalpha() else letter[0]


def _row_starts(line: Line) -> list[int]:
    from lcmkit._text.breaks import row_starts

    sources = (source_of(letter) for letter in line)
    starts = row_starts(["".join(x if isinstance(x, str) else "a" for x in xs) for xs in sources])
    inside = {at for start, end in numbers(line) for at in range(start + 1, end)}
    return [at for at in starts if at not in inside]


def _last_break(line: Line, starts: list[int], first: int, end: int) -> int:
    if (index := bisect_right(starts, end)) and starts[index - 1] > first:
        return starts[index - 1]
    if number := number_at(line[first:], end - first):
        return first + (number[0] or number[1])
    return end


def _past_spaces(line: Line, at: int) -> int:
    while at < len(line) and source_of(line[at])[0] == SPACE:
        at += 1
    return at


def _trimmed(line: Line) -> Line:
    while line and line[-1] == SPACE:
        line = line[:-1]
    return line
