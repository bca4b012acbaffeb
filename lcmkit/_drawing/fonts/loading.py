"""From the names of fonts, and a size, to a face."""

from functools import partial
from typing import NamedTuple, TypeAlias

from lcmkit._drawing.checks import FONTS, MAX_SCALE, may_be_installed
from lcmkit._drawing.fonts import modern
from lcmkit._drawing.fonts.chain import Chain
from lcmkit._drawing.fonts.face import PixelFace
from lcmkit._drawing.fonts.files import open_font
from lcmkit._drawing.fonts.grid import GridFont, find_grid
from lcmkit._drawing.fonts.installed import FontFile, find_installed, is_bitmap
from lcmkit._drawing.fonts.kinds import (
    AnyPillowFont,
    BitmapFont,
    DotFont,
    Font,
    GivenFont,
    OutlineFont,
    source_sans,
)
from lcmkit._drawing.fonts.stamps import FONT_BYTES
from lcmkit._drawing.surface import NARROW
from lcmkit._errors import InputError
from lcmkit._loading.cache import cached
from lcmkit._text.font import HEIGHT, WIDTH

Name: TypeAlias = str | AnyPillowFont


class Look(NamedTuple):
    """Plain text on one kind of glass."""

    cell: tuple[int, int]
    em: float
    font: str
    smooth: bool = False


COLOR = Look((13, 28), 21, "sans", smooth=True)
MONO = Look((WIDTH + 1, HEIGHT), 7.25, "5x8")
MODERN = Look((WIDTH + 1, modern.LINE), 12, "sans")
GRAY = MODERN._replace(smooth=True)

_LEAST_MONO_SCALE = 1.5
"""TrueType cannot be read in a line of 8 dots, and is ragged in one of 12."""
_LEAST_MODERN_SCALE = 0.8
_MONO_SYSTEM_EMS = (14, 12, 0)
"""The least sizes for the system's fonts on mono glass, for as long as there is room for them."""
_WEIGHTS = {"sans": "Regular", "bold": "Semibold", "monospace": "Regular"}
_LARGEST_EM = 400


class _Lead(NamedTuple):
    """The first font, and the row that it makes."""

    font: Font
    height: int
    baseline: int
    em: int
    last_resort: str


