"""The one task that talks to a module: it sends the newest frame, refreshes, and reconnects.

Callers only change the stack and wait, so cancelling one cannot cut an instruction short.
"""

import logging
import math
import os
import threading
from collections import Counter, deque
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from enum import Enum

import anyio
from anyio.lowlevel import checkpoint

from lcmkit._display.config import DisplayConfig
from lcmkit._display.painter import LastPicture, Painter
from lcmkit._display.tasks import Spawn
from lcmkit._drawing import LayerError
from lcmkit._errors import ClosedError, DeviceError, WrongThreadError
from lcmkit._links import ParsedLink
from lcmkit._links.opening import LINK_FAULTS, connect, explain
from lcmkit._panels.panel import Job
from lcmkit._ports.base import BasePort
from lcmkit._threads import call_soon, current_loop
from lcmkit_protocols import Light

_FIRST_RETRY, _SLOWEST_RETRY = 0.05, 2.0
_logger = logging.getLogger("lcmkit")


class LinkState(Enum):
    """Whether a display can reach its module."""

    CONNECTING = "connecting"
    """The module is yet to be set up, and no fault has been seen."""
    UP = "up"
    """The module has been set up, and no fault has been seen since."""
    DOWN = "down"
    """A fault was seen. The display keeps its content, and keeps trying."""
    CLOSED = "closed"


