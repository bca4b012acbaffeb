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
from lcmkit._display.painter import Painter, WidgetFailure
from lcmkit._errors import ClosedError, DeviceError
from lcmkit._panels.panel import Chore
from lcmkit._ports.port import Port

_FIRST_RETRY, _SLOWEST_RETRY = 0.05, 2.0
_logger = logging.getLogger("lcmkit")


class LinkState(Enum):
    CONNECTING = "connecting"
    """The first attempt is under way."""
    UP = "up"
    """The module has been set up, and no fault has been seen since."""
    DOWN = "down"
    """A fault was seen. The display keeps its content, and keeps trying."""
    CLOSED = "closed"


class Keeper:
    def __init__(
        self,
        name: str,
        painter: Painter,
        connect: Callable[[], AbstractAsyncContextManager[Port]],
        *,
        refresh: float,
        timeout: float,
    ) -> None:
        self.name = name
        self.painter = painter
        self.state = LinkState.CONNECTING
        self.fault: Exception | None = None
        self._connect = connect
        self._refresh = refresh
        self._timeout = timeout
        self._requested = self._sent = 0
        self._errands: deque[deque[Chore]] = deque()  # unlike repairs, they outlive a connection
        self._times_entered: Counter[LinkState] = Counter()
        self._ended_by: Exception | None = None
        self._last_request = math.inf  # until closing begins
        self._started = False
        self._work = anyio.Event()
        self._progress = anyio.Event()

    async def flush(self) -> None:
        """Wait until the stack and settings as they are now, or newer ones, have been sent."""
        self._requested = wanted = self._requested + 1
        self._work.set()
        await self._ride_through(lambda: self._sent >= wanted)

    async def do(self, chores: list[Chore]) -> None:
        """Run chores between frames."""
        errand = deque(chores)
        self._errands.append(errand)
        self._work.set()
        try:
            await self._ride_through(lambda: not errand)
        finally:
            errand.clear()
            self._errands = deque(filter(None, self._errands))

    def repairs(self) -> list[Chore]:
        return [lambda port: port.prepare(), *self.painter.panel.repairs()]

    async def wait_for(self, state: LinkState) -> None:
        times = self._times_entered[state]  # so that a state that passes quickly is not missed
        await checkpoint()
        while self.state is not state and self._times_entered[state] == times:
            self._check_open()
            await self._progress.wait()

    async def finish(self) -> None:
        """Send what has been asked for so far, unless the link is down."""
        self._last_request = self._requested
        self._work.set()
        while self.state is LinkState.UP:
            await self._progress.wait()

    async def run(self, *, patient: bool) -> None:
        """Unless `patient`, a fault before the first frame raises `DeviceError`."""
        try:
            await self._keep_connected(patient)
        except Exception as error:
            self._ended_by = error.error if isinstance(error, WidgetFailure) else error
        finally:
            self._set_state(LinkState.CLOSED)
        if self._ended_by:
            raise self._ended_by

    async def _keep_connected(self, patient: bool) -> None:
        delay = _FIRST_RETRY
        while True:
            try:
                async with self._connect() as port:
                    await self._serve(port)
                return
            except LINK_FAULTS as error:
                if not (patient or self._started):
                    raise DeviceError(explain(error)) from error
                delay = (
                    _FIRST_RETRY if self.state is LinkState.UP else min(2 * delay, _SLOWEST_RETRY)
                )
                self._set_state(LinkState.DOWN, error)
            await anyio.sleep(delay)

    async def _serve(self, port: Port) -> None:
        panel = self.painter.panel
        await (panel.resume(port) if self._started else panel.start(port))
        await self._paint(port)
        self._started = True
        self._set_state(LinkState.UP)
        repairs: deque[Chore] = deque()
        refresh_at = anyio.current_time() + self._refresh
        while self._sent < self._last_request:
            # One frame and one chore in turn: neither starves, and a frame never waits long.
            if self._sent < self._requested or anyio.current_time() >= self.painter.due:
                await self._paint(port)
            if self._errands:
                await self._advance_errand(port)
            elif repairs:
                await repairs.popleft()(port)
                refresh_at = anyio.current_time() + self._refresh
            elif anyio.current_time() >= refresh_at:
                repairs += self.repairs()
            elif self._requested == self._sent < self._last_request:
                self._work = anyio.Event()
                with anyio.CancelScope(deadline=min(self.painter.due, refresh_at)):
                    await self._work.wait()
        await port.settle()

    async def _advance_errand(self, port: Port) -> None:
        errand = self._errands[0]
        await errand[0](port)
        if errand:  # its caller may have given up meanwhile
            errand.popleft()
        if not errand:
            self._errands = deque(filter(None, self._errands))
            self._announce()

    async def _paint(self, port: Port) -> None:
        requested = self._requested
        await self.painter.paint(port, requested=self._sent < requested)
        self._sent = requested
        self._announce()

    async def _ride_through(self, done: Callable[[], bool]) -> None:
        """A slow link is no fault: the time-out counts from the first fault that the call meets."""
        deadline = math.inf
        while not done():
            self._check_open()
            if not self.fault:
                await self._progress.wait()
                continue
            deadline = min(deadline, anyio.current_time() + self._timeout)
            if anyio.current_time() >= deadline:
                message = f"{self.name} has been out of reach for {self._timeout:g} s."
                raise DeviceError(f"{message} {explain(self.fault)}") from self.fault
            with anyio.CancelScope(deadline=deadline):
                await self._progress.wait()

    def _check_open(self) -> None:
        if self.state is LinkState.CLOSED:
            advice = "Use it inside its `async with` block."
            raise self._ended_by or ClosedError(f"{self.name} is closed. {advice}")

    def _set_state(self, state: LinkState, fault: Exception | None = None) -> None:
        self.fault = fault
        if state is self.state:
            return
        self.state = state
        self._times_entered[state] += 1
        if fault:
            _logger.warning("%s: link down. %s", self.name, explain(fault))
        else:
            _logger.info("%s: link %s", self.name, state.value)
        self._announce()

    def _announce(self) -> None:
        self._progress.set()
        self._progress = anyio.Event()
