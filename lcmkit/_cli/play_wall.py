"""Several emulators in one terminal, each as large as still lets all of them be seen."""

from collections.abc import Iterator, Mapping
from functools import cache

from rich.console import Console, ConsoleOptions
from rich.segment import Segment
from rich.style import Style

from lcmkit._cli.play_packing import extent, pack
from lcmkit._drawing import Box
from lcmkit.emulator import Emulator

_TFT_WIDTHS = (162, 122, 98, 82, 70, 60, 50, 44, 38, 32, 28, 24, 20, 17, 14)
_CAPTION = Style(dim=True)

Lines = list[list[Segment]]


class Wall:
    def __init__(self, emulators: Mapping[str, Emulator]) -> None:
        self._emulators = emulators
        self._layout = cache(self._lay_out)

    def __rich_console__(self, console: Console, options: ConsoleOptions) -> Iterator[Segment]:
        boxes = self._layout(console, options.max_width, options.size.height - 1)
        rows: Lines = [[] for _ in range(extent(boxes)[1])]
        for box, name in sorted(zip(boxes, self._emulators, strict=True)):
            for y, line in enumerate(self._draw(console, name, box.width), box.y):
                rows[y] += [Segment(" " * (box.x - Segment.get_line_length(rows[y]))), *line]
        for row in rows:
            yield from (*row, Segment.line())

    def _lay_out(self, console: Console, width: int, height: int) -> list[Box]:
        """The first that fits, or else the lowest. Dots go from half blocks to braille last."""

        @cache
        def size(name: str, room: int) -> tuple[int, int]:
            lines = self._draw(console, name, min(room, width))
            return Segment.get_line_length(lines[-1]), len(lines)

        def sizes(fine: bool, tft: int) -> Iterator[tuple[int, int]]:
            for name, emulator in self._emulators.items():
                least, most = emulator.__rich_measure__(console, console.options)
                yield size(
                    name, min(tft, most) if emulator._view.shrinks else most if fine else least
                )

        tried = []
        for fine in (True, False):
            for tft in _TFT_WIDTHS:
                tried.append(pack(sizes(fine, tft), width, (1, 0)))
                if extent(tried[-1])[1] <= height:
                    return tried[-1]
        return min(tried, key=lambda boxes: extent(boxes)[1])

    def _draw(self, console: Console, name: str, width: int) -> Lines:
        options = console.options.update_width(width)
        glass = console.render_lines(self._emulators[name], options, pad=False)
        caption = Segment.adjust_line_length([Segment(f" {name}", _CAPTION)], width, pad=False)
        return [caption, *glass]
