"""From the names of fonts, and a scale, to a face."""

from functools import partial

from lcmkit._drawing.checks import FONTS, MAX_SCALE, may_be_installed
from lcmkit._drawing.fonts.chain import Chain
from lcmkit._drawing.fonts.face import PixelFace
from lcmkit._drawing.fonts.installed import FontFile, find_installed, is_bitmap
from lcmkit._drawing.fonts.kinds import (
    BitmapFont,
    DotFont,
    Font,
    OutlineFont,
    source_sans,
)
from lcmkit._drawing.fonts.stamps import FONT_BYTES
from lcmkit._errors import InputError
from lcmkit._loading.cache import cached
from lcmkit._text.font import HEIGHT, WIDTH

COLOR_CELL = (13, 28)
MONO_CELL = (WIDTH + 1, HEIGHT)
_COLOR_EM = 21
_MONO_EM = 7.25
_LEAST_MONO_SCALE = 1.5
"""TrueType cannot be read in a line of 8 dots."""
_MONO_SYSTEM_EMS = (14, 12, 0)
"""The least sizes for the system's fonts on mono glass, for as long as there is room for them."""
_WEIGHTS = {"sans": "Regular", "bold": "Semibold", "monospace": "Regular"}


def _load_face(
    names: tuple[str, ...],
    scale: float,
    in_color: bool,
    language: str | None,
    system_fonts: bool,
    step: int,
) -> PixelFace:
    """The first font sets the height. `step` counts how often there was too little room."""
    if not 0 < scale <= MAX_SCALE:
        raise InputError(f"scale must be above 0 and at most {MAX_SCALE}, not {scale!r}.")
    smaller = partial(load_face, names, scale, in_color, language, system_fonts, step + 1)
    is_fixed, is_bold = "monospace" in names[:1], "bold" in names[:1]
    if not in_color and scale < _LEAST_MONO_SCALE:
        names = tuple(name for name in names if name not in _WEIGHTS)
        names = ("5x8", *names) if is_fixed else names
    names = names or ("sans" if in_color else "5x8",)
    files = {name: _locate(name) for name in names if name != "5x8"}
    is_outline = names[0] != "5x8" and not is_bitmap(files[names[0]])
    if is_outline and not in_color:
        scale = max(scale, _LEAST_MONO_SCALE)
    (width, line), em = (COLOR_CELL, _COLOR_EM) if in_color else (MONO_CELL, _MONO_EM)
    height, em = max(round(line * scale), 1), max(round(em * scale), 1)

    fonts: dict[str, Font] = {}
    if names[0] == "5x8":
        zoom = max(int(scale * 2 if in_color else scale), 1)
        height = em = HEIGHT * zoom
        baseline, capitals, last = height - zoom, height - zoom, "5x8"
    elif is_outline:
        first = fonts[names[0]] = _load(names[0], files[names[0]], em, height, in_color)
        capitals, last = _capitals(first) or round(em * 2 / 3), "sans"
        baseline = (height + capitals) // 2
    else:
        first = fonts[names[0]] = BitmapFont(files[names[0]], height * (6 if in_color else 7) // 7)
        height, baseline, em = first.height, first.ascent, first.height * 7 // 8
        capitals, last = _capitals(first) or baseline, "sans" if in_color else "5x8"
    dots = DotFont(max(round(capitals / (HEIGHT - 1)), 1))
    for name in (*names, last):
        if name == "5x8":
            fonts[name] = dots
        elif name not in fonts:
            fonts[name] = _load(name, files.get(name) or _locate(name), em, height, in_color)

    least = 0 if in_color or em >= _MONO_SYSTEM_EMS[0] else _MONO_SYSTEM_EMS[step]
    is_cramped = step == len(_MONO_SYSTEM_EMS) - 1
    system_em = 0 if is_cramped else max(min(em, height * 7 // 8), least, 1)
    chain = Chain(
        list(fonts.values()),
        [font for name, font in fonts.items() if name in FONTS],
        dots,
        system_em=system_em if system_fonts else None,
        smooth=in_color,
        bold=is_bold and in_color,
    )
    cell = max(round(width * scale), 1) if is_fixed and is_outline else 0
    has_smaller = system_fonts and least
    return PixelFace(
        chain,
        height,
        baseline,
        language=language,
        cell=cell,
        smaller=smaller if has_smaller else None,
    )


load_face = cached(_load_face, lambda face: FONT_BYTES * face.fonts)


def _locate(name: str) -> FontFile:
    if name in _WEIGHTS:
        return source_sans(_WEIGHTS[name])
    return (may_be_installed(name) and find_installed(name)) or FontFile(name)


def _load(name: str, file: FontFile, em: int, height: int, smooth: bool) -> Font:
    if is_bitmap(file):
        return BitmapFont(file, min(em, height))
    return OutlineFont(file, em, smooth=smooth, ligatures=name not in _WEIGHTS)


def _capitals(font: Font) -> int:
    """The height of a capital letter, or 0 in a font that has none, such as one of icons."""
    return max((-stamp.y for stamp in font.draw("H").stamps), default=0) if font.has("H") else 0
