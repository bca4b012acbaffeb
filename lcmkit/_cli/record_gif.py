"""Write a GIF frame by frame. Pillow's own `save` would hold them all in memory."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO

from PIL import GifImagePlugin, Image, ImageChops

from lcmkit._errors import unwritable

_CLEAR = 255
_KEEP_PREVIOUS = 1
_TRAILER = b";"


class GifWriter:
    """Stores only the pixels that changed, and a frame that stands still only once."""

    def __init__(self, file: IO[bytes], milliseconds: int) -> None:
        self._file = file
        self._milliseconds = milliseconds
        self._last: Image.Image | None = None
        self._patch: tuple[Image.Image, tuple[int, int]] | None = None
        self._count = 0  # a patch waits until its length is known

    def add(self, frame: Image.Image | None) -> None:
        """None repeats the last frame."""
        if frame and (patch := self._difference(frame)):
            self.flush()
            self._patch, self._last = patch, frame.copy()
        self._count += 1

    def flush(self) -> None:
        if self._patch:
            pieces = GifImagePlugin.getdata(
                *self._patch,
                duration=self._count * self._milliseconds,
                disposal=_KEEP_PREVIOUS,
                transparency=_CLEAR,
                include_color_table=True,
            )
            self._file.writelines(pieces)
        self._patch, self._count = None, 0

    def _difference(self, frame: Image.Image) -> tuple[Image.Image, tuple[int, int]] | None:
        if self._last is None:
            patch = _quantized(frame)
            self._file.writelines(GifImagePlugin.getheader(patch.copy(), info={"loop": 0})[0])
            return patch, (0, 0)
        difference = ImageChops.difference(frame, self._last)
        if not (box := difference.getbbox()):
            return None
        red, green, blue = difference.crop(box).split()
        same = ImageChops.lighter(ImageChops.lighter(red, green), blue).point([255] + [0] * 255)
        patch = _quantized(frame.crop(box))
        patch.paste(_CLEAR, mask=same)
        return patch, box[:2]


@contextmanager
def open_gif(path: Path, milliseconds: int) -> Iterator[GifWriter]:
    """An older file of that name is replaced only by a whole recording."""
    partial = path.with_name(f"{path.name}.part")
    try:
        file = partial.open("wb")
        try:
            with file:
                writer = GifWriter(file, milliseconds)
                yield writer
                writer.flush()
                file.write(_TRAILER)
            partial.replace(path)
        finally:
            partial.unlink(missing_ok=True)
    except OSError as error:
        raise unwritable(path, error) from error


def _quantized(image: Image.Image) -> Image.Image:
    """With a full palette, whose last entry is free."""
    patch = image.quantize(_CLEAR)
    patch.putpalette(bytes(patch.getpalette() or ()).ljust(3 * 256, b"\0"))
    return patch
