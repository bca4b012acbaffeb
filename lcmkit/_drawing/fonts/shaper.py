"""HarfBuzz: what a font has, which glyphs a run of text becomes, and how they look."""

import io
from collections.abc import Callable, Sequence
from functools import cache
from itertools import accumulate, groupby
from typing import Any

import uharfbuzz as hb
from PIL import Image, ImageChops, ImageFilter

from lcmkit._drawing.fonts.installed import FontFile
from lcmkit._drawing.fonts.stamps import Placed, Shape, Stamp, cached_glyphs
from lcmkit._text.clusters import bare, is_complex
from lcmkit._text.direction import mirrored

_UNIT = 64
"""HarfBuzz counts in whole numbers, so it is given this many to a dot."""
_THRESHOLD = 110


@cache
def _unscaled(font: FontFile) -> Any:
    """The file is mapped, not read. One that HarfBuzz cannot make out has no glyphs."""
    try:
        return hb.Font(hb.Face(hb.Blob.from_file_path(font.path), font.face))
    except (hb.HarfBuzzError, UnicodeError):
        return hb.Font(hb.Face(b""))


def can_shape(font: FontFile) -> bool:
    return bool(_unscaled(font).face.glyph_count)


def covers(font: FontFile, text: str) -> bool:
    return all(map(_unscaled(font).get_nominal_glyph, map(ord, text)))


def has_color(font: FontFile) -> bool:
    face = _unscaled(font).face
    return bool(face.has_color_png or face.has_color_layers or face.has_color_paint)


class Shaper:
    """One font at one size.

    HarfBuzz does no hinting, so a plain letter is drawn by `hinted`, and only kerned here.
    """

    def __init__(
        self,
        font: FontFile,
        em: int,
        hinted: Callable[[str], Shape] | None,
        *,
        smooth: bool,
        ligatures: bool,
    ) -> None:
        self._font = hb.Font(_unscaled(font).face)
        self._font.scale = (em * _UNIT, em * _UNIT)
        self._hinted, self._smooth, self._in_color = hinted, smooth, has_color(font)
        self._features = {} if ligatures else {"liga": False}
        self._glyph = cached_glyphs(self._draw)

    def shape(self, run: Sequence[str], backwards: bool, language: str) -> list[Shape | None]:
        """A shape for each cluster, or None for one that has merged with the one before it."""
        buffer = hb.Buffer()
        buffer.add_codepoints([ord(char) for cluster in run for char in cluster])
        buffer.direction, buffer.language = "rtl" if backwards else "ltr", language
        buffer.flags = hb.BufferFlags.REMOVE_DEFAULT_IGNORABLES
        buffer.guess_segment_properties()
        hb.shape(self._font, buffer, self._features)
        owners = [at for at, cluster in enumerate(run) for _ in cluster]
        glyphs = zip(buffer.glyph_infos, buffer.glyph_positions, strict=True)
        shapes: list[Shape | None] = [None] * len(run)
        pen = 0
        for at, group in groupby(glyphs, lambda glyph: owners[glyph[0].cluster]):
            placed = [(info.codepoint, position) for info, position in group]
            letter = mirrored(bare(run[at])) if backwards else bare(run[at])
            shapes[at] = self._plain(letter, placed)
            if shapes[at] is None:
                shapes[at] = self._joined(placed, pen)
                pen += sum(position.x_advance for _, position in placed)
        return shapes

    def _plain(self, letter: str, placed: list[tuple[int, Any]]) -> Shape | None:
        if not self._hinted or len(placed) > 1 or len(letter) > 1 or is_complex(letter):
            return None
        [(glyph, position)] = placed
        if glyph != self._font.get_nominal_glyph(ord(letter)):
            return None
        stamps, advance = self._hinted(letter)
        if shift := round(position.x_offset / _UNIT):
            stamps = tuple(Stamp(image, x + shift, y) for image, x, y in stamps)
        kerning = position.x_advance - self._font.get_glyph_h_advance(glyph)
        return Shape(stamps, advance + round(kerning / _UNIT))

    def _joined(self, placed: list[tuple[int, Any]], pen: int) -> Shape:
        """Places are rounded, and not advances, so that errors do not add up along a word."""
        pens = list(accumulate((position.x_advance for _, position in placed), initial=pen))
        start, stamps = round(pen / _UNIT), []
        for (glyph, position), x in zip(placed, pens, strict=False):
            for stamp in self._glyph(glyph).stamps:
                across = round((x + position.x_offset) / _UNIT) - start
                up = round(position.y_offset / _UNIT)
                stamps.append(Stamp(stamp.image, stamp.x + across, stamp.y - up))
        return Shape(tuple(stamps), round(pens[-1] / _UNIT) - start)

    def _draw(self, glyph: int) -> Shape:
        if not (drawn := self._from_png(glyph) or self._from_outline(glyph)):
            return Shape((), 0)
        image, x, y = drawn
        if not self._smooth:
            image = _line_art(image) if self._in_color else _two_tones(image)
        return Shape((Stamp(image, x, y),), 0)

    def _from_png(self, glyph: int) -> Placed | None:
        if not (self._in_color and (png := self._font.get_glyph_color_png(glyph).data)):
            return None
        left, top, width, height = (round(n / _UNIT) for n in self._font.get_glyph_extents(glyph))
        image = Image.open(io.BytesIO(png), formats=["PNG"]).convert("RGBA")
        size = (max(width, 1), max(-height, 1))
        return image.resize(size, Image.Resampling.LANCZOS), left, -top

    def _from_outline(self, glyph: int) -> Placed | None:
        raster = hb.RasterPaint() if self._in_color else hb.RasterDraw()
        raster.scale_factor = (_UNIT, _UNIT)
        if self._in_color:
            if not (extents := self._font.get_glyph_extents(glyph)) or not extents.width:
                return None
            raster.set_glyph_extents(extents)
            raster.paint_glyph(self._font, glyph)
        else:
            raster.draw_glyph(self._font, glyph)
        drawn = raster.render()
        if not (drawn and drawn.extents.width and drawn.extents.height):
            return None
        left, bottom, width, height, stride = drawn.extents
        mode, packing = ("RGBA", "BGRa") if self._in_color else ("L", "L")
        image = Image.frombytes(mode, (width, height), drawn.buffer, "raw", packing, stride, -1)
        return image, left, -bottom - height


def _two_tones(mask: Image.Image) -> Image.Image:
    """A mark that is thinner than a dot must not vanish, so the darkest part sets the level."""
    least = max(_THRESHOLD * max(mask.tobytes()) // 255, 1)
    return mask.point([0] * least + [255] * (256 - least))


def _line_art(picture: Image.Image) -> Image.Image:
    """An emoji for mono glass: its outline and its dark parts."""
    body = _two_tones(picture.getchannel("A"))
    framed = body.crop((-1, -1, body.width + 1, body.height + 1))
    inside = framed.filter(ImageFilter.MinFilter(3)).crop((1, 1, body.width + 1, body.height + 1))
    light = picture.convert("L").point(lambda level: 255 * (level > 150))
    return ImageChops.subtract(body, ImageChops.darker(inside, light))
