"""The fonts on this machine. Its folders are read once, when a font is first wanted."""

import os
import re
import struct
import sys
from collections.abc import Iterator
from functools import cache, lru_cache
from typing import NamedTuple

BITMAP_ENDINGS = (".bdf", ".pcf", ".pcf.gz", ".otb")
OUTLINE_ENDINGS = (".ttf", ".otf", ".ttc", ".otc")
_PLAIN_STYLES = ("regular", "book", "roman", "medium", "normal")
BITMAP_SIZES = range(4, 73)
"""A font of bitmaps opens only at a size that it has, and Pillow cannot say which those are."""
_EMOJI_SIZE = 109
_EMPTY_TABLE = 200  # bytes, enough for a placeholder


class FontFile(NamedTuple):
    path: str
    face: int = 0
    """Which font of a collection."""


@lru_cache(maxsize=1024)
def is_bitmap(file: FontFile) -> bool:
    """By its ending, or if it is a TrueType file with dots in it and no outlines."""
    if file.path.lower().endswith(BITMAP_ENDINGS):
        return True
    try:
        with open(file.path, "rb") as source:
            count = int.from_bytes(source.read(12)[4:6])
            tables = dict(struct.iter_unpack(">4s8xI", source.read(16 * count)))
    except (OSError, struct.error):
        return False
    has_outlines = any(tables.get(tag, 0) > _EMPTY_TABLE for tag in (b"glyf", b"CFF ", b"CFF2"))
    return not has_outlines and (b"EBDT" in tables or b"bdat" in tables)


def folders() -> tuple[str, ...]:
    if (chosen := os.environ.get("LCMKIT_FONT_PATH")) is not None:
        return tuple(filter(None, chosen.split(os.pathsep)))
    if sys.platform == "win32":
        usual = [r"%LOCALAPPDATA%\Microsoft\Windows\Fonts", r"%WINDIR%\Fonts"]
    elif sys.platform == "darwin":
        usual = ["~/Library/Fonts", "/Library/Fonts", "/System/Library/Fonts"]
    else:
        usual = ["~/.local/share/fonts", "~/.fonts", "/usr/local/share/fonts", "/usr/share/fonts"]
    return tuple(os.path.expanduser(os.path.expandvars(folder)) for folder in usual)


@cache
def font_paths(within: tuple[str, ...]) -> tuple[str, ...]:
    paths = (
        os.path.join(folder, name)
        for top in within
        for folder, names in sorted(_walk(top))
        for name in sorted(names)
        if name.lower().endswith(OUTLINE_ENDINGS + BITMAP_ENDINGS)
    )
    return tuple(filter(os.path.isfile, paths))


def _walk(top: str) -> Iterator[tuple[str, list[str]]]:
    """Links are followed, but each folder is read once, since a link may lead back up."""
    seen = set()
    for folder, inner, names in os.walk(top, followlinks=True):
        if (real := os.path.realpath(folder)) in seen:
            inner.clear()
        else:
            seen.add(real)
            inner.sort()
            yield folder, names


def file_key(path: str) -> str:
    """`notosansthaibold` for NotoSansThai-Bold.ttf."""
    return _key(os.path.basename(path).partition(".")[0])


def installed_names() -> list[str]:
    return list(_by_name(folders()))


def find_installed(name: str) -> FontFile | None:
    """By its family, with or without a style, or by the name of its file without the ending."""
    return _find(name, folders())


@lru_cache(maxsize=256)
def _find(name: str, within: tuple[str, ...]) -> FontFile | None:
    wanted = _key(name)
    for path in font_paths(within):  # This spares opening every file.
        if file_key(path) in (wanted, wanted + "regular"):
            return FontFile(path)
    return next((font for known, font in _by_name(within).items() if _key(known) == wanted), None)


@cache
def _by_name(within: tuple[str, ...]) -> dict[str, FontFile]:
    fonts: dict[str, FontFile] = {}
    families: dict[str, FontFile] = {}
    for path in font_paths(within):
        # X11 has hundreds of packed files, one for each size and encoding of a family.
        count = 64 if path.lower().endswith((".ttc", ".otc")) else int(not path.endswith(".gz"))
        for font in (FontFile(path, face) for face in range(count)):
            if not (names := _names(font)):
                break
            family, style = names
            fonts.setdefault(family if style.lower() in _PLAIN_STYLES else " ".join(names), font)
            fonts.setdefault(" ".join(names), font)
            families.setdefault(family, font)
            if style.lower() == "regular":
                fonts[family] = fonts[" ".join(names)]
    return families | fonts


def _names(font: FontFile) -> tuple[str, str] | None:
    from PIL.ImageFont import FreeTypeFont

    for size in BITMAP_SIZES if is_bitmap(font) else [_EMOJI_SIZE]:
        try:
            family, style = FreeTypeFont(font.path, size, font.face).getname()
        except OSError:
            continue
        return (family, style or "Regular") if family else None
    return None


def _key(name: str) -> str:
    return re.sub(r"[\s_-]", "", name).lower()
