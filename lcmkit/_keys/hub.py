"""Reads the keys while anyone listens, and hands each event to those who should hear it."""

import logging
import os
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, TypeAlias

import anyio
from anyio.abc import TaskStatus
from anyio.lowlevel import checkpoint

from lcmkit._errors import ClosedError, DeviceError, LcmkitError, WrongThreadError
from lcmkit._keys.lines import LineDecoder
from lcmkit._keys.listener import Keys
from lcmkit._links.display_keys import KeyWiring
from lcmkit._links.keys import DeviceKeys
from lcmkit._links.opening import LINK_FAULTS, close_transport, explain, open_in_time
from lcmkit._tasks import background_tasks
from lcmkit._threads import current_loop
from lcmkit_protocols.keys import Key

if TYPE_CHECKING:
    from lcmkit._display.tasks import Spawn
    from lcmkit.emulator._keys import EmulatedKeys

Emit: TypeAlias = Callable[[Iterable[Key]], None]

_FIRST_RETRY, _SLOWEST_RETRY = 0.05, 2.0
_OPEN_SECONDS = 15
_logger = logging.getLogger("lcmkit")


class Hub:
    """Unless it is `patient`, a device that does not open at first is an error for the listener."""

    def __init__(
        self,
        name: str,
        wiring: KeyWiring,
        emulator: "EmulatedKeys | None",
        spawn: "Spawn",
        *,
        patient: bool,
        is_closed: Callable[[], bool],
    ) -> None:
        self.name = name
        self.wiring = wiring
        self.emulator = emulator
        self.loop = anyio.lowlevel.current_token()
        self.process = os.getpid()
        self.listeners: list[Keys] = []
        self.diverted_to: Keys | None = None
        """Who alone is to hear the next press."""
        self.decoders: dict[int, LineDecoder] = {}
        """Those of the open devices, by their place in the wiring."""
        self._spawn = spawn
        self._patient = patient
        self._is_closed = is_closed
        self._running = self._holding = self._ready = self._unready = False
        self._changed = anyio.Event()

    def check_open(self) -> None:
        if self._is_closed():
            raise ClosedError(f"{self.name} is closed. Use its keys inside its block.")

    def check_loop(self) -> None:
        if current_loop() is not self.loop.native_token:
            raise WrongThreadError(
                f"{self.name} belongs to another event loop. From another thread, use "
                "lcd.blocking.keys(), or lcmkit.blocking.open_keys()."
            )

    async def join(self, listener: Keys) -> None:
        """Return once the devices are being read."""
        try:
            self.check_open()
            self.check_loop()
            self.listeners.append(listener)
            self._announce()
            if not self._running:
                self._running = True
                self._spawn(self._run, self._on_end)
            await self.until(lambda: self._ready or listener not in self.listeners)
            if listener._failure:
                raise listener._failure
        except BaseException:
            self._remove([listener])
            raise

    async def leave(self, listener: Keys) -> None:
        """The last to leave waits until the lines are free."""
        self._remove([listener])
        with anyio.CancelScope(shield=True):
            await self.until(lambda: bool(self.listeners) or not self._holding)

    async def until(self, condition: Callable[[], bool]) -> None:
        """Wait for something that depends on who listens."""
        while not condition():
            await self._changed.wait()

    @contextmanager
    def unready(self) -> Iterator[None]:
        """Keep new listeners waiting, while a poller has yet to see how its buttons rest."""
        self._unready = True
        try:
            yield
        finally:
            self._unready = False
            self._announce()

    def emitter(self) -> Emit:
        """For one source. Whoever hears a press hears the rest of it, and nobody else does."""
        audiences: dict[str, list[Keys]] = {}
        depths: dict[str, int] = {}  # two buttons may have one name

        def emit(keys: Iterable[Key]) -> None:
            for key in keys:
                if key.kind == "press" and not depths.get(key.name):
                    audiences[key.name] = self._audience()
                step = (key.kind == "press") - (key.kind == "release")
                depths[key.name] = depths.get(key.name, 0) + step
                for listener in audiences[key.name]:
                    listener._put(key)

        return emit

    def _audience(self) -> list[Keys]:
        if diverted := self.diverted_to:
            self.diverted_to = None
            return [diverted]
        in_menu = any(listener._modal for listener in self.listeners)
        return [
            listener
            for listener in self.listeners
            if (listener._modal or listener._in_menus or not in_menu) and listener._has_room()
        ]

    async def _run(self) -> None:
        while True:
            await self.until(lambda: bool(self.listeners))
            self._holding = True
            try:
                async with background_tasks() as tasks:
                    for place, link in enumerate(self.wiring.devices):
                        await tasks.start(self._keep_reading, place, link)
                    await checkpoint()  # for a poller that has only just been started
                    await self.until(lambda: not (self._unready and self.listeners))
                    self._ready = True
                    self._announce()
                    await self.until(lambda: not self.listeners)
                    self._ready = False
            except LcmkitError as error:
                for listener in self.listeners:
                    listener._failure = error
                self._remove(self.listeners)
            self._holding = self._ready = False
            self._announce()

    def _on_end(self) -> None:
        self._running = self._holding = self._ready = False
        self._remove(self.listeners)

    async def _keep_reading(
        self, place: int, link: DeviceKeys, *, task_status: TaskStatus[None]
    ) -> None:
        tried, down, delay = False, False, _FIRST_RETRY

        def opened() -> None:
            nonlocal tried, down, delay
            if not tried:
                task_status.started()
            if down:
                _logger.info("%s: keys up", self.name)
            tried, down, delay = True, False, _FIRST_RETRY

        while True:
            try:
                await self._read(place, link, opened)
            except LINK_FAULTS as error:
                if not (tried or self._patient):
                    raise DeviceError(explain(error)) from error
                if not down:
                    _logger.warning("%s: keys down. %s", self.name, explain(error))
                if not tried:
                    task_status.started()
                tried = down = True
            await anyio.sleep(delay)
            delay = min(2 * delay, _SLOWEST_RETRY)

    async def _read(self, place: int, link: DeviceKeys, opened: Callable[[], None]) -> None:
        device = await open_in_time(link.connect or link.open, _OPEN_SECONDS)
        emit, decoder = self.emitter(), None
        try:
            report = await device.receive(0)
            self.decoders[place] = decoder = LineDecoder(link, report.active)
            opened()
            while True:
                report = await device.receive(decoder.due - report.time)
                emit(decoder.feed(report))
        finally:
            emit(decoder.abandon() if decoder else ())
            await close_transport(device)

    def _remove(self, leaving: list[Keys]) -> None:
        for listener in leaving:
            listener._end()
        self.listeners = [listener for listener in self.listeners if listener not in leaving]
        self._announce()

    def _announce(self) -> None:
        self._changed.set()
        self._changed = anyio.Event()
