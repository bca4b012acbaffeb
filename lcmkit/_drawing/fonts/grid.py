"""Outline fonts that are drawn in square dots, and are right only at multiples of one size."""

from functools import lru_cache
from itertools import pairwise

from PIL import Image, ImageChops, ImageFont

from lcmkit._drawing.fonts.files import open_font
from lcmkit._drawing.fonts.installed import FontFile
from lcmkit._drawing.fonts.kinds import OutlineFont, render, zoomed
from lcmkit._drawing.fonts.stamps import Shape

_SAMPLES = "0M2aegS"
_MEASURING_EM = 640
_FINEST_GRID, _COARSEST_GRID = 32, 4  # dots to the em
_TOLERANCE = 1.6  # pixels, at the measuring size
_LEAST_SPANS = 4
_PIXELS_IN_A_DOT = 8


class GridFont(OutlineFont):
    """Each dot is read from the middle of a large drawing, so no hinting can move it."""

    def __init__(self, file: FontFile, grid: float, zoom: int) -> None:
        super().__init__(file, round(grid * zoom), smooth=False)
        self._size, self._zoom = round(grid * _PIXELS_IN_A_DOT), zoom
        ascent, descent = (round(n / _PIXELS_IN_A_DOT) * zoom for n in self._font.getmetrics())
        self.ascent, self.height = ascent, max(ascent + descent, 1)

    def _draw(self, text: str) -> Shape:
        mask, left, top, advance = render(self._font, text, "L")
        mask = mask.point(lambda level: 255 * (level > 127))
        if not (ink := mask.getbbox()):
            return Shape((), _in_dots(advance) * self._zoom)
        size = max(_in_dots(ink[2] - ink[0]), 1), max(_in_dots(ink[3] - ink[1]), 1)
        dots = mask.crop(ink).resize(size, Image.Resampling.NEAREST)
        x, y = _in_dots(left + ink[0]), _in_dots(top + ink[1])
        return zoomed(dots, x, y, _in_dots(advance), self._zoom)


def _in_dots(pixels: float) -> int:
    """A half is rounded one way, give or take a pixel, as some fonts sit half a dot off."""
    return int((pixels + 2) // _PIXELS_IN_A_DOT)


@lru_cache(maxsize=256)
def find_grid(file: FontFile) -> float | None:
    """The dots to the em, if all the edges of some letters lie on a grid."""
    try:
        font = open_font(file, _MEASURING_EM)
    except OSError:
        return None
    letters = []
    for letter in _SAMPLES:
        letters += _edges(font, letter)
        if any(len(edges) > 2 * _FINEST_GRID for edges in letters):  # a curve or a slope
            return None
    gaps = [b - a for edges in letters for a, b in pairwise(edges) if b - a > 2 * _TOLERANCE]
    spans = [edge - edges[0] for edges in letters for edge in edges[1:]]
    if len({*spans}) < _LEAST_SPANS or len({*map(tuple, letters)}) < 3 or not gaps:
        return None
    unit = float(min(gaps))
    for span in sorted(spans):  # Each longer span gives the unit more closely.
        if count := round(span / unit):
            unit = span / count
    grid = _MEASURING_EM / unit
    is_regular = all(abs(span - round(span / unit) * unit) <= _TOLERANCE for span in spans)
    if not (is_regular and _COARSEST_GRID <= round(grid) <= _FINEST_GRID):
        return None
    return round(grid) if abs(grid - round(grid)) < 0.08 else grid


def _edges(font: ImageFont.FreeTypeFont, letter: str) -> list[list[int]]:
    """Where its picture changes, down and across."""
    mask = render(font, letter, "L")[0].point([0] * 128 + [255] * 128)
    dots = mask.crop((-1, -1, mask.width + 1, mask.height + 1))
    across = ImageChops.difference(dots, ImageChops.offset(dots, 1, 0)).getprojection()[0]
    down = ImageChops.difference(dots, ImageChops.offset(dots, 0, 1)).getprojection()[1]
    return [[at for at, changes in enumerate(line) if changes] for line in (down, across)]
