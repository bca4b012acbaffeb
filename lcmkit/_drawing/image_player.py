"""A picture file's frames, and which of them shows when."""

import math
import threading
from bisect import bisect_right
from collections.abc import Callable, Iterator
from itertools import islice
from typing import Any, TypeAlias

from PIL import Image

from lcmkit._drawing import gif
from lcmkit._drawing.canvas import ROUNDING
from lcmkit._drawing.image_files import format_of, open_file
from lcmkit._drawing.image_forms import WORKING_SIZE, as_viewed
from lcmkit._drawing.image_memory import ANIMATION_BYTES, check_memory, decoding_bytes
from lcmkit._errors import InputError

MAX_ANIMATION_PIXELS = 250_000_000
MAX_FRAMES = 10_000
ANIMATED = ("GIF", "WEBP", "PNG", "AVIF")

Frames: TypeAlias = Callable[[int], tuple[Image.Image, float]]
"""Decodes the frame with an index, and gives its length in milliseconds."""


class Player:
    """Decodes all of a file once, to check and time it, and from then on holds one frame."""

    def __init__(self, data: bytes, name: str) -> None:
        self.held = 0
        """About how many bytes it keeps, besides the file's."""
        self._index, self._lock = 0, threading.Lock()
        frames, count = self._open(data, name)
        self.ends = list(_ends(frames, count))
        self._shown = _own_copy(frames(0)[0])
        self._frames = frames if self.ends else None
        self.held += 4 * self._shown.width * self._shown.height

    def frame(self, time: float) -> tuple[Image.Image, float]:
        """What shows at that time, and for how much longer."""
        if self._frames is None:
            return self._shown, math.inf
        passes, into = divmod(time + ROUNDING, self.ends[-1])
        index = bisect_right(self.ends, into)
        wait = self.ends[index] - into + ROUNDING
        if (passes, index) >= (self._passes - 1, len(self.ends) - 1):
            index, wait = len(self.ends) - 1, math.inf
        # One Picture may be on several displays, each with a thread of its own.
        with self._lock:
            if index != self._index:
                self._index, self._shown = index, _own_copy(self._frames(index)[0])
            return self._shown, wait

    def _open(self, data: bytes, name: str) -> tuple[Frames, int]:
        """The frames, and how many of them play: none, in a still."""
        if format_of(data) == "WebP":
            from lcmkit._drawing.webp import scaled_down

            if image := scaled_down(data, name):
                return _pillow_frames(image, 0), 0
        file = open_file(data, name)
        self._passes = _passes(file)
        parts = list(islice(gif.parts(data), MAX_FRAMES + 1)) if file.format == "GIF" else []
        count = len(parts) or (getattr(file, "n_frames", 1) if file.format in ANIMATED else 1)
        if count == 1:
            full = file.size
            file.draft(None, (WORKING_SIZE, WORKING_SIZE))
            check_memory(name, full, len(data) + decoding_bytes(file, full))
            return _pillow_frames(file, 0), 0
        size = max([file.size, *(part.size for part in parts)], key=math.prod)
        _check_length(name, size, count)
        self.held = ANIMATION_BYTES * math.prod(size)
        check_memory(name, size, len(data) + self.held)
        if parts:
            return gif.Gif(data, file.size, parts).frame, count
        # An animated PNG may start with a still that is no part of the animation.
        first = int(bool(file.info.get("default_image")))
        return _pillow_frames(file, first), count - first


def _pillow_frames(file: Image.Image, first: int) -> Frames:
    clear = _clear_color(file)

    def frame(index: int) -> tuple[Image.Image, float]:
        if file.format in ANIMATED:
            if file.tell() > first + index:
                file.seek(0)
            file.seek(first + index)
        file.load()
        if clear is not None:
            file.info["transparency"] = clear
        return file, file.info.get("duration", 0)

    return frame


def _clear_color(file: Any) -> object:
    """A PNG's transparent colour in 8 bits. Pillow scales the pixels to that, but not this."""
    if file.format != "PNG" or not file.tile or (color := file.info.get("transparency")) is None:
        return None
    packing = file.tile[0][3]
    if packing == "RGB;16B":
        return tuple(level >> 8 for level in color)
    white = {"1": 1, "L;2": 3, "L;4": 15}.get(packing)
    return (color & white) * 255 // white if white else None


def _own_copy(image: Image.Image) -> Image.Image:
    viewed = as_viewed(image)
    return viewed.copy() if viewed is image else viewed


def _ends(frames: Frames, count: int) -> Iterator[float]:
    total = 0.0
    for index in range(count):
        milliseconds = frames(index)[1]
        # As in browsers, a frame of no length to speak of lasts a tenth of a second.
        total += milliseconds if milliseconds > 10 else 100
        yield total / 1000


def _check_length(name: str, size: tuple[int, int], count: int) -> None:
    if count > MAX_FRAMES or count * math.prod(size) > MAX_ANIMATION_PIXELS:
        raise InputError(
            f"{name} has {count if count <= MAX_FRAMES else 'too many'} frames of "
            f"{size[0]}x{size[1]}. The limit is {MAX_FRAMES} frames and "
            f"{MAX_ANIMATION_PIXELS // 10**6} million pixels in all: shorten it or scale it down."
        )


def _passes(file: Image.Image) -> float:
    """A GIF counts its repeats and plays once if it names none. The others count passes."""
    loop = file.info.get("loop", 0 if file.format == "AVIF" else None)  # Pillow omits an AVIF's.
    return math.inf if loop == 0 else 1 if loop is None else loop + (file.format == "GIF")
