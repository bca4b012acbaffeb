"""spidev through python-periphery, with its side lines through gpiod."""

import os
import re
import threading
import time
from collections import deque
from collections.abc import Sequence
from contextlib import ExitStack, suppress
from pathlib import Path
from weakref import WeakValueDictionary

from lcmkit_transports._contracts import SpiDevice
from lcmkit_transports._errors import TransportError, opening
from lcmkit_transports._locks import DeviceLock
from lcmkit_transports._side_lines import SideLines
from lcmkit_transports._threaded import Threaded

_BUFFER_SIZE = Path("/sys/module/spidev/parameters/bufsiz")
_MOST_PARTS, _SHORT = 64, 4
_NO_DEVICE = "Enable SPI (raspi-config, or a device-tree overlay). `lcmkit scan` lists the devices."


class _Bus:
    """What the devices on one set of wires share, within this process."""

    def __init__(self) -> None:
        self.turn = threading.Lock()
        """Held for a burst, since the kernel knows nothing of a select that is a side line."""
        self.settings: dict[str, tuple[int, int]] = {}
        """The mode and the clock of each device. The kernel keeps one pair for all its files."""


_buses: WeakValueDictionary[tuple[int, str], _Bus] = WeakValueDictionary()


class _Spidev:
    def __init__(
        self, path: str, mode: int, clock: int, chip: str, offsets: Sequence[int], levels: int
    ) -> None:
        from periphery import SPI

        self.calls = 0
        self.short_writes = deque([0.0] * 5, maxlen=5)
        self._path, self._device = path, os.path.realpath(path)
        self._mode, self._clock = mode, clock
        self._most = _buffer_size()
        wires = re.sub(r"\.\d+$", "", self._device)  # spidev0.0 and spidev0.1 have the same
        self._bus = _buses.setdefault((os.getpid(), wires), _Bus())
        with ExitStack() as stack:
            with opening(path, group="spi", if_missing=_NO_DEVICE):
                stack.callback(DeviceLock(path, 0, path).release)  # before the mode is changed
                with self._bus.turn:
                    self._bus.settings.pop(self._device, None)
                    self._spi = SPI(path, mode & 3, clock, extra_flags=mode & ~3)
                    self._bus.settings[self._device] = mode, clock
            stack.callback(self._spi.close)
            self._lines = SideLines(chip, offsets, levels)
            stack.callback(self._lines.close)
            self._turns = [self._bus.turn, *self._lines.turns]
            self.transfer([(levels, b"")])  # for lines that were claimed already
            self._opened = stack.pop_all()

    def transfer(self, parts: Sequence[tuple[int, bytes]], clock: int | None = None) -> None:
        for turn in self._turns:
            turn.acquire()
        try:
            self._configure(clock or self._clock)
            for levels, data in parts:
                self._lines.set(levels)
                began = time.perf_counter()
                self._write(data)
                if 0 < len(data) <= _SHORT:
                    self.short_writes.append(time.perf_counter() - began)
        except OSError as error:
            with suppress(OSError):
                self._lines.set(parts[-1][0])  # which ends a pulse of the select
            if isinstance(error, TransportError):
                raise
            message = f"{self._path} stopped working: {error.strerror}. Check its connection."
            raise TransportError(message) from error
        finally:
            for turn in self._turns:
                turn.release()

    def close(self) -> None:
        self._opened.close()

    def _configure(self, clock: int) -> None:
        settings = self._bus.settings
        if settings.get(self._device) != (self._mode, clock):
            old_mode, _ = settings.pop(self._device, (None, None))
            if old_mode != self._mode:
                self._spi.mode, self._spi.extra_flags = self._mode & 3, self._mode & ~3
            self._spi.max_speed = clock
            settings[self._device] = self._mode, clock

    def _write(self, data: bytes | memoryview) -> None:
        """spidev takes each part of a `writev` as a write, so the GIL is won back only once."""
        while data:
            self.calls += 1
            parts = [data] if len(data) <= self._most else self._parts(memoryview(data))
            data = data[os.writev(self._spi.fd, parts) :]  # a late fault shows as a short count

    def _parts(self, data: memoryview) -> list[memoryview]:
        return [data[at : at + self._most] for at in range(0, len(data), self._most)[:_MOST_PARTS]]


class _Spi(Threaded[_Spidev]):
    @property
    def write_seconds(self) -> float:
        """The median of late. Beside a thread that computes, it is mostly a wait for the GIL."""
        return sorted(self._blocking.short_writes.copy())[2]

    async def transfer(self, parts: Sequence[tuple[int, bytes]]) -> None:
        await self._worker.run(self._blocking.transfer, parts)

    async def transfer_at(self, clock: int, parts: Sequence[tuple[int, bytes]]) -> None:
        await self._worker.run(self._blocking.transfer, parts, clock)


async def open_spi(
    path: str, mode: int, clock: int, chip: str, offsets: Sequence[int], levels: int
) -> SpiDevice:
    """Open a device, and claim the side lines `offsets` of a GPIO chip as outputs at `levels`.

    `mode` is spidev's: 0 to 3, with 4 added if the device's own select is active high. Devices of
    one process may share a side line, or with a select among their side lines, one path.
    """
    return await _Spi.open(path, lambda: _Spidev(path, mode, clock, chip, offsets, levels))


def _buffer_size() -> int:
    """The longest message that the kernel takes."""
    try:
        return int(_BUFFER_SIZE.read_text()) & ~127 or 32  # it rounds each length up for DMA
    except (OSError, ValueError):
        return 4096
