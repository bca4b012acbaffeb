"""The built-in icons: 5x8 dots, the text that stands in for them, and an outline for the TFT."""

import math
from typing import NamedTuple

from lcmkit._drawing.surface import Point, Polyline
from lcmkit._text.font import bitmap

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


def _cloud(top: float) -> Polyline:
    bumps = [*arc(5, top + 7.5, 3, 180, 360), *arc(9.8, top + 4.6, 4, -85, 70)]
    return _shape([*bumps, *arc(15, top + 7.3, 3.2, -10, 180)])


def _spokes(inner: float, outer: float, count: int, thickness: float = 1.8) -> list[Polyline]:
    angles = (360 * at / count for at in range(count))
    return [Polyline([arc(10, 10, r, a)[0] for r in (inner, outer)], thickness) for a in angles]


def _box(left: float, top: float, right: float, bottom: float) -> Polyline:
    return _line(left, top, right, top, right, bottom, left, bottom, left, top, thickness=1.6)


def _in_font(char: str) -> str:
    """The dots of a character that the 5x8 font has too."""
    return " ".join(f"{row:05b}".translate({48: ".", 49: "#"}) for row in bitmap(char) or b"")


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
    "sun": Art(_in_font("☀"), "*", [_line(10, 10, thickness=8.4), *_spokes(6.8, 8.8, 8)]),
    "moon": Art(
        _in_font("☾"), "C", [_shape([*arc(10, 10, 7, 100, 350), *arc(14, 6, 5.9, 298, 152)])]
    ),
    "cloud": Art(_in_font("☁"), "o", [_cloud(4)]),
    "rain": Art(
        _in_font("🌧"),
        "/",
        [_cloud(1), *(_line(x, 15, x - 1.3, 18.5, thickness=1.8) for x in (6, 10.5, 15))],
    ),
    "snow": Art(
        _in_font("❄"),
        "*",
        [
            *_spokes(0, 8.6, 6, 1.6),
            *(
                Polyline(
                    [arc(10, 10, r, a + turn)[0] for r, turn in ((7.4, -19), (4.8, 0), (7.4, 19))],
                    1.3,
                )
                for a in range(0, 360, 60)
            ),
        ],
    ),
    "storm": Art(
        _in_font("⚡"),
        "!",
        [_cloud(0.5), _line(11, 12, 8.3, 15.6, 12, 15.6, 9.5, 19, thickness=1.8)],
    ),
    "fog": Art(
        _in_font("🌫"),
        "=",
        [_line(x, y, x + 13, y, thickness=2) for x, y in ((5, 4), (2, 8), (5, 12), (2, 16))],
    ),
    "wind": Art(
        _in_font("💨"),
        "w",
        [
            Polyline([(2, 7), *arc(9.5, 4.6, 2.4, 180, -70)], 1.8),
            Polyline([(2, 10.6), *arc(15.6, 7.8, 2.8, 180, -50)], 1.8),
            Polyline([(2, 14), *arc(12, 16.3, 2.3, 0, 250)], 1.8),
        ],
    ),
    "cpu": Art(
        ".#.#. ##### #...# #.#.# #...# ##### .#.#.",
        "C",
        [
            _box(4.5, 4.5, 15.5, 15.5),
            _solid(8.5, 8.5, 11.5, 8.5, 11.5, 11.5, 8.5, 11.5),
            *(_line(a, b, a, b + 2.5, thickness=1.5) for a in (7.7, 12.3) for b in (1.5, 16)),
            *(_line(b, a, b + 2.5, a, thickness=1.5) for a in (7.7, 12.3) for b in (1.5, 16)),
        ],
    ),
    "memory": Art(
        "..... ##### #.#.# #.#.# ##### #.#.#",
        "M",
        [
            _box(1.5, 5, 18.5, 13.5),
            *(_line(x, 8.5, x, 10, thickness=2.6) for x in (5.7, 10, 14.3)),
            *(_line(x, 14, x, 16.3, thickness=1.5) for x in (4, 8, 12, 16)),
        ],
    ),
    "disk": Art(
        ".###. #...# .###. #...# ##### #...# .###.",
        "D",
        [
            _box(2, 10, 18, 16.5),
            _line(2, 10, 5, 3.5, 15, 3.5, 18, 10, thickness=1.6),
            _line(14.5, 13.2),
        ],
    ),
    "network": Art(
        ".###. .###. ..#.. .###. .#.#. ##.## ##.##",
        "N",
        [
            *(
                _solid(x, y, x + 4, y, x + 4, y + 3, x, y + 3)
                for x, y in ((8, 2.5), (2.5, 14.5), (13.5, 14.5))
            ),
            _line(4.5, 14, 4.5, 10, 15.5, 10, 15.5, 14, thickness=1.6),
            _line(10, 6, 10, 10, thickness=1.6),
        ],
    ),
}
