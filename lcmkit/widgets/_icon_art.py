"""The built-in icons: 5x8 dots, the text that stands in for them, and an outline for the TFT."""

import math
from typing import NamedTuple

from lcmkit._drawing.surface import Point, Polyline

GRID = 20
"""Outlines are drawn on a square of this size."""


class Art(NamedTuple):
    dots: str
    fallback: str
    outline: list[Polyline]


def arc(x: float, y: float, radius: float, start: float = 0, end: float = 360) -> list[Point]:
    """Clockwise, in degrees from the top."""
    angles = (math.radians(start + (end - start) * step / 20) for step in range(21))
    return [(x + radius * math.sin(angle), y - radius * math.cos(angle)) for angle in angles]


def _line(*numbers: float, thickness: float = 2.2) -> Polyline:
    return Polyline(list(zip(numbers[::2], numbers[1::2], strict=True)), thickness)


def _solid(*numbers: float) -> Polyline:
    return _shape(list(_line(*numbers).points))


def _shape(points: list[Point]) -> Polyline:
    return Polyline([*points, points[0]], 1.6, filled=True)


ICONS = {
    "play": Art(".#... .##.. .###. .#### .###. .##.. .#...", ">", [_solid(5, 3, 17, 10, 5, 17)]),
    "pause": Art(
        "..... ##.## ##.## ##.## ##.## ##.##",
        '"',
        [_line(6, 4, 6, 16, thickness=4), _line(14, 4, 14, 16, thickness=4)],
    ),
    "stop": Art("..... ##### ##### ##### ##### #####", "#", [_solid(4, 4, 16, 4, 16, 16, 4, 16)]),
    "next": Art(
        "..... #...# ##..# ###.# ##..# #...#",
        ">",
        [_solid(4, 4, 12, 10, 4, 16), _line(16, 4, 16, 16)],
    ),
    "previous": Art(
        "..... #...# #..## #.### #..## #...#",
        "<",
        [_solid(16, 4, 8, 10, 16, 16), _line(4, 4, 4, 16)],
    ),
    "up": Art(
        "..#.. .###. #.#.# ..#.. ..#.. ..#.. ..#..",
        "^",
        [_line(10, 17, 10, 3), _line(4, 9, 10, 3, 16, 9)],
    ),
    "down": Art(
        "..#.. ..#.. ..#.. ..#.. #.#.# .###. ..#..",
        "v",
        [_line(10, 3, 10, 17), _line(4, 11, 10, 17, 16, 11)],
    ),
    "check": Art("..... ....# ...## #.##. ###.. .#...", "v", [_line(3, 11, 8, 16, 17, 5)]),
    "cross": Art(
        "..... ##.## .###. ..#.. .###. ##.##", "x", [_line(4, 4, 16, 16), _line(16, 4, 4, 16)]
    ),
    "warning": Art(
        ".###. .###. .###. ..#.. ..... .###. .###.",
        "!",
        [_line(10, 2, 19, 18, 1, 18, 10, 2, thickness=1.8), _line(10, 8, 10, 12), _line(10, 15)],
    ),
    "heart": Art(
        "..... .#.#. ##### ##### .###. ..#..",
        "*",
        [_shape([*arc(6.2, 7.2, 3.8, -135, 70), *arc(13.8, 7.2, 3.8, -70, 135), (10, 17)])],
    ),
    "bell": Art(
        "..#.. .###. .###. .###. ##### ..... ..#..",
        "!",
        [
            _shape([*arc(10, 7, 4.5, -90, 90), (14.5, 12), (16.5, 14), (3.5, 14), (5.5, 12)]),
            _line(9, 17.5, 11, 17.5),
        ],
    ),
    "note": Art(
        "..#.. ..##. ..#.# ..#.. ###.. ###.. ###..",
        "d",
        [_line(10, 14, 10, 3, 16, 5), _line(7.3, 14.5, thickness=7.6)],
    ),
    "lock": Art(
        ".###. #...# #...# ##### ##.## ##.## #####",
        "L",
        [
            _solid(4, 10, 16, 10, 16, 17, 4, 17),
            Polyline([(6, 10), *arc(10, 6.5, 4, -90, 90), (14, 10)], 2),
        ],
    ),
    "battery": Art(
        ".###. ##.## #...# ##### ##### ##### #####",
        "B",
        [
            _line(1, 5, 16, 5, 16, 15, 1, 15, 1, 5, thickness=1.6),
            _solid(4, 8, 10, 8, 10, 12, 4, 12),
            _line(18.8, 8.5, 18.8, 11.5, thickness=1.6),
        ],
    ),
    "thermometer": Art(
        "..#.. .#.#. .#.#. .###. .###. ##### ##### .###.",
        "T",
        [
            Polyline([(7.6, 12), *arc(10, 4, 2.4, -90, 90), (12.4, 12)], 1.6),
            _line(10, 8, 10, 14, thickness=4),
            _line(10, 14.8, thickness=8.6),
        ],
    ),
    "drop": Art(
        "..#.. ..#.. .###. .###. ##### ##### .###.",
        "%",
        [_shape([(10, 2.5), *arc(10, 12.5, 5, 60, 300)])],
    ),
    "wifi": Art(
        "..... .###. #...# ..#.. .#.#. ..... ..#..",
        "W",
        [
            Polyline(arc(10, 16, 12, -45, 45), 2.2),
            Polyline(arc(10, 16, 7, -45, 45), 2.2),
            _line(10, 15, thickness=4),
        ],
    ),
}