def _load_face(
    names: tuple[Name, ...],
    scale: float,
    size: float | None,
    look: Look,
    language: str | None,
    system_fonts: bool,
    step: int,
) -> PixelFace:
    """The first font sets the height. `step` counts how often there was too little room."""
    if not 0 < scale <= MAX_SCALE:
        raise InputError(f"scale must be above 0 and at most {MAX_SCALE}, not {scale!r}.")
    smaller = partial(load_face, names, scale, size, look, language, system_fonts, step + 1)
    is_fixed, is_bold = "monospace" in names[:1], "bold" in names[:1]
    dots_high = min(size * scale, _LARGEST_EM) if size else None
    scale = dots_high / look.em if dots_high else scale
    names = _legible(names, scale, look)
    first, height, baseline, em, last = _lead(names[0], scale, dots_high, look)

    capitals = _capitals(first) or (baseline if first.height else round(em * 2 / 3))
    dots = first if isinstance(first, DotFont) else DotFont(max(round(capitals / (HEIGHT - 1)), 1))
    fonts = {"5x8": dots, names[0]: first}
    order = list(dict.fromkeys([*names, last]))
    for name in order:
        if name not in fonts:
            fonts[name] = _follower(name, em, height, look.smooth)

    least = 0 if look.smooth or em >= _MONO_SYSTEM_EMS[0] else _MONO_SYSTEM_EMS[step]
    is_cramped = step == len(_MONO_SYSTEM_EMS) - 1
    system_em = 0 if is_cramped else max(min(em, height * 7 // 8), least, 1)
    chain = Chain(
        [fonts[name] for name in order],
        [fonts[name] for name in order if name in FONTS],
        dots,
        system_em=system_em if system_fonts else None,
        smooth=look.smooth,
        bold=is_bold and look.smooth,
    )
    return PixelFace(
        chain,
        height,
        baseline,
        language=language,
        cell=max(round(em / look.em * look.cell[0]), 1) if is_fixed and last == "sans" else 0,
        smaller=smaller if system_fonts and least else None,
    )


load_face = cached(_load_face, lambda face: FONT_BYTES * face.fonts)


def _legible(names: tuple[Name, ...], scale: float, look: Look) -> tuple[Name, ...]:
    """On mono glass, small text is in dots that were drawn for it, and not in Source Sans."""
    if look.smooth or scale >= _LEAST_MONO_SCALE:
        return names or (look.font,)
    if "monospace" in names[:1]:
        names = ("5x8", *names)
    if look is MODERN and scale >= _LEAST_MODERN_SCALE:
        return (*names[:1], *(name for name in names[1:] if name not in _WEIGHTS)) or ("sans",)
    return tuple(name for name in names if name not in _WEIGHTS) or ("5x8",)


def _lead(name: Name, scale: float, dots_high: float | None, look: Look) -> _Lead:
    """`dots_high` is the size that was asked for in dots, if one was."""
    plain = "sans" if look.smooth else "5x8"
    font: Font
    if name == "5x8":
        zoom = max(int(dots_high / HEIGHT if dots_high else scale * (1 + (look is COLOR))), 1)
        return _Lead(DotFont(zoom), HEIGHT * zoom, (HEIGHT - 1) * zoom, HEIGHT * zoom, "5x8")
    if name == NARROW:
        return _Lead(modern.ModernFont("narrow"), HEIGHT, HEIGHT - 1, HEIGHT, "5x8")
    if look is MODERN and name in _WEIGHTS and scale < _LEAST_MONO_SCALE:
        font = modern.ModernFont("bold" if name == "bold" else "")
        return _Lead(font, modern.LINE, modern.BASELINE, modern.LINE, "5x8")
    if not isinstance(name, str):
        font = GivenFont(name, max(int(1 if dots_high else scale), 1), smooth=look.smooth)
    elif is_bitmap(file := _locate(name)):
        wanted = dots_high or round(look.cell[1] * scale) * (6 if look.smooth else 7) // 7
        font = BitmapFont(file, max(round(wanted), 1))
    elif name not in _WEIGHTS and (on_grid := _on_its_grid(file, scale, dots_high, look)):
        font = on_grid
    else:
        return _outline_lead(name, file, scale, dots_high, look)
    return _Lead(font, font.height, font.ascent, font.height * 7 // 8, plain)


def _on_its_grid(file: FontFile, scale: float, dots_high: float | None, look: Look) -> Font | None:
    if not (grid := find_grid(file)):
        return None
    if dots_high:
        zoom = round(dots_high / grid)
        return GridFont(file, grid, zoom) if zoom and abs(dots_high - zoom * grid) < 1 else None
    zoom = round(look.em * scale / grid) if look.smooth else int(scale)
    return GridFont(file, grid, max(zoom, 1))


def _outline_lead(
    name: str, file: FontFile, scale: float, dots_high: float | None, look: Look
) -> _Lead:
    if look is MONO and not dots_high:
        scale = max(scale, _LEAST_MONO_SCALE)
    height, em = max(round(look.cell[1] * scale), 1), max(round(look.em * scale), 1)
    font = OutlineFont(file, em, smooth=look.smooth, ligatures=name not in _WEIGHTS)
    if dots_high and font.has("H"):  # as Pillow would place it
        ascent, descent = open_font(file, em).getmetrics()
        return _Lead(font, max(ascent + descent, 1), ascent, em, "sans")
    return _Lead(font, height, (height + (_capitals(font) or round(em * 2 / 3))) // 2, em, "sans")


def _follower(name: Name, em: int, height: int, smooth: bool) -> Font:
    """A font that is asked for the letters that the first lacks."""
    if not isinstance(name, str):
        return GivenFont(name, 1, smooth=smooth)
    if is_bitmap(file := _locate(name)):
        return BitmapFont(file, min(em, height))
    if name not in _WEIGHTS and (grid := find_grid(file)) and grid <= height:
        return GridFont(file, grid, max(int(em / grid), 1))
    return OutlineFont(file, em, smooth=smooth, ligatures=name not in _WEIGHTS)


def _locate(name: str) -> FontFile:
    if name in _WEIGHTS:
        return source_sans(_WEIGHTS[name])
    return (may_be_installed(name) and find_installed(name)) or FontFile(name)


def _capitals(font: Font) -> int:
    """The height of a capital letter, or 0 in a font that has none, such as one of icons."""
    return max((-stamp.y for stamp in font.draw("H").stamps), default=0) if font.has("H") else 0
