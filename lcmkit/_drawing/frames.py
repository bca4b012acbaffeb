"""What rendering hands to a panel. A frame is never changed once it is made."""

from typing import TYPE_CHECKING, NamedTuple, TypeAlias

from lcmkit._text.glyph import Dots

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray
    from PIL.Image import Image


CellFrame: TypeAlias = tuple[bytes | tuple[int | Dots, ...], ...]
"""Rows of ROM codes, as bytes unless they have glyphs. Each distinct `Dots.rows` has a slot."""

MonoFrame: TypeAlias = "Image"
"""In mode "1", or "L" with 16 levels. White is a set dot: dark on an LCD, and lit on an OLED."""

ColorFrame: TypeAlias = "NDArray[np.uint8]"
"""Height by width by RGB."""


class Pixels(NamedTuple):
    """A Pillow image as `Image.frombytes` takes it."""

    mode: str
    size: tuple[int, int]
    data: bytes
