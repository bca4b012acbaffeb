"""The one task that talks to a module: it sends the newest frame, refreshes, and reconnects.

Callers only change the stack and wait, so cancelling one cannot cut an instruction short.
"""

import logging
import math
from collections import Counter, deque
from collections.abc import Callable
from contextlib import AbstractAsyncContextManager
from enum import Enum

import anyio
from anyio.lowlevel import checkpoint

from lcmkit._display.connection import LINK_FAULTS, explain
from lcmkit._display.painter import Painter
from lcmkit._display.tasks import Spawn
from lcmkit._errors import ClosedError, DeviceError
from lcmkit._panels.panel import Chore
from lcmkit._ports.port import Port
from lcmkit._render import LayerError

_FIRST_RETRY, _SLOWEST_RETRY = 0.05, 2.0
_logger = logging.getLogger("lcmkit")


class LinkState(Enum):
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
        self,
        name: str,
        painter: Painter,
        connect: Callable[[], AbstractAsyncContextManager[Port]],
        spawn: Spawn,
        *,
        refresh: float,
        timeout: float,
        patient: bool,
    ) -> None:
        self.name = name
        self.painter = painter
        self.state = LinkState.CONNECTING
        self.fault: Exception | None = None
        self._connect = connect
        self._spawn = spawn
        self._refresh = refresh
        self._timeout = timeout
        self._patient = patient
        self._requested = self._sent = 0
        self._last_request = math.inf  # until closing begins
        self._jobs: deque[deque[Chore]] = deque()
        self._times_entered: Counter[LinkState] = Counter()
        self._ended_by: Exception | None = None
        self._running = self._connected = self._started = self._closed = False
        self._work = anyio.Event()
        self._progress = anyio.Event()

    def start(self) -> None:
        """Start the task, or start it again if a shutdown on asyncio has cancelled it."""
        if not (self._running or self._closed):
            self._running = True
            self._spawn(self._run, self._on_end)

    async def flush(self) -> None:
        """Wait until the stack and settings as they are now, or newer ones, have been sent."""
        self._requested = wanted = self._requested + 1
        self._work.set()
        await self._ride_through(lambda: self._sent >= wanted)

    async def do(self, chores: list[Chore]) -> None:
        """Run chores between frames. One that a fault cuts short is run again."""
        job = deque(chores)
        self._jobs.append(job)
        self._work.set()
        try:
            await self._ride_through(lambda: not job)
        finally:
            self._drop(job)

    def repairs(self) -> list[Chore]:
        return [lambda port: port.prepare(), *self.painter.panel.repairs()]

    async def wait_for(self, state: LinkState) -> None:
        # By count, so that a state that passes quickly is not missed.
        wanted = self._times_entered[state] + (self.state is not state)
        await checkpoint()
        while self._times_entered[state] < wanted:
            await self._wait_for_progress()

    def stop_taking_work(self) -> None:
        """The task ends once it has sent what has been asked for so far."""
        self._last_request = self._requested
        self._work.set()

    async def finish(self) -> None:
        """After `stop_taking_work`, wait for the task to end, unless the link is down."""
        while self.state is LinkState.UP or self._can_still_send():
            self.start()
            await self._progress.wait()

    def close(self) -> None:
        """The block has ended, and its tasks are about to be cancelled."""
        self._closed = True
        if not self._running:
            self._set_state(LinkState.CLOSED)

    def _can_still_send(self) -> bool:
        """Whether a frame waits for a link that has no fault, or has just got over one."""
        was_cancelled = self._started and self.state is LinkState.CONNECTING
        return self._sent < self._last_request and (self._connected or was_cancelled)

    def _on_end(self) -> None:
        self._running = False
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
                return await self._serve_one_connection()
            except LINK_FAULTS as error:
                if not (self._patient or self._started):
                    raise DeviceError(explain(error)) from error
                was_up = self.state is LinkState.UP
                delay = _FIRST_RETRY if was_up else min(2 * delay, _SLOWEST_RETRY)
                self._set_state(LinkState.DOWN, error)
            await anyio.sleep(delay)

    async def _serve_one_connection(self) -> None:
        refresh: deque[Chore] = deque()
        try:
            async with self._connect() as port:
                self._connected = True
                panel = self.painter.panel
                await (panel.resume(port) if self._started else panel.start(port))
                await self._paint(port)
                self._started = True
                self._set_state(LinkState.UP)
                await self._serve(port, refresh)
                await port.settle()
                self._closed = True
        finally:
            self._connected = False
            self._drop(refresh)

    async def _serve(self, port: Port, refresh: deque[Chore]) -> None:
        """A frame and a chore in turn, and the jobs in turn, so that nothing starves."""
        refresh_at = anyio.current_time() + self._refresh
        while self._sent < self._last_request:
            if self._sent < self._requested or anyio.current_time() >= self.painter.due:
                await self._paint(port)
            if not refresh and anyio.current_time() >= refresh_at:
                refresh += self.repairs()
                self._jobs.append(refresh)
            if self._jobs:
                refreshing = bool(refresh)
                await self._do_next_chore(port)
                if refreshing:
                    refresh_at = anyio.current_time() + self._refresh
            elif self._requested == self._sent < self._last_request:
                self._work = anyio.Event()
                with anyio.CancelScope(deadline=min(self.painter.due, refresh_at)):
                    await self._work.wait()

    async def _do_next_chore(self, port: Port) -> None:
        job = self._jobs[0]
        self._jobs.rotate(-1)
        await job[0](port)
        if job:  # its caller may have given up meanwhile
            job.popleft()
        if not job:
            self._drop(job)
            self._announce()

    def _drop(self, job: deque[Chore]) -> None:
        job.clear()
        self._jobs = deque(filter(None, self._jobs))

    async def _paint(self, port: Port) -> None:
        requested = self._requested
        await self.painter.paint(port, requested=self._sent < requested)
        self._sent = requested
        self._announce()

    async def _ride_through(self, done: Callable[[], bool]) -> None:
        """The time-out counts from the first fault, and never ends a call on a link that works."""
        deadline = math.inf
        while not done():
            if self.fault:
                deadline = min(deadline, anyio.current_time() + self._timeout)
            if not self.fault or self._connected:
                await self._wait_for_progress()
            elif anyio.current_time() < deadline:
                with anyio.CancelScope(deadline=deadline):
                    await self._wait_for_progress()
            else:
                message = f"{self.name} has been out of reach for {self._timeout:g} s."
                raise DeviceError(f"{message} {explain(self.fault)}") from self.fault

    async def _wait_for_progress(self) -> None:
        if self.state is LinkState.CLOSED:
            advice = "Use it inside its `async with` block."
            raise self._ended_by or ClosedError(f"{self.name} is closed. {advice}")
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
