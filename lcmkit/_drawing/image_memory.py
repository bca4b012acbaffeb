"""The memory that decoding a picture takes, worked out from its header."""

import ctypes
import os
import sys
from contextlib import suppress
from pathlib import Path
from typing import Any

from PIL import Image

from lcmkit._errors import InputError

ALWAYS_ALLOWED = 300_000_000
"""Bytes, the file included. That leaves a Pi of 512 MB room for its system and for Python."""
_CONTAINER_LIMITS = ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes")
ANIMATION_BYTES = 20
"""For each pixel: the frame, the one before it, what it covers, and copies between them."""
_CODEC_BYTES = {("WEBP", False): 17, ("WEBP", True): 17, ("AVIF", False): 14, ("AVIF", True): 18}
"""For each pixel, without and with alpha. These decoders keep whole frames of their own."""
_ROWS_PER_STRIP, _BITS_PER_SAMPLE, _ORIENTATION = 278, 258, 274


def check_memory(name: str, size: tuple[int, int], needed: int, limit: int | None = None) -> None:
    """With no `limit`, a picture may take half of the machine's memory."""
    if needed <= ALWAYS_ALLOWED:
        return
    if needed > (limit := limit or max(ALWAYS_ALLOWED, machine_memory() // 2)):
        raise InputError(
            f"{name} is {size[0]}x{size[1]}, and decoding it would take {-(-needed // 10**6)} MB. "
            f"The limit is {limit // 10**6} MB. Scale it down, or save it as a baseline JPEG."
        )


def machine_memory() -> int:
    """In bytes. A container has only what it is allowed."""
    if sys.platform == "win32":
        kilobytes = ctypes.c_ulonglong()
        ctypes.windll.kernel32.GetPhysicallyInstalledSystemMemory(ctypes.byref(kilobytes))
        return kilobytes.value << 10
    limits = [os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")]
    for path in _CONTAINER_LIMITS:
        with suppress(OSError, ValueError):
            limits.append(int(Path(path).read_text()))
    return min(limits)


def decoding_bytes(file: Any, full: tuple[int, int]) -> int:
    """For a still that Pillow has opened. `full` is its size before any draft mode."""
    pixels: int = file.width * file.height
    depth = 1 if file.mode in ("1", "L", "P") else 2 if "16" in file.mode else 4
    held: int = pixels * depth + 8 * file.height  # Pillow keeps a pointer to each row.
    if per_pixel := _CODEC_BYTES.get((file.format, file.mode == "RGBA")):
        return pixels * per_pixel
    if file.format == "TIFF":
        return held + _tiff_buffers(file, held)
    if file.format in ("JPEG", "MPO") and file.info.get("progressive"):
        # Two bytes for each coefficient of the whole picture, at whatever size it is decoded.
        samples: list[int] = [across * down for _, across, down, _ in file.layer]
        return held + 2 * full[0] * full[1] * sum(samples) // max(*samples, 1)
    if file.format in ("GIF", "BMP") and file.mode in ("L", "P"):
        return 3 * held  # with what lies beneath a frame, or the runs as they unpack
    return held


def _tiff_buffers(file: Any, held: int) -> int:
    """One strip as it is stored, or a second copy in which the picture is turned upright."""
    tags = file.tag_v2
    rows = min(tags.get(_ROWS_PER_STRIP, file.height), file.height)
    bits = max(tags.get(_BITS_PER_SAMPLE, (1,))) * Image.getmodebands(file.mode)
    strip: int = rows * file.width * bits // 8 * (file.info.get("compression") != "raw")
    return max(strip, held * (tags.get(_ORIENTATION, 1) != 1))
