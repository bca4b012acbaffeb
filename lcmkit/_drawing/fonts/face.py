"""A list of fonts at one size, as widgets measure and write with it."""

import threading
from collections.abc import Callable, Iterator

from lcmkit._drawing import typeset
from lcmkit._drawing.fonts.chain import Chain
from lcmkit._drawing.fonts.setting import set_line
from lcmkit._drawing.fonts.stamps import (
    Cluster,
    Placed,
    Shape,
    left_to_right,
    picture_of,
    weight_of,
)
from lcmkit._drawing.surface import Line
from lcmkit._loading.cache import LETTER_BYTES, cached
from lcmkit._text.clusters import clusters
from lcmkit._text.shaping import Letter, line_starts

_DOTS_IN_A_LINE, _LEAST_DISTINCT = 8_000_000, 128
"""Each distinct cluster is drawn to be measured, so a line of very large text has fewer of them."""
_CLUSTER_BYTES = 4 * LETTER_BYTES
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
        self.height, self.fonts = height, len(chain.fonts)
        self._chain, self._baseline, self._language, self._cell = chain, baseline, language, cell
        self._smaller = smaller
        self._lock = threading.Lock()  # Displays share faces, and each has a thread of its own.
        self._set = cached(self._set_anew, _weight_of_line)

    def lines(self, text: str, count: int = typeset.MAX_LINES) -> tuple[Line, ...]:
        return tuple(map(self._set, _split(text, count)))

    def one_line(self, text: str) -> Line:
        return self._set(tuple(typeset.joined(_split(text, typeset.MAX_LINES))))

    def set_again(self, row: Line) -> Line:
        return self._set(tuple(part for letter in row for part in typeset.source_of(letter)))

    def advance(self, letter: Letter) -> int:
        return (letter if type(letter) is Cluster else self._alone(letter, 0)).advance

    def clearance(self, letter: Letter) -> int:
        cluster = letter if type(letter) is Cluster else self._alone(letter, 0)
        if cluster.level or cluster.base:
            return 0
        right = max((x + image.width for image, x, _ in cluster.stamps), default=0)
        return max(cluster.advance - right, 0)

    def baseline(self, row: Line) -> int:
        return self._extent(row)[0]

    def ink(self, row: Line) -> tuple[int, int]:
        stamps = [stamp for letter in row for stamp in getattr(letter, "stamps", ())]
        top = min((y for _, _, y in stamps), default=0)
        bottom = max((y + image.height for image, _, y in stamps), default=0)
        return self.baseline(row) + top, self.baseline(row) + bottom

    def runs_backwards(self, row: Line) -> bool:
        return bool(row and getattr(row[0], "base", 0))

    def row_height(self, row: Line) -> int:
        return self._extent(row)[1]

    def smaller(self) -> "PixelFace | None":
        return self._smaller() if self._smaller else None

    def stamps(self, row: Line, start: int, stop: int) -> Iterator[Placed]:
        """Those between two places along the row, measured from its top left."""
        base, baseline = int(self.runs_backwards(row)), self._extent(row)[0]
        shaped = [each if type(each) is Cluster else self._alone(each, base) for each in row]
        pen, overhang = 0, 2 * self.height
        for cluster in left_to_right(shaped):
            if pen > stop + overhang:
                return
            if pen + cluster.advance > start - overhang:
                for stamp in cluster.stamps:
                    yield picture_of(stamp), pen + stamp.x, baseline + stamp.y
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

    def _set_anew(self, line: tuple[Letter, ...]) -> tuple[Cluster, ...]:
        most = max(_DOTS_IN_A_LINE // self.height**2, _LEAST_DISTINCT)
        if len(line) > most and len(distinct := list(dict.fromkeys(line))) > most:
            line = line[: line.index(distinct[most])]
        with self._lock:
            return set_line(line, self._chain, self._language, self._cell)

    def _alone(self, letter: Letter, base: int) -> Cluster:
        """A letter that is added to a row, such as an ellipsis, runs the way that the row does."""
        [cluster] = self._set((letter,))
        return Cluster(cluster, Shape(cluster.stamps, cluster.advance), base, base)


def _weight_of_line(line: tuple[Cluster, ...]) -> int:
    stamps = [stamp for cluster in line for stamp in cluster.stamps]
    return _CLUSTER_BYTES * len(line) + LETTER_BYTES * len(stamps) + weight_of(stamps)


def _split_anew(text: str, count: int) -> tuple[tuple[Letter, ...], ...]:
    starts = line_starts(text, count, typeset.MAX_LETTERS)
    return tuple(tuple(clusters(line, typeset.MAX_LETTERS)) for line in starts) or ((),)


_split = cached(_split_anew, typeset.weight_of_lines)
