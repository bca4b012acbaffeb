"""Put the server's outlook on a display. A slow or broken link holds up no client."""

import math
from collections.abc import Awaitable
from contextlib import suppress

import anyio

from lcmkit._errors import ClosedError, DeviceError, InputError
from lcmkit._serve.errors import TooOftenError
from lcmkit._serve.lcdproc.drawing import GridView
from lcmkit._serve.lcdproc.server import Outlook
from lcmkit._serve.served import ServedDisplay
from lcmkit._text.font import HEIGHT, WIDTH

_COLOR_COLUMNS = 20  # what most clients are laid out for


def grid_size(served: ServedDisplay, wanted: tuple[int, int] | None) -> tuple[int, int]:
    """The columns and rows that clients are told of."""
    (width, height), kind = served.display.size, served.traits.kind
    most = (width, height) if kind == "character" else (width // (WIDTH + 1), height // HEIGHT)
    if wanted and (wanted[0] > most[0] or wanted[1] > most[1]):
        raise InputError(
            f"{served.name} has room for {most[0]}x{most[1]} cells, and not for "
            f"{wanted[0]}x{wanted[1]}. Give LCDproc a smaller size, or leave it out."
        )
    usual = (min(_COLOR_COLUMNS, most[0]), served.traits.rows) if kind == "color" else most
    return wanted or usual


class ClientsGlass:
    """Only the newest outlook is sent, and only the parts of it that have changed."""

    def __init__(self, served: ServedDisplay) -> None:
        self._served = served
        self._wanted = self._sent = Outlook()
        self._changed = anyio.Event()
        self._own_level = self._set_level = 1.0
        """The light as other front ends left it, and as it was last set for a client."""
        self._retry_at = math.inf

    def want(self, outlook: Outlook) -> None:
        if outlook != self._wanted:
            self._wanted = outlook
            self._changed.set()

    async def keep_up(self) -> None:
        while True:
            with anyio.CancelScope(deadline=self._retry_at):
                await self._changed.wait()
            self._changed, self._retry_at = anyio.Event(), math.inf
            wanted, sent = self._wanted, self._sent
            self._sent = wanted
            if (wanted.content, wanted.cursor) != (sent.content, sent.cursor):
                await self._try(self._show(wanted))
            if wanted.cursor != sent.cursor and self._served.traits.kind == "character":
                await self._try(self._place_cursor(wanted))
            if wanted.light != sent.light:
                await self._try(self._light(wanted.light, sent.light))

    async def _try(self, call: Awaitable[None]) -> None:
        try:
            with suppress(DeviceError, ClosedError):  # a link that is down keeps the change
                await call
        except InputError as error:
            self._served.warn(error)

    async def _show(self, outlook: Outlook) -> None:
        content = outlook.content
        view = GridView(content, outlook.cursor) if isinstance(content, tuple) else content
        await self._served.cover(view)

    async def _place_cursor(self, outlook: Outlook) -> None:
        if cursor := outlook.cursor:
            await self._served.display.set_cursor(
                cursor[:2], underline=cursor.underline, blink=cursor.blink
            )
        else:
            await self._served.display.set_cursor(None)

    async def _light(self, on: bool | None, before: bool | None) -> None:
        """A level that another front end has set is the one to go back to."""
        level = self._served.light.level
        if before is None or level != self._set_level:
            self._own_level = level
        wanted = self._own_level if on is None else self._served.lit_level * on
        self._set_level = wanted
        if wanted != level:
            try:
                await self._served.set_backlight(wanted)
            except TooOftenError as refusal:
                self._sent, self._set_level = self._sent._replace(light=before), level
                self._retry_at = anyio.current_time() + refusal.seconds
                raise
