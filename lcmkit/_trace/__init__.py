"""Record a link's lines as a VCD file, by standing between the port and the transport."""

from collections.abc import Callable, Sequence
from contextlib import AsyncExitStack
from dataclasses import replace
from typing import Any

import anyio
from anyio.abc import ByteStream

from lcmkit._errors import DeviceError, unwritable
from lcmkit._links import ParsedLink
from lcmkit._links.streams import StreamLink
from lcmkit._modules import Module
from lcmkit._runtime.logs import get_logger
from lcmkit._trace.waves import Waves, make_waves
from lcmkit_transports.runtime import Worker

_logger = get_logger("lcmkit")


async def start_tracing(
    path: str, module: Module, link: ParsedLink, stack: AsyncExitStack
) -> ParsedLink:
    """A link like `link`, all of whose transports are recorded in one file until `stack` ends."""
    tap = _StreamTap if isinstance(link, StreamLink) else _Tap
    recorder = _Recorder(path, make_waves(module, link))
    await stack.enter_async_context(recorder)
    return replace(link, tap=lambda transport: tap(transport, recorder))


class _Recorder:
    """Each burst waits for the file, so memory stays flat. A full disk is no fault of the link."""

    def __init__(self, path: str, waves: Waves) -> None:
        self.failure = ""
        self._path = path
        self._waves = waves
        self._thread = Worker("trace")
        self._began = self._idle_since = anyio.current_time()

    async def __aenter__(self) -> None:
        try:
            await self._thread.run(self._waves.open, self._path)
        except BaseException as error:
            await self._thread.aclose()
            if isinstance(error, OSError | ValueError):
                raise unwritable(self._path, error) from error
            raise

    async def __aexit__(self, kind: object, *failure: object) -> None:
        with anyio.CancelScope(shield=True):
            await self._thread.run(self._attempt, self._waves.close)
        await self._thread.aclose()
        if self.failure and not kind:
            raise DeviceError(self.failure)

    async def record(self, began: float, burst: Any, received: Any) -> None:
        idle, self._idle_since = began - self._idle_since, anyio.current_time()

        def write() -> None:
            self._waves.skip(began - self._began, max(idle, 0))
            self._waves.draw(burst, received)
            self._waves.flush()

        if not self.failure:
            with anyio.CancelScope(shield=True):  # a slow disk is no stalled link
                await self._thread.run(self._attempt, write)

    def _attempt(self, write: Callable[[], None]) -> None:
        try:
            write()
        except OSError as error:
            if not self.failure:
                self.failure = f"{self._path} is cut short: {error.strerror}. Name another file."
                _logger.warning("%s", self.failure)


class _Tap:
    """A GPIO, I2C or SPI transport. Nobody knows how far a failed burst got, so it is left out."""

    def __init__(self, transport: Any, recorder: _Recorder) -> None:
        self._transport = transport
        self._recorder = recorder

    async def play(self, strokes: Sequence[Any]) -> Any:
        return await self._pass_on(self._transport.play, strokes)

    async def transfer(self, parts: Sequence[Any]) -> Any:
        return await self._pass_on(self._transport.transfer, parts)

    def __getattr__(self, name: str) -> Any:
        """What only some transports have. Of that, `transfer_at` is recorded."""
        if name != "transfer_at":
            return getattr(self._transport, name)
        method = self._transport.transfer_at

        async def transfer_at(clock: int, parts: Sequence[Any]) -> None:
            began = anyio.current_time()
            await method(clock, parts)
            await self._recorder.record(began, parts, clock)

        return transfer_at

    async def aclose(self) -> None:
        await self._transport.aclose()

    async def _pass_on(self, method: Any, burst: Any) -> Any:
        began = anyio.current_time()
        received = await method(burst)
        await self._recorder.record(began, burst, received)
        return received


class _StreamTap(_Tap, ByteStream):
    async def send(self, item: bytes) -> None:
        await self._pass_on(self._transport.send, item)

    async def receive(self, max_bytes: int = 65536) -> bytes:
        return bytes(await self._transport.receive(max_bytes))

    async def send_eof(self) -> None:
        await self._transport.send_eof()
