"""A list of fonts at one size, as widgets measure and write with it."""

import threading
from collections.abc import Callable, Iterator
from functools import lru_cache

from lcmkit._drawing import typeset
from lcmkit._drawing.fonts.chain import Chain
from lcmkit._drawing.fonts.setting import set_line
from lcmkit._drawing.fonts.stamps import LEAST_REMEMBERED, Cluster, Shape, Stamp, left_to_right
from lcmkit._drawing.surface import Line
from lcmkit._text.clusters import clusters
from lcmkit._text.shaping import Letter, line_starts

_SHORT = 100
"""Clusters. Many lines of up to this length are remembered, and only a few longer ones."""
_LARGE = 64
_DOTS_IN_A_LINE = 8_000_000
"""A line holds a picture of each distinct cluster, so one of very large text has fewer of them."""
_TALLEST = 3
"""Lines. No real text needs more, but marks can be piled up without end."""


class PixelFace:
    def __init__(
        self,
        chain: Chain,
        height: int,
        baseline: int,
        *,
        language: str | None,
        cell: int,
        smaller: Callable[[], "PixelFace"] | None,
    ) -> None:
        self.height = height
        self._chain, self._baseline, self._language, self._cell = chain, baseline, language, cell
        self._smaller = smaller
        self._lock = threading.Lock()  # Displays share faces, and each has a thread of its own.
        short, long = (256, 16) if height < _LARGE else (12, 4)
        self._short, self._long = (lru_cache(size)(self._set_anew) for size in (short, long))

    def lines(self, text: str, count: int = typeset.MAX_LINES) -> tuple[Line, ...]:
        return tuple(map(self._set, _split(text, count)))

    def one_line(self, text: str) -> Line:
        return self._set(tuple(typeset.joined(_split(text, typeset.MAX_LINES))))

    def advance(self, letter: Letter) -> int:
        return (letter if type(letter) is Cluster else self._alone(letter, 0)).advance

    def runs_backwards(self, row: Line) -> bool:
        return bool(row and getattr(row[0], "base", 0))

    def row_height(self, row: Line) -> int:
        return self._extent(row)[1]

    def smaller(self) -> "PixelFace | None":
        return self._smaller() if self._smaller else None

    def stamps(self, row: Line, start: int, stop: int) -> Iterator[Stamp]:
        """Those between two places along the row, measured from its top left."""
        base, baseline = int(self.runs_backwards(row)), self._extent(row)[0]
        shaped = [each if type(each) is Cluster else self._alone(each, base) for each in row]
        pen, overhang = 0, 2 * self.height
        for cluster in left_to_right(shaped):
            if pen > stop + overhang:
                return
            if pen + cluster.advance > start - overhang:
                for image, x, y in cluster.stamps:
                    yield Stamp(image, pen + x, baseline + y)
            pen += cluster.advance

    def _extent(self, row: Line) -> tuple[int, int]:
        """The baseline and the height. Tall letters move the first, or add to the second."""
        reaches = [reach for letter in row if (reach := getattr(letter, "reach", None))]
        if not reaches:
            return self._baseline, self.height
        most = _TALLEST * self.height
        above = min(max(self._baseline * 3 // 4, *(-top for top, _ in reaches)), most)
        below = min(
            max((self.height - self._baseline) * 2 // 3, *(low for _, low in reaches)), most
        )
        if above + below > self.height:
            return above, above + below + 1  # with a clear line of dots before the next row
        return min(max(self._baseline, above), self.height - below), self.height

    def _set(self, line: tuple[Letter, ...]) -> tuple[Cluster, ...]:
        return (self._short if len(line) <= _SHORT else self._long)(line)

    def _set_anew(self, line: tuple[Letter, ...]) -> tuple[Cluster, ...]:
        most = max(_DOTS_IN_A_LINE // self.height**2, LEAST_REMEMBERED)
        if len(line) > most and len(distinct := list(dict.fromkeys(line))) > most:
            line = line[: line.index(distinct[most])]
        with self._lock:
            return set_line(line, self._chain, self._language, self._cell)

    def _alone(self, letter: Letter, base: int) -> Cluster:
        """A letter that is added to a row, such as an ellipsis, runs the way that the row does."""
        [cluster] = self._set((letter,))
        return Cluster(cluster, Shape(cluster.stamps, cluster.advance), base, base)


def _split(text: str, count: int) -> tuple[tuple[Letter, ...], ...]:
    return (_remembered if len(text) <= typeset.MAX_LETTERS else _split_anew)(text, count)


def _split_anew(text: str, count: int) -> tuple[tuple[Letter, ...], ...]:
    starts = line_starts(text, count, typeset.MAX_LETTERS)
    return tuple(tuple(clusters(line, typeset.MAX_LETTERS)) for line in starts) or ((),)


_remembered = lru_cache(maxsize=256)(_split_anew)