class Keeper:
    """Unless it is `patient`, a fault before the first frame ends it with `DeviceError`."""

    def __init__(
        self, config: DisplayConfig, painter: Painter, spawn: Spawn, *, patient: bool
    ) -> None:
        self.config = config
        self.name = config.name
        self.painter = painter
        self.state = LinkState.CONNECTING
        self.fault: Exception | None = None
        self.loop = anyio.lowlevel.current_token()
        self.process = os.getpid()
        self.spawn = spawn
        self.copying = anyio.Lock(fast_acquire=True)
        """Held while a large image is copied, so that later content does not overtake it."""
        self._retired: threading.Event | None = None
        self.patient = patient
        self._requested = self._sent = 0
        self._last_request = math.inf  # until closing begins
        self._batches: deque[deque[Job]] = deque()
        self._times_entered: Counter[LinkState] = Counter()
        self._ended_by: Exception | None = None
        self._port: BasePort | None = None
        self._readers: list[Callable[[BasePort], None]] = []
        self._running = self._connected = self._started = self._closed = False
        self._on_first_retry = False
        self._work = anyio.Event()
        self._progress = anyio.Event()

    def start(self) -> None:
        """Start the task, or start it again if a shutdown on asyncio has cancelled it."""
        if not (self._running or self._closed):
            self._running = True
            self.spawn(self._run, self._on_end)

    def check_loop(self) -> None:
        """A call from another event loop would wait for ever."""
        if current_loop() is not self.loop.native_token:
            self.check_open()
            raise WrongThreadError(
                f"{self.name} belongs to another event loop. From another thread, write "
                "lcd.blocking.show(...), with no await and no asyncio.run."
            )

    def check_open(self) -> None:
        if self.state is LinkState.CLOSED:
            advice = "Use it inside its `async with` block, or before `close()`."
            raise self._ended_by or ClosedError(f"{self.name} is closed. {advice}")

    def request(self) -> int:
        """Ask for a frame, with no wait. Returns its number."""
        self._requested += 1
        self._work.set()
        return self._requested

    def read_beside(self, reader: Callable[[BasePort], None]) -> None:
        """Have `reader` start reading keys on every port, as the link comes up."""
        self._readers.append(reader)
        if self._port:
            reader(self._port)

    async def flush(self) -> None:
        """Wait until the stack and settings as they are now, or newer ones, have been sent."""
        self.check_loop()
        wanted = self.request()
        await self._wait_until(lambda: self._sent >= wanted)

    async def do(self, jobs: list[Job]) -> None:
        """Run jobs between frames. One that a fault cuts short is run again."""
        self.check_loop()
        batch = deque(jobs)
        self._batches.append(batch)
        self._work.set()
        try:
            await self._wait_until(lambda: not batch)
        finally:
            self._drop(batch)

    def refresh_jobs(self) -> list[Job]:
        return [lambda port: port.prepare(), *self.painter.panel.refresh_jobs()]

    async def wait_for(self, state: LinkState) -> None:
        # By count, so that a state that passes quickly is not missed.
        wanted = self._times_entered[state] + (self.state is not state)
        await self.watch(lambda: self._times_entered[state] >= wanted)

    async def watch(self, done: Callable[[], bool]) -> None:
        """Wait, with no time-out, for something that a frame or the link's state brings about."""
        self.check_loop()
        await checkpoint()
        while not done():
            await self._wait_for_progress()

    def stop_taking_work(self) -> None:
        """The task ends once it has sent what has been asked for so far, or its last picture."""
        if self.config.last_picture:
            self.painter.end_with(self.config.last_picture)
            self._requested += 1
        self._last_request = self._requested
        self._work.set()

    async def finish(self) -> None:
        """After `stop_taking_work`, wait for the task to end, unless the link is down."""
        while self.state is LinkState.UP or self._can_still_send():
            self.start()
            await self._progress.wait()

    def retire(self) -> threading.Event:
        """From a signal handler: as `finish`, but calls then wait for the end of the process."""
        retired = threading.Event()

        def begin() -> None:
            self._retired = retired
            self.stop_taking_work()
            if self.state is LinkState.UP or self._can_still_send():
                self.start()
            else:
                retired.set()

        if not call_soon(self.loop.native_token, begin):
            retired.set()
        return retired

    def close(self) -> None:
        """The block has ended, and its tasks are about to be cancelled."""
        self._closed = True
        if not self._running:
            self._set_state(LinkState.CLOSED)

    def _can_still_send(self) -> bool:
        """Whether a frame waits for a link that has no fault, or has just got over one."""
        was_cancelled = self._started and self.state is LinkState.CONNECTING
        # One glitch must not lose the last picture, since nothing would come to mend it.
        gets_a_retry = self._on_first_retry and self.config.last_picture is not None
        has_hope = self._connected or was_cancelled or gets_a_retry
        return self._sent < self._last_request and has_hope

    def _on_end(self) -> None:
        self._running = False
        if self._retired:
            self._retired.set()
        if self._closed:
            self._set_state(LinkState.CLOSED)
        else:
            self._set_state(LinkState.DOWN if self.fault else LinkState.CONNECTING, self.fault)

    async def _run(self) -> None:
        try:
            await self._keep_connected()
        except Exception as error:
            self._ended_by = error.error if isinstance(error, LayerError) else error
        if self._ended_by:
            self._closed = True
            raise self._ended_by

    async def _keep_connected(self) -> None:
        delay = _FIRST_RETRY
        while True:
            try:
                return await self._serve_one_port()
            except LINK_FAULTS as error:
                if not (self.patient or self._started):
                    raise DeviceError(explain(error)) from error
                self._on_first_retry = self.state is LinkState.UP
                delay = _FIRST_RETRY if self._on_first_retry else min(2 * delay, _SLOWEST_RETRY)
                self._set_state(LinkState.DOWN, error)
                if self._retired and not self._can_still_send():
                    self._retired.set()
            await anyio.sleep(delay)

    async def _serve_one_port(self) -> None:
        refresh: deque[Job] = deque()
        try:
            async with connect(self._link(), self.name) as port:
                self._connected = True
                panel = self.painter.panel
                await (panel.resume(port) if self._started else panel.start(port))
                await self._paint(port)
                self._started, self._port = True, port
                for reader in self._readers:
                    reader(port)
                self._set_state(LinkState.UP)
                await self._serve(port, refresh)
                await port.settle()
                if self._retired:
                    self._retired.set()
                    await anyio.sleep_forever()
                self._closed = True
        finally:
            self._connected, self._port = False, None
            self._drop(refresh)

    def _link(self) -> ParsedLink:
        """The link, with its lines set so that opening it flashes no light that is not wanted."""
        link, light = self.config.link, self.painter.settings.light or Light()
        lit = light.level > 0 and light.color is None and not self.painter.panel.lights_up_last
        return replace(link, pins=replace(link.pins, starts_lit=lit))

    async def _serve(self, port: BasePort, refresh: deque[Job]) -> None:
        """A frame and a job in turn, and the batches of jobs in turn, so that nothing starves."""
        refresh_at = anyio.current_time() + self.config.refresh
        while self._sent < self._last_request:
            if self._sent < self._requested or anyio.current_time() >= self.painter.due:
                await self._paint(port)
            if not refresh and anyio.current_time() >= refresh_at:
                if self.painter.panel.stale:
                    await self._paint(port)
                refresh += self.refresh_jobs()
                self._batches.append(refresh)
            if self._batches:
                refreshing = bool(refresh)
                await self._do_next_job(port)
                if refreshing:
                    refresh_at = anyio.current_time() + self.config.refresh
            elif self._requested == self._sent < self._last_request:
                self._work = anyio.Event()
                with anyio.CancelScope(deadline=min(self.painter.due, refresh_at)):
                    await self._work.wait()

    async def _do_next_job(self, port: BasePort) -> None:
        batch = self._batches[0]
        self._batches.rotate(-1)
        await batch[0](port)
        if batch:  # its caller may have given up meanwhile
            batch.popleft()
        if not batch:
            self._drop(batch)
            self._announce()

    def _drop(self, batch: deque[Job]) -> None:
        batch.clear()
        self._batches = deque(filter(None, self._batches))

    async def _paint(self, port: BasePort) -> None:
        requested = self._requested
        try:
            await self.painter.paint(port, requested=self._sent < requested)
        except LayerError:  # it ends the display, which is an exit like any other
            if self.config.last_picture:
                with suppress(*LINK_FAULTS):
                    await self._leave(port, self.config.last_picture)
            raise
        self._sent = requested
        self._announce()

    async def _leave(self, port: BasePort, picture: LastPicture) -> None:
        self.painter.end_with(picture)
        try:
            await self.painter.paint(port, requested=True)
        except LayerError:  # a blank glass is better than one that still looks alive
            self.painter.end_with(picture._replace(widget=None))
            await self.painter.paint(port, requested=True)
        await port.settle()

    async def _wait_until(self, done: Callable[[], bool]) -> None:
        """The time-out counts from the first fault, and never ends a call on a link that works."""
        deadline = math.inf
        while not done():
            if self.fault:
                deadline = min(deadline, anyio.current_time() + self.config.timeout)
            if not self.fault or self._connected:
                await self._wait_for_progress()
            elif anyio.current_time() < deadline:
                with anyio.CancelScope(deadline=deadline):
                    await self._wait_for_progress()
            else:
                message = f"{self.name} has been out of reach for {self.config.timeout:g} s."
                raise DeviceError(f"{message} {explain(self.fault)}") from self.fault

    async def _wait_for_progress(self) -> None:
        self.check_open()
        self.start()
        await self._progress.wait()

    def _set_state(self, state: LinkState, fault: Exception | None = None) -> None:
        self.fault = fault
        self._announce()
        if state is self.state:
            return
        self.state = state
        self._times_entered[state] += 1
        if fault:
            _logger.warning("%s: link down. %s", self.name, explain(fault))
        else:
            _logger.info("%s: link %s", self.name, state.value)

    def _announce(self) -> None:
        self._progress.set()
        self._progress = anyio.Event()
