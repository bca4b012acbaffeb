"""The frames of an animated GIF, laid over each other as browsers do it.

Pillow decodes each one. Its own layering leaves a frame behind, or paints the background colour,
where a browser clears it.
"""

import io
import struct
from collections.abc import Iterator
from typing import NamedTuple

from PIL import Image

_EXTENSION, _IMAGE, _TRAILER = b"!,;"
_CONTROL = 0xF9
_HAS_PALETTE = 0x80
_CLEAR, _RESTORE = 2, (3, 4)  # Some encoders write 4 for 3.


class Part(NamedTuple):
    """One frame as it is stored: a rectangle to lay over those before it."""

    box: tuple[int, int, int, int]
    control: bytes
    """Flags, two bytes of delay, and the transparent index."""
    span: slice
    """Where the file has its flags, palette and pixels."""

    @property
    def size(self) -> tuple[int, int]:
        left, top, right, bottom = self.box
        return right - left, bottom - top

    @property
    def disposal(self) -> int:
        return self.control[0] >> 2 & 7

    @property
    def milliseconds(self) -> int:
        return 10 * int.from_bytes(self.control[1:3], "little")


def parts(data: bytes) -> Iterator[Part]:
    at, control = _header_length(data), bytes(4)
    while at < len(data) and data[at] != _TRAILER:
        if data[at] == _EXTENSION:
            if data[at + 1] == _CONTROL:
                control = data[at + 3 : at + 7]
            at = _past_blocks(data, at + 2)
        elif data[at] == _IMAGE:
            x, y, width, height, flags = struct.unpack_from("<4HB", data, at + 1)
            end = _past_blocks(data, at + 11 + _palette_length(flags))
            yield Part((x, y, x + width, y + height), control, slice(at + 9, end))
            at, control = end, bytes(4)
        else:
            at += 1


class Gif:
    def __init__(self, data: bytes, size: tuple[int, int], frames: list[Part]) -> None:
        self._data, self._size, self._parts = data, size, frames
        self._rewind()

    def frame(self, index: int) -> tuple[Image.Image, float]:
        """The picture, which the next call draws on, and its length in milliseconds."""
        if index < self._index:
            self._rewind()
        while self._index < index:
            self._advance()
        return self._screen, self._parts[index].milliseconds

    def _rewind(self) -> None:
        self._index, self._screen = -1, Image.new("RGBA", self._size)
        self._beneath: Image.Image | None = None

    def _advance(self) -> None:
        if self._beneath:
            self._screen.paste(self._beneath, self._parts[self._index].box)
        self._index += 1
        part, self._beneath = self._parts[self._index], None
        if not all(part.size):
            return
        if part.disposal == _CLEAR:
            self._beneath = Image.new("RGBA", part.size)
        elif part.disposal in _RESTORE:
            self._beneath = self._screen.crop(part.box)
        image = Image.open(io.BytesIO(self._alone(part)), formats=["GIF"]).convert("RGBA")
        self._screen.paste(image, part.box, image)

    def _alone(self, part: Part) -> bytes:
        """A file of just this part."""
        size = struct.pack("<HH", *part.size)
        header = b"GIF89a" + size + self._data[10 : _header_length(self._data)]
        control = b"!\xf9\4" + bytes([part.control[0] & 1]) + part.control[1:] + b"\0"
        return header + control + b",\0\0\0\0" + size + self._data[part.span]


def _header_length(data: bytes) -> int:
    return 13 + _palette_length(data[10])


def _palette_length(flags: int) -> int:
    return 6 << (flags & 7) if flags & _HAS_PALETTE else 0


def _past_blocks(data: bytes, at: int) -> int:
    while at < len(data) and data[at]:
        at += data[at] + 1
    return at + 1
