"""Windows of red, green and blue become bytes in whatever format the kernel has."""

import struct
import sys
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from lcmkit._errors import InputError, UnsupportedError
from lcmkit._ports.base import BasePort, unless_stalled
from lcmkit._runtime.logs import get_logger
from lcmkit_protocols import COMMAND, Step, Window, Write
from lcmkit_transports import Framebuffer

_LUMINANCE = np.array([77, 150, 29], np.uint16)


class FramebufferPort(BasePort):
    def __init__(self, transport: Framebuffer, path: str, size: tuple[int, int]) -> None:
        self._transport, self._path, self._size = transport, path, size
        self._window = Window(0, 0, 0, 0)
        self._dots: NDArray[np.bool_] | None = None  # for a byte of which only some dots change

    async def prepare(self) -> None:
        with unless_stalled():
            self._format = found = await self._transport.read_format()
        if found.size != self._size:
            size = "{}x{}".format(*found.size)
            raise InputError(f"{self._path} is {size}. Use the module fb-{size}.")
        depths = (8, 16, 24, 32) if found.channels else (1, 8)
        if found.has_palette or found.depth not in depths:
            raise UnsupportedError(
                f"{self._path} has pixels of {found.depth} bits that lcmkit cannot write. "
                f"Try: fbset -fb {self._path} -depth 16"
            )

    async def settle(self) -> None:
        pass

    async def _run(self, steps: Sequence[Step]) -> bytes:
        parts: list[tuple[int, bytes]] = []
        for step in steps:
            if not isinstance(step, Write):
                continue
            if step.register != COMMAND:
                parts += self._rows(step.payload)
            elif len(step.payload) == 8:
                self._window = Window(*struct.unpack(">4H", step.payload))
            elif len(step.payload) == 1:
                await self._switch(on=bool(step.payload[0]))
        if parts:
            with unless_stalled():
                await self._transport.write(parts)
        return b""

    async def _switch(self, *, on: bool) -> None:
        with unless_stalled():
            if not await self._transport.blank(not on) and not on:
                get_logger("lcmkit").info("The driver of %s cannot switch it off.", self._path)

    def _rows(self, rgb: bytes) -> list[tuple[int, bytes]]:
        (left, top, right, bottom), found = self._window, self._format
        if len(rgb) != 3 * self._window.area or right > self._size[0] or bottom > self._size[1]:
            raise InputError("The pixels do not fill a window on the framebuffer. Set one first.")
        pixels = np.frombuffer(rgb, np.uint8).reshape(bottom - top, right - left, 3)
        rows = self._in_color(pixels) if found.channels else self._in_gray(pixels)
        first = found.start + top * found.stride + left * found.depth // 8
        if rows.shape[1] == found.stride:
            return [(first, rows.tobytes())]
        return [(first + index * found.stride, row.tobytes()) for index, row in enumerate(rows)]

    def _in_color(self, pixels: NDArray[np.uint8]) -> NDArray[np.uint8]:
        *colors, (alpha_shift, alpha_bits) = self._format.channels
        words = np.full(pixels.shape[:2], (1 << alpha_bits) - 1 << alpha_shift, np.uint32)
        for index, (shift, bits) in enumerate(colors):
            words |= pixels[..., index].astype(np.uint32) * 0x101 >> 16 - bits << shift
        each, size = words[..., None].view(np.uint8), self._format.depth // 8
        used = each[..., :size] if sys.byteorder == "little" else each[..., -size:]
        return used.reshape(len(words), -1)

    def _in_gray(self, pixels: NDArray[np.uint8]) -> NDArray[np.uint8]:
        gray: NDArray[np.uint8] = (pixels @ _LUMINANCE >> 8).astype(np.uint8)
        if self._format.depth == 8:
            return gray
        left, top, right, bottom = self._window
        if self._dots is None:
            self._dots = np.zeros(self._size[::-1], bool)
        self._dots[top:bottom, left:right] = (gray > 127) != self._format.inverse
        whole_bytes = self._dots[top:bottom, left - left % 8 : right + -right % 8]
        return np.packbits(whole_bytes, axis=1, bitorder="little")
