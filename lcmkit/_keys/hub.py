"""Reads the keys while anyone listens, and hands each event to those who should hear it."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, TypeAlias

import anyio
from anyio.abc import TaskStatus
from anyio.lowlevel import checkpoint, current_token

from lcmkit._errors import DeviceError, LcmkitError, unknown
from lcmkit._keys.lines import LineDecoder
from lcmkit._keys.links import USUAL_NAMES, DeviceKeys
from lcmkit._keys.listener import Listener
from lcmkit._keys.wiring import KeyWiring
from lcmkit._links.opening import LINK_FAULTS, close_transport, explain, open_in_time
from lcmkit._runtime.life import Life
from lcmkit._runtime.logs import get_logger
from lcmkit._runtime.member import Member
from lcmkit._runtime.stages import Act
from lcmkit._runtime.tasks import background_tasks
from lcmkit_protocols.keys import Key

if TYPE_CHECKING:
    from lcmkit.emulator._keys import EmulatedKeys

Emit: TypeAlias = Callable[[Iterable[Key]], None]

_FIRST_RETRY, _SLOWEST_RETRY = 0.05, 2.0
_OPEN_SECONDS = 15
_logger = get_logger("lcmkit")


class Hub(Member):
    """Unless it is `patient`, a device that does not open at first is an error for the listener."""

    from_another_thread = "lcd.blocking.keys(), or lcmkit.blocking.open_keys(...)."

    def __init__(
        self,
        name: str,
        life: Life,
        wiring: KeyWiring,
        emulator: "EmulatedKeys | None",
        *,
        patient: bool,
    ) -> None:
        super().__init__(name, life)
        self.wiring = wiring
        self.emulator = emulator
        self.listeners: list[Listener] = []
        self.diverted_to: Listener | None = None
        """Who alone is to hear the next press."""
        self.decoders: dict[int, LineDecoder] = {}
        """Those of the open devices, by their place in the wiring."""
        self.next_readings: dict[LineDecoder, float] = {}
        """When each reader that is at work is due to look again."""
        self._patient = patient
        self._holding = self._ready = self._unready = False
        if emulator:
            emulator._is_unread = self._is_unread

    async def join(self, listener: Listener) -> None:
        """Return once the devices are being read."""
        await self.admit()
        listener.failure = None
        self.listeners.append(listener)
        self.life.keep(self._run)
        self.announce()
        try:
            await checkpoint()
            await self.until(lambda: self._ready or listener.failure)
            if listener.failure:
                raise listener.failure
        except BaseException:
            self.remove(listener)
            raise

    async def leave(self, listener: Listener) -> None:
        """The last to leave waits until the lines are free."""
        self.remove(listener)
        with anyio.CancelScope(shield=True):
            await self.until(lambda: self.listeners or not self._holding)

    def remove(self, *leaving: Listener) -> None:
        self.listeners = [listener for listener in self.listeners if listener not in leaving]
        self.announce()

    async def press(self, name: str, *, hold: bool) -> None:
        await checkpoint()
        known = [*self.wiring.names, *USUAL_NAMES]
        if name not in known:
            raise unknown("key", name, known)
        self.emitter()(
            [Key(name, "press"), Key(name, "hold" if hold else "click"), Key(name, "release")]
        )

    @contextmanager
    def unready(self) -> Iterator[None]:
        """Keep new listeners waiting, while a poller has yet to see how its buttons rest."""
        self._unready = True
        try:
            yield
        finally:
            self._unready = False
            self.announce()

    def emitter(self) -> Emit:
        """For one source. Whoever hears a press hears the rest of it, and nobody else does."""
        audiences: dict[str, list[Listener]] = {}
        depths: dict[str, int] = {}  # two buttons may have one name

        def emit(keys: Iterable[Key]) -> None:
            for key in keys:
                if key.kind == "press" and not depths.get(key.name):
                    audiences[key.name] = self._audience()
                step = (key.kind == "press") - (key.kind == "release")
                depths[key.name] = depths.get(key.name, 0) + step
                for listener in audiences[key.name]:
                    if listener in self.listeners:
                        listener.put(key)
                self.announce()

        return emit

    def _is_unread(self, time: float) -> bool:
        """Whether a reading that was due by then is still to come. Another loop has other times."""
        is_late = any(due <= time for due in [*self.next_readings.values()])
        return is_late and current_token() == self.life.loop

    def _audience(self) -> list[Listener]:
        if diverted := self.diverted_to:
            self.diverted_to = None
            return [diverted]
        in_menu = any(listener.modal for listener in self.listeners)
        return [
            listener
            for listener in self.listeners
            if (listener.modal or listener.in_menus or not in_menu) and listener.has_room()
        ]

    def _on_change(self) -> None:
        self.remove(*([] if self.life.allows(Act.WAIT) else self.listeners))

    async def _run(self) -> None:
        while True:
            await self.until(lambda: self.listeners)
            self._holding = True
            try:
                async with background_tasks() as tasks:
                    for place, link in enumerate(self.wiring.devices):
                        await tasks.start(self._keep_reading, place, link)
                    await checkpoint()  # for a poller that has only just been started
                    await self.until(lambda: not (self._unready and self.listeners))
                    self._ready = True
                    self.announce()
                    await self.until(lambda: not self.listeners)
                    self._ready = False
            except LcmkitError as error:
                for listener in self.listeners:
                    listener.failure = error
                self.listeners = []
            finally:
                self._holding = self._ready = False
                self.announce()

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
                self.next_readings[decoder] = decoder.due
                report = await device.receive(decoder.due - report.time)
                emit(decoder.feed(report))
        finally:
            if decoder:
                self.next_readings.pop(decoder, None)
                emit(decoder.abandon())
            await close_transport(device)
