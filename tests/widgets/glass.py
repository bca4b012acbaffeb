"""Renders widgets, and turns frames into text that a reader can check."""

import os
from functools import cache
from inspect import cleandoc

import font_source_sans_pro
import numpy as np
from PIL import Image, ImageDraw, ImageFont

from lcmkit._drawing import Box, Layer, LayerError
from lcmkit._drawing.cells import CellRenderer
from lcmkit._drawing.colors import PALETTE
from lcmkit._drawing.pixels import ColorRenderer, MonoRenderer
from lcmkit._text.font import bitmap
from lcmkit._text.glyph import Dots
from lcmkit._text.roms import load_rom
from lcmkit.widgets._content import as_screen

NOON = 1_700_049_600
"""2023-11-15 12:00:00 UTC."""
FONTS = os.path.join(os.path.dirname(font_source_sans_pro.__file__), "files")

_ALPHABET = "".join(map(chr, range(0x20, 0x7F))) + "…°éüЖЗИЙЛПФЦЧШЩЮЯДБГвгдежзийклмнптя"
_SHAPES = {
    **{bytes(8 - n) + b"\x1f" * n: block for n, block in enumerate("▁▂▃▄▅▆▇█", 1)},
    **{bytes([0x1F << 5 - n & 0x1F]) * 8: block for n, block in enumerate("▎▍▋▊", 1)},
    b"\x1f" * 3 + bytes(5): "▀",
    b"\x1f" * 4 + bytes(4): "▀",
    b"\x1f" * 3 + bytes(2) + b"\x1f" * 3: "=",
    b"\0\0\0\x0e\x0e\x0e\0\0": "•",
}


class Glass:
    """One renderer, to which frames are given one after another."""

    def __init__(self, renderer, size):
        self.renderer, self.box = renderer, Box(0, 0, *size)

    def frame(self, content, at=0.0):
        layers = [Layer(as_screen(content), self.box)]
        try:
            frame, self.due = self.renderer.render(layers, at, NOON + at)
        except LayerError as failure:
            raise failure.error from None
        return np.asarray(frame) if isinstance(frame, Image.Image) else frame


class Cells(Glass):
    def __init__(self, columns=20, rows=4, *, rom="0A", slots=8, unsendable=()):
        size = (columns, rows)
        super().__init__(CellRenderer(size, rom, frozenset(unsendable), slots), size)
        self._chars = {code: c.replace("ﾟ", "°") for code, c in load_rom(rom).characters.items()}

    def read(self, content, at=0.0):
        return self.text(self.frame(content, at))

    def text(self, frame):
        return [
            "".join(_name(c.rows) if isinstance(c, Dots) else self._chars[c] for c in row)
            for row in frame
        ]


class Mono(Glass):
    def __init__(self, width=120, height=32, theme=None, **options):
        super().__init__(MonoRenderer((width, height), theme, **options), (width, height))

    def art(self, content, at=0.0):
        return ["".join(".#"[int(dot)] for dot in row) for row in self.frame(content, at)]

    def read(self, content, at=0.0):
        """Cell by cell. One that holds no letter is ▒."""
        frame = self.frame(content, at)
        rows = np.packbits(frame.reshape(len(frame), -1, 6)[:, :, :5], axis=2)[:, :, 0] >> 3
        return [
            "".join(_letters().get(cell.tobytes(), "▒") for cell in rows[top : top + 8].T)
            for top in range(0, len(frame), 8)
        ]


class Color(Glass):
    def __init__(self, width=240, height=320, theme=None, **options):
        super().__init__(ColorRenderer((width, height), theme, **options), (width, height))

    def art(self, content, at=0.0, *, across=4, down=4):
        """A sample of the pixels, each as the nearest of the theme's colours."""
        marks = {".": "background", ":": "surface", "-": "track", "#": "accent", "T": "text"}
        colors = np.array([PALETTE[name] for name in marks.values()])
        pixels = self.frame(content, at)[down // 2 :: down, across // 2 :: across].astype(int)
        nearest = np.abs(pixels[:, :, None] - colors).sum(axis=3).argmin(axis=2)
        return ["".join(list(marks)[index] for index in row) for row in nearest]

    def shows(self, content, *texts, at=0.0):
        """Whether the frame is just these (x, y, text), as Pillow sets them in lines 28 high."""
        return np.array_equal(self.frame(content, at), typeset(self.box[2:], texts))


def typeset(size, texts, *, font="Regular", color="text", background="background"):
    path = os.path.join(FONTS, f"SourceSansPro-{font}.ttf")
    face = ImageFont.truetype(path, 21, layout_engine=ImageFont.Layout.BASIC)
    baseline = (28 - face.getbbox("H", anchor="ls")[1]) // 2
    image = Image.new("RGB", size, PALETTE[background])
    for x, y, text in texts:
        for letter, kerning in zip(text, _kerning(path, text), strict=True):
            ImageDraw.Draw(image).text((x, y + baseline), letter, PALETTE[color], face, "ls")
            x += round(face.getlength(letter)) + kerning
    return np.asarray(image)


def _kerning(path, text):
    """What the font's pairs add after each letter, in whole pixels. A base install adds nothing."""
    try:
        import uharfbuzz as hb
    except ImportError:
        return [0] * len(text)
    font = hb.Font(hb.Face(hb.Blob.from_file_path(path)))

    def advances(kern):
        buffer = hb.Buffer()
        buffer.add_str(text)
        buffer.guess_segment_properties()
        hb.shape(font, buffer, {"kern": kern, "liga": False})
        return np.array([position.x_advance for position in buffer.glyph_positions or []])

    return [round(units * 21 / font.face.upem) for units in advances(True) - advances(False)]


def screen(text):
    """Rows written one under another, between bars if they have spaces at their ends."""
    return [row.removeprefix("|").removesuffix("|") for row in cleandoc(text).splitlines()]


def glyphs(frame):
    return {cell.rows for row in frame for cell in row if isinstance(cell, Dots)}


def ink(frame):
    """Left, top, right and bottom of what is not background."""
    return Image.fromarray(frame).getbbox()


@cache
def _letters():
    return {bitmap(char): char for char in reversed(_ALPHABET)}


def _name(rows):
    return _SHAPES.get(rows) or _letters().get(rows, "▒")
