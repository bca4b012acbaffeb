"""Record a link's lines as a VCD file, by standing between the port and the device."""

import logging
import os
from collections.abc import AsyncIterator, Callable, Sequence
from contextlib import asynccontextmanager
from dataclasses import replace
from typing import Any

import anyio
from anyio.abc import ByteStream

from lcmkit._errors import DeviceError, unwritable
from lcmkit._links import Link, Wiring
from lcmkit._links.streams import StreamWiring
from lcmkit._modules import Module
from lcmkit._trace.waves import Waves, make_waves
from lcmkit_transports._worker import Worker

_logger = logging.getLogger("lcmkit")


@asynccontextmanager
async def tracing(
    path: str | os.PathLike[str], module: Module, link: Link, wiring: Wiring
) -> AsyncIterator[Link]:
    """Yield a link like `link`, all of whose connections are recorded in one file."""
    worker = Worker("trace")
    recorder = _Recorder(path, make_waves(module, wiring), worker)
    tap = _StreamTap if isinstance(wiring, StreamWiring) else _Tap

    async def connect() -> Any:
        return tap(await (link.connect or wiring.connect)(), recorder)

    try:
        await worker.run(recorder.open)
        yield replace(link, connect=connect)
    finally:
        await worker.aclose(recorder.close)
    if recorder.failure:
        raise DeviceError(recorder.failure)


class _Recorder:
    """Each burst waits for the file, so memory stays flat. A full disk is no fault of the link."""

    def __init__(self, path: str | os.PathLike[str], waves: Waves, worker: Worker) -> None:
        self.failure = ""
        self._path = path
        self._waves = waves
        self._worker = worker
        self._opened = False
        self._began = self._idle_since = anyio.current_time()

    def open(self) -> None:
        try:
            self._waves.open(self._path)
        except (OSError, ValueError) as error:
            raise unwritable(self._path, error) from error
        self._opened = True

    def close(self) -> None:
        if self._opened:
            self._attempt(self._waves.close)

    async def record(self, began: float, burst: Any, received: Any) -> None:
        idle, self._idle_since = began - self._idle_since, anyio.current_time()

        def write() -> None:
            self._waves.skip(began - self._began, max(idle, 0))
            self._waves.draw(burst, received)
            self._waves.flush()

        if not self.failure:
            with anyio.CancelScope(shield=True):  # a slow disk is no stalled link
                await self._worker.run(self._attempt, write)

    def _attempt(self, write: Callable[[], None]) -> None:
        try:
            write()
        except OSError as error:
            if not self.failure:
                self.failure = f"{self._path} is cut short: {error.strerror}. Name another file."
                _logger.warning("%s", self.failure)


class _Tap:
    """A GPIO, I2C or SPI device. Nobody knows how far a failed burst got, so it is left out."""

    def __init__(self, device: Any, recorder: _Recorder) -> None:
        self._device = device
        self._recorder = recorder

    async def play(self, strokes: Sequence[Any]) -> Any:
        return await self._pass_on(self._device.play, strokes)

    async def transfer(self, parts: Sequence[Any]) -> Any:
        return await self._pass_on(self._device.transfer, parts)

    async def aclose(self) -> None:
        await self._device.aclose()

    async def _pass_on(self, method: Any, burst: Any) -> Any:
        began = anyio.current_time()
        received = await method(burst)
        await self._recorder.record(began, burst, received)
        return received


class _StreamTap(_Tap, ByteStream):
    async def send(self, item: bytes) -> None:
        await self._pass_on(self._device.send, item)

    async def receive(self, max_bytes: int = 65536) -> bytes:
        return bytes(await self._device.receive(max_bytes))

    async def send_eof(self) -> None:
        await self._device.send_eof()
