"""Opening a font's file, with the flaws that fonts in the wild have."""

import io
import os
import re
from functools import lru_cache

from PIL import ImageFont

from lcmkit._drawing.fonts.installed import FontFile
from lcmkit._drawing.fonts.stamps import FONT_BYTES
from lcmkit._errors import InputError
from lcmkit._loading.cache import cached

_LARGE_FILE = 2 << 20
_BDF_HEADER = 20_000  # bytes


def open_font(file: FontFile, size: int) -> ImageFont.FreeTypeFont:
    """FreeType maps the file again for each size, so only two of a large one stay open."""
    return (_open_large if _length(file) > _LARGE_FILE else _open_small)(file, size)[0]


def unloadable(file: FontFile, error: OSError) -> InputError:
    return InputError(
        f"Cannot load the font {file.path!r:.200} ({error}). "
        "Give a whole .ttf, .otf, .bdf, .pcf or .otb file."
    )


@lru_cache(maxsize=8)
def bdf_codes(path: str) -> frozenset[int]:
    """FreeType may draw a BDF font's first letter for a missing one, so the file is asked."""
    with open(path, "rb") as file:
        return frozenset(map(int, re.findall(rb"(?m)^ENCODING +(\d{1,7})", file.read())))


@lru_cache(maxsize=1024)
def _length(file: FontFile) -> int:
    return os.path.getsize(file.path)


def _open_anew(file: FontFile, size: int) -> tuple[ImageFont.FreeTypeFont, int]:
    """The font, and the bytes that it holds."""
    source = _completed_bdf(file.path) if file.path.lower().endswith(".bdf") else None
    # The basic engine is the one that every Pillow has, so text is the same everywhere.
    engine = ImageFont.Layout.BASIC
    font = ImageFont.FreeTypeFont(source or file.path, size, file.face, layout_engine=engine)
    return font, FONT_BYTES + _length(file)


_open_large = lru_cache(maxsize=2)(_open_anew)
_open_small = cached(_open_anew, lambda opened: opened[1])


def _completed_bdf(path: str) -> io.BytesIO | None:
    """With the properties that only FreeType asks for, if it lacks any."""
    with open(path, "rb") as file:
        header = file.read(_BDF_HEADER)
        size = re.search(rb"(?m)^SIZE +(\d+)", header)
        chars = re.search(rb"(?m)^CHARS ", header)
        if not (size and chars):
            return None
        top = header[: chars.start()]
        needed = {
            b"PIXEL_SIZE": size[1],
            b"CHARSET_REGISTRY": b'"ISO10646"',
            b"CHARSET_ENCODING": b'"1"',
        }
        if not (missing := [b"%s %s" % pair for pair in needed.items() if pair[0] not in top]):
            return None
        block = re.search(rb"(?s)STARTPROPERTIES[^\n]*\n(.*)ENDPROPERTIES\s*", top)
        lines = [*filter(None, block[1].splitlines() if block else []), *missing]
        properties = b"\n".join([b"STARTPROPERTIES %d" % len(lines), *lines, b"ENDPROPERTIES\n"])
        top = (top.replace(block[0], b"") if block else top) + properties
        return io.BytesIO(top + header[chars.start() :] + file.read())
