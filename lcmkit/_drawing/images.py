"""Where a Picture's frames come from: a copy of a Pillow image, or a file's bytes."""

import hashlib
import io
import math
import os
from dataclasses import dataclass, field
from functools import cached_property
from typing import IO, TypeAlias

from PIL import Image

from lcmkit._drawing.frames import Pixels
from lcmkit._drawing.image_files import plain_errors
from lcmkit._drawing.image_forms import as_viewed, reduction
from lcmkit._drawing.image_memory import check_memory, decoding_bytes
from lcmkit._drawing.image_player import ANIMATED, Player
from lcmkit._errors import InputError

MAX_FILE_BYTES = 128_000_000
_LARGEST_FRAME = 320 * 480
_LARGE = 16_000_000
"""Pixels. An image with more is scaled down at once, to spare the memory of a copy."""


class Snapshot:
    """A Pillow image as it was when it was given."""

    duration = 0.0

    def __init__(self, image: Image.Image) -> None:
        area = image.width * image.height
        self.pixels: Pixels | None = None
        """Of an image that may be a whole frame as it stands. Then these are the only copy."""
        if area <= _LARGEST_FRAME and image.mode in ("1", "RGB") and not image.info:
            self.pixels = Pixels(image.mode, image.size, image.tobytes())
        elif area > _LARGE and reduction(image.size) > 1:
            self._image = image
            self._image = self._viewed
        else:
            self._image = image.copy()

    @cached_property
    def _image(self) -> Image.Image:
        assert self.pixels is not None
        return Image.frombytes(*self.pixels)

    def frame(self, time: float) -> tuple[Image.Image, float]:
        return self._viewed, math.inf

    @cached_property
    def _viewed(self) -> Image.Image:
        with plain_errors("The image"):
            return as_viewed(self._image)

    @cached_property
    def _digest(self) -> tuple[object, ...]:
        image = self._viewed
        return image.mode, image.size, hashlib.sha256(image.tobytes()).digest()

    def __eq__(self, other: object) -> bool:
        return self is other or (isinstance(other, Snapshot) and self._digest == other._digest)

    def __hash__(self) -> int:
        return hash(self._digest)

    def __repr__(self) -> str:
        return f"<{self._image.mode} image, {self._image.width}x{self._image.height}>"


@dataclass(frozen=True)
class Encoded:
    """A file's bytes. They are decoded when first needed."""

    data: bytes = field(repr=False)
    name: str = field(compare=False)
    pixels = None

    @property
    def duration(self) -> float:
        return self.player.ends[-1] if self.player.ends else 0.0

    def frame(self, time: float) -> tuple[Image.Image, float]:
        """What shows at that time, and for how much longer."""
        with plain_errors(self.name):
            return self.player.frame(time)

    @cached_property
    def player(self) -> Player:
        with plain_errors(self.name):
            return Player(self.data, self.name)


Source: TypeAlias = Snapshot | Encoded


def open_source(source: object) -> Source:
    if isinstance(source, Image.Image):
        return _from_image(source)
    if isinstance(source, bytes | bytearray | memoryview):
        encoded = Encoded(_read(io.BytesIO(source), "The data"), "The data")
    elif isinstance(source, str | os.PathLike) and "\0" not in os.fsdecode(source):
        name = f"{os.fspath(source)!r:.200}"
        try:
            with open(source, "rb") as file:
                encoded = Encoded(_read(file, name), name)
        except OSError as error:
            raise InputError(f"Cannot read {name}: {error.strerror}. Check the path.") from error
    else:
        raise InputError(
            f"A picture is a path, a file's bytes or a Pillow image, not {source!r:.60}."
        )
    encoded.frame(0)
    return encoded


def _from_image(image: Image.Image) -> Source:
    """This runs inside `show`, so an image that is still undecoded is left that way."""
    if not image.width or not image.height:
        raise InputError("The image has no pixels. Give a picture of at least 1x1.")
    with plain_errors("The image"):
        file = getattr(image, "fp", None)
        if file and image.format in (*ANIMATED, "JPEG", "MPO", "BMP") and image.tell() == 0:
            position = file.tell()
            file.seek(0)
            data = _read(file, "The image")
            file.seek(position)
            return Encoded(data, "The image")
        if file and getattr(image, "tile", None):
            check_memory("The image", image.size, decoding_bytes(image, image.size))
        try:
            return Snapshot(image)
        except (AssertionError, AttributeError) as error:
            raise InputError("The image's file is closed. Show it inside its `with`.") from error


def _read(file: IO[bytes], name: str) -> bytes:
    data = file.read(MAX_FILE_BYTES + 1)
    if len(data) > MAX_FILE_BYTES:
        raise InputError(f"{name} is over {MAX_FILE_BYTES // 10**6} MB. Give a smaller picture.")
    return data
