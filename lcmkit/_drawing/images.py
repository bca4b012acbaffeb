"""Where a Picture's frames come from: a copy of a Pillow image, or a file's bytes."""

import hashlib
import io
import math
import os
import struct
import threading
import warnings
from bisect import bisect_right
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property
from typing import IO, TypeAlias

from PIL import Image, UnidentifiedImageError

from lcmkit._drawing.canvas import ROUNDING
from lcmkit._drawing.image_forms import WORKING_SIZE, as_viewed
from lcmkit._errors import InputError

MAX_PIXELS = 64_000_000
MAX_ANIMATION_PIXELS = 250_000_000
MAX_FRAMES = 10_000
MAX_FILE_BYTES = 128_000_000
_FORMATS = ("PNG", "JPEG", "BMP", "GIF", "WEBP", "TIFF", "ICO", "PPM", "XBM")
_ANIMATED = ("GIF", "WEBP", "PNG")
_DECODING_ERRORS = (OSError, ValueError, SyntaxError, EOFError, IndexError, TypeError, struct.error)
_WARNINGS_LOCK = threading.Lock()


class Snapshot:
    """A Pillow image as it was when it was given."""

    duration = 0.0

    def __init__(self, image: Image.Image) -> None:
        self._image = image.copy()

    def frame(self, time: float) -> tuple[Image.Image, float]:
        return self._viewed, math.inf

    @cached_property
    def _viewed(self) -> Image.Image:
        with _plain_errors("The image"):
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

    @property
    def duration(self) -> float:
        return self.player.ends[-1] if self.player.ends else 0.0

    def frame(self, time: float) -> tuple[Image.Image, float]:
        """What shows at that time, and for how much longer."""
        with _plain_errors(self.name):
            return self.player.frame(time)

    @cached_property
    def player(self) -> "_Player":
        with _plain_errors(self.name):
            # Pillow warns of sizes that are refused here anyway.
            with _WARNINGS_LOCK, warnings.catch_warnings(action="ignore"):
                file = Image.open(io.BytesIO(self.data), formats=_FORMATS)
            return _Player(file, self.name)


class _Player:
    """Decodes all of a file once, to check and time it, and from then on holds one frame."""

    def __init__(self, file: Image.Image, name: str) -> None:
        _check_size(file, name)
        file.draft(None, (WORKING_SIZE, WORKING_SIZE))
        count = getattr(file, "n_frames", 1) if file.format in _ANIMATED else 1
        if count > 1 and (
            count > MAX_FRAMES or count * file.width * file.height > MAX_ANIMATION_PIXELS
        ):
            raise InputError(
                f"{name} has {count} frames of {file.width}x{file.height}. The limit is "
                f"{MAX_FRAMES} frames and {MAX_ANIMATION_PIXELS // 10**6} million pixels in all: "
                "shorten it or scale it down."
            )
        # An animated PNG may start with a still that is no part of the animation.
        self._first = int(count > 1 and bool(file.info.get("default_image")))
        self._passes = _passes(file)
        self.ends = list(self._time_frames(file, count, name)) if count > 1 else []
        self._index, self._shown = 0, self._decode(file, 0)
        self._file = file if self.ends else None
        self._lock = threading.Lock()

    def frame(self, time: float) -> tuple[Image.Image, float]:
        if self._file is None:
            return self._shown, math.inf
        passes, into = divmod(time + ROUNDING, self.ends[-1])
        index = bisect_right(self.ends, into)
        wait = self.ends[index] - into + ROUNDING
        if (passes, index) >= (self._passes - 1, len(self.ends) - 1):
            index, wait = len(self.ends) - 1, math.inf
        # One Picture may be on several displays, each with a thread of its own.
        with self._lock:
            if index != self._index:
                self._index, self._shown = index, self._decode(self._file, index)
            return self._shown, wait

    def _decode(self, file: Image.Image, index: int) -> Image.Image:
        if self.ends:
            if file.tell() > self._first + index:
                file.seek(0)
            file.seek(self._first + index)
        file.load()
        viewed = as_viewed(file)
        return viewed.copy() if viewed is file else viewed

    def _time_frames(self, file: Image.Image, count: int, name: str) -> Iterator[float]:
        total = 0.0
        for index in range(self._first, count):
            file.seek(index)
            _check_size(file, name)
            file.load()
            milliseconds = file.info.get("duration", 0)
            # As in browsers, a frame of no length to speak of lasts a tenth of a second.
            total += milliseconds if milliseconds > 10 else 100
            yield total / 1000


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
    _check_size(image, "The image")
    with _plain_errors("The image"):
        file = getattr(image, "fp", None)
        if file and image.format in (*_ANIMATED, "JPEG", "MPO", "BMP") and image.tell() == 0:
            position = file.tell()
            file.seek(0)
            data = _read(file, "The image")
            file.seek(position)
            return Encoded(data, "The image")
        try:
            return Snapshot(image)
        except (AssertionError, AttributeError) as error:
            raise InputError("The image's file is closed. Show it inside its `with`.") from error


def _read(file: IO[bytes], name: str) -> bytes:
    data = file.read(MAX_FILE_BYTES + 1)
    if len(data) > MAX_FILE_BYTES:
        raise InputError(f"{name} is over {MAX_FILE_BYTES // 10**6} MB. Give a smaller picture.")
    return data


def _check_size(image: Image.Image, name: str) -> None:
    if not image.width or not image.height:
        raise InputError(f"{name} has no pixels. Give a picture of at least 1x1.")
    if image.width * image.height > MAX_PIXELS:
        raise _too_large(name)


def _too_large(name: str) -> InputError:
    return InputError(f"{name} has over {MAX_PIXELS // 10**6} million pixels. Scale it down first.")


def _passes(file: Image.Image) -> float:
    """A GIF counts its repeats and plays once if it names none. The others count passes."""
    loop = file.info.get("loop")
    return math.inf if loop == 0 else 1 if loop is None else loop + (file.format == "GIF")


@contextmanager
def _plain_errors(name: str) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except Image.DecompressionBombError as error:
        raise _too_large(name) from error
    except UnidentifiedImageError as error:
        raise InputError(
            f"{name} is not a picture, or is cut short. Give a PNG, JPEG, BMP, GIF or WebP file."
        ) from error
    except _DECODING_ERRORS as error:
        raise InputError(f"{name} is damaged or cut short ({error}). Save it again.") from error
