"""Join the server to sockets, to a clock, and to a display's glass, light and keys."""

from collections.abc import AsyncIterator, Mapping
from contextlib import asynccontextmanager, suppress

import anyio
from anyio.abc import SocketListener, SocketStream

from lcmkit._errors import ClosedError
from lcmkit._files.lcdproc_tables import LcdprocSettings
from lcmkit._runtime.logs import get_logger
from lcmkit._runtime.tasks import background_tasks
from lcmkit._serve.lcdproc.connection import ClientConnection
from lcmkit._serve.lcdproc.glass import ClientsGlass, grid_size
from lcmkit._serve.lcdproc.model import TICKS_PER_SECOND, LcdprocClient
from lcmkit._serve.lcdproc.server import LcdprocServer
from lcmkit._serve.lcdproc.words import decoder
from lcmkit._serve.listening import accept, listening
from lcmkit._serve.served import ServedDisplay
from lcmkit_protocols.keys import Key

_MOST_CLIENTS = 64
_EARLY = 1e-3  # of a tick: a timer may wake that little before its time
_logger = get_logger("lcmkit.serve")


class LcdprocFrontEnd:
    def __init__(self, settings: LcdprocSettings) -> None:
        self._settings = settings
        if not settings.address.is_loopback:
            _logger.warning(
                "LCDproc has no login, so anyone who can reach %s can write to the display and "
                "hear its keys. Listen on 127.0.0.1, or keep to a network that you trust.",
                settings.address,
            )

    @asynccontextmanager
    async def __call__(self, displays: Mapping[str, ServedDisplay]) -> AsyncIterator[str]:
        settings = self._settings
        served = displays[settings.display or next(iter(displays))]
        service = _Service(served, settings)
        async with (
            listening(settings.address) as (listener, address),
            served.display.keys() as keys,
            background_tasks() as tasks,
        ):
            tasks.start_soon(service.keep_time)
            tasks.start_soon(service.glass.keep_up)
            tasks.start_soon(service.hear, keys)
            tasks.start_soon(service.take_clients, listener)
            yield f"lcdproc://{address}"


class _Service:
    def __init__(self, served: ServedDisplay, settings: LcdprocSettings) -> None:
        self.glass = ClientsGlass(served)
        light, keys = served.traits.light, set(served.display.key_names)
        self._server = LcdprocServer(
            grid_size(served, settings.size),
            duration=max(round(settings.seconds * TICKS_PER_SECOND), 1),
            rotate=settings.rotation,
            heartbeat=settings.heartbeat,
            backlight=settings.backlight and light.switch,
            pulses=not light.switch_stored,
            back="Back" if keys and not keys & {"back", "left"} else None,
            decode=decoder(settings.encoding),
        )
        self._began = anyio.current_time()
        self._alarm = anyio.CancelScope()
        self._clients = 0

    async def keep_time(self) -> None:
        """Sleep until the picture may change. A still screen never wakes this."""
        while True:
            outlook, due = self._server.look(self._tick())
            self.glass.want(outlook)
            with anyio.CancelScope(deadline=self._time_of(due)) as self._alarm:
                await anyio.sleep_forever()

    async def hear(self, keys: AsyncIterator[Key]) -> None:
        with suppress(ClosedError):
            async for key in keys:
                self._server.press(key, self._tick())
                self._alarm.cancel()

    async def take_clients(self, listener: SocketListener) -> None:
        async with background_tasks() as tasks:
            while True:
                tasks.start_soon(self._serve, await accept(listener))

    async def _serve(self, stream: SocketStream) -> None:
        connection = ClientConnection(stream)
        if self._clients >= _MOST_CLIENTS:
            await connection.refuse(f"The server takes {_MOST_CLIENTS} clients at most")
            return
        self._clients += 1
        try:
            await connection.run(self._obey, self._leave)
        finally:
            self._clients -= 1

    def _obey(self, client: LcdprocClient, line: bytes) -> None:
        self._server.handle(client, line, self._tick())
        self._look_soon()

    def _leave(self, client: LcdprocClient) -> None:
        self._server.disconnect(client, self._tick())
        self._look_soon()

    def _look_soon(self) -> None:
        """At the next tick, so that the lines of one update show together."""
        self._alarm.deadline = min(self._alarm.deadline, self._time_of(self._tick() + 1))

    def _tick(self) -> int:
        return int((anyio.current_time() - self._began) * TICKS_PER_SECOND + _EARLY)

    def _time_of(self, tick: float) -> float:
        return self._began + tick / TICKS_PER_SECOND
