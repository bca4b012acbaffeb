"""spidev through python-periphery, with its side lines through gpiod."""

import os
from collections.abc import Sequence
from contextlib import ExitStack
from pathlib import Path

from lcmkit_transports._contracts import SpiDevice
from lcmkit_transports._errors import TransportError, opening
from lcmkit_transports._gpio import LineRequest
from lcmkit_transports._locks import DeviceLock
from lcmkit_transports._threaded import Threaded

_BUFFER_SIZE = Path("/sys/module/spidev/parameters/bufsiz")
_MOST_PARTS = 64
_NO_DEVICE = "Enable SPI (raspi-config, or a device-tree overlay). `lcmkit scan` lists the devices."


class _Spidev:
    def __init__(
        self, path: str, mode: int, clock: int, chip: str, offsets: Sequence[int], levels: int
    ) -> None:
        from periphery import SPI

        self.calls = 0
        self._path = path
        self._levels = levels
        self._most = _buffer_size()
        with ExitStack() as stack:
            with opening(path, group="spi", if_missing=_NO_DEVICE):
                stack.callback(DeviceLock(path, 0, path).release)  # before the mode is changed
                self._spi = SPI(path, mode, clock)
            stack.callback(self._spi.close)
            self._lines = LineRequest(chip, offsets, levels)
            stack.callback(self._lines.close)
            self._opened = stack.pop_all()

    def transfer(self, parts: Sequence[tuple[int, bytes]]) -> None:
        for levels, data in parts:
            if levels != self._levels:
                self._lines.set(levels)
                self._levels = levels
            try:
                self._write(data)
            except OSError as error:
                message = f"{self._path} stopped working: {error.strerror}. Check its connection."
                raise TransportError(message) from error

    def close(self) -> None:
        self._opened.close()

    def _write(self, data: bytes | memoryview) -> None:
        """spidev takes each part of a `writev` as a write, so the GIL is won back only once."""
        while data:
            self.calls += 1
            parts = [data] if len(data) <= self._most else self._parts(memoryview(data))
            data = data[os.writev(self._spi.fd, parts) :]  # a late fault shows as a short count

    def _parts(self, data: memoryview) -> list[memoryview]:
        return [data[at : at + self._most] for at in range(0, len(data), self._most)[:_MOST_PARTS]]


class _Spi(Threaded[_Spidev]):
    async def transfer(self, parts: Sequence[tuple[int, bytes]]) -> None:
        await self._worker.run(self._blocking.transfer, parts)


async def open_spi(
    path: str, mode: int, clock: int, chip: str, offsets: Sequence[int], levels: int
) -> SpiDevice:
    """Open a device, and claim the side lines `offsets` of a GPIO chip as outputs at `levels`."""
    return await _Spi.open(path, lambda: _Spidev(path, mode, clock, chip, offsets, levels))


def _buffer_size() -> int:
    """The longest message that the kernel takes."""
    try:
        return int(_BUFFER_SIZE.read_text()) & ~127 or 32  # it rounds each length up for DMA
    except (OSError, ValueError):
        return 4096
