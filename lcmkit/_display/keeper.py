"""The one task that talks to a module: it sends the newest frame, refreshes, and reconnects.

Callers only change the stack and wait, so cancelling one cannot cut an instruction short.
"""

import math
from collections import Counter, deque
from collections.abc import Callable
from dataclasses import replace
from enum import Enum
from functools import partial

import anyio
from anyio.lowlevel import checkpoint

from lcmkit._display.claims import claim, release
from lcmkit._display.config import DisplayConfig
from lcmkit._display.painter import Painter
from lcmkit._display.stack import Entry
from lcmkit._errors import DeviceError
from lcmkit._links import ParsedLink
from lcmkit._links.opening import LINK_FAULTS, connect, explain
from lcmkit._panels.panel import Job
from lcmkit._ports.base import BasePort
from lcmkit._runtime.life import Life
from lcmkit._runtime.logs import get_logger
from lcmkit._runtime.member import Member
from lcmkit._runtime.stages import Act, Stage
from lcmkit_protocols import Light

_FIRST_RETRY, _SLOWEST_RETRY = 0.05, 2.0
_logger = get_logger("lcmkit")


class LinkState(Enum):
    """Whether a display can reach its module."""

    CONNECTING = "connecting"
    """The module is yet to be set up, and no fault has been seen."""
    UP = "up"
    """The module has been set up, and no fault has been seen since."""
    DOWN = "down"
    """A fault was seen. The display keeps its content, and keeps trying."""
    CLOSED = "closed"


class Keeper(Member):
    from_another_thread = "lcd.blocking.show(...), with no await and no asyncio.run."

    def __init__(self, config: DisplayConfig, life: Life) -> None:
        super().__init__(config.name, life)
        self.config = config
        self.painter = Painter(config, life)
        self.state = LinkState.CONNECTING
        self.fault: Exception | None = None
        self._times_entered: Counter[LinkState] = Counter()
        self._faults = 0  # since a frame last got through
        self._port: BasePort | None = None
        self._requested = self._sent = 0
        self._batches: deque[deque[Job]] = deque()
        self._readers: list[Callable[[BasePort], None]] = []
        self._work = anyio.Event()
        life.keep(self._run, self._must_finish)

    def request(self) -> int:
        """Ask for a frame, with no wait. Returns its number."""
        self._requested += 1
        self._work.set()
        return self._requested

    def read_beside(self, reader: Callable[[BasePort], None]) -> None:
        """Have `reader` start reading keys on every port, as the link comes up."""
        self._readers.append(reader)
        if self._port and self.state is LinkState.UP:
            reader(self._port)

    async def put(self, entry: Entry) -> None:
        """Put content on the stack, in the order of the calls, and wait until it is sent."""
        await self.admit()
        entry.asked_at = anyio.current_time()
        self.painter.stack.put(entry)
        wanted = self.request()
        try:
            await self.painter.prepare(entry)
            await self._wait_until(lambda: self._sent >= wanted)
        finally:
            entry.awaited = False
        if entry.error:
            raise entry.error

    async def flush(self) -> None:
        """Wait until the stack and settings as they are now, or newer ones, have been sent."""
        await self.admit()
        wanted = self.request()
        await self._wait_until(lambda: self._sent >= wanted)

    async def do(self, jobs: list[Job]) -> None:
        """Run jobs between frames. One that a fault cuts short is run again."""
        await self.admit()
        batch = deque(jobs)
        self._batches.append(batch)
        self._work.set()
        try:
            await self._wait_until(lambda: not batch)
        finally:
            self._drop(batch)

    def refresh_jobs(self) -> list[Job]:
        jobs: list[Job] = [lambda port: port.prepare(), *self.painter.panel.refresh_jobs()]
        return [partial(self._refresh, job) for job in jobs]

    async def wait_for(self, state: LinkState) -> None:
        # By count, so that a state that passes quickly is not missed.
        wanted = self._times_entered[state] + (self.state is not state)
        await self.watch(lambda: self._times_entered[state] >= wanted)

    async def watch(self, done: Callable[[], bool]) -> None:
        """Wait, with no time-out, for something that a frame or the link's state brings about."""
        self.check_loop()
        await checkpoint()
        await self.until(done)

    async def _wait_until(self, done: Callable[[], bool]) -> None:
        """The time-out counts from the first fault, and never ends a call on a link that works."""
        deadline = math.inf
        while not done():
            if self.fault:
                deadline = min(deadline, anyio.current_time() + self.config.timeout)
            if not self.fault or self._port:
                await self.wait_for_news()
            elif anyio.current_time() < deadline:
                with anyio.CancelScope(deadline=deadline):
                    await self.wait_for_news()
            else:
                message = f"{self.name} has been out of reach for {self.config.timeout:g} s."
                raise DeviceError(f"{message} {explain(self.fault)}") from self.fault

    def _on_change(self) -> None:
        if not self.life.allows(Act.WAIT):
            release(self)
            self._set_state(LinkState.CLOSED)
        self._work.set()
        self.announce()

    def _must_finish(self) -> bool:
        """Whether closing has something left to send, and a link that may take it."""
        has_last = self.config.last_picture is not None
        if self.life.hurried and not has_last:
            return False
        # One glitch must not lose the last picture, since nothing would come to mend it.
        may_connect = self._times_entered[LinkState.UP] and self._faults <= has_last
        return bool(self._port or (may_connect and (has_last or self._sent < self._requested)))

    async def _run(self) -> None:
        delay = _FIRST_RETRY
        while True:
            try:
                return await self._serve_one_port()
            except (*LINK_FAULTS, MemoryError) as error:  # either may have cut a frame short
                if self.life.stage is Stage.OPENING:
                    raise DeviceError(explain(error)) from error
                self._faults += 1
                self._set_state(LinkState.DOWN, error)
            if not (self.life.allows(Act.RETRY) or self._must_finish()):
                return None
            delay = _FIRST_RETRY if self._faults == 1 else min(2 * delay, _SLOWEST_RETRY)
            await anyio.sleep(delay)

    async def _serve_one_port(self) -> None:
        await claim(self, self.config.link.module_claims())
        panel, refresh = self.painter.panel, deque[Job]()
        try:
            async with connect(self._link(), self.name) as port:
                self._port = port
                await (panel.resume if self._times_entered[LinkState.UP] else panel.start)(port)
                if self.fault:
                    self.painter.stack.count_time_lost()
                await self._paint(port)
                self._faults = 0
                if self.life.allows(Act.WORK):
                    await self._serve(port, refresh)
                if self.config.last_picture or self._sent < self._requested:
                    await self._paint(port)
                await port.settle()
        except anyio.get_cancelled_exc_class():
            if self.life.allows(Act.WORK) and not self.fault:  # by a shutdown on asyncio
                self._set_state(LinkState.CONNECTING)
            raise
        finally:
            self._port = None
            self._drop(refresh)

    def _link(self) -> ParsedLink:
        """The link, with its lines set so that opening it flashes no light that is not wanted."""
        link, light = self.config.link, self.painter.settings.light or Light()
        lit = light.level > 0 and light.color is None and not self.painter.panel.lights_up_last
        return replace(link, pins=replace(link.pins, starts_lit=lit))

    async def _serve(self, port: BasePort, refresh: deque[Job]) -> None:
        """A frame and a job in turn, and the batches of jobs in turn, so that nothing starves."""
        for reader in self._readers:
            reader(port)
        self.life.mark_open()
        self._set_state(LinkState.UP)
        refresh_at = anyio.current_time() + self.config.refresh
        while self.life.allows(Act.WORK):
            if self._sent < self._requested or anyio.current_time() >= self.painter.due:
                await self._paint(port)
            if not refresh and anyio.current_time() >= refresh_at:
                refresh += self.refresh_jobs()
                self._batches.append(refresh)
            if not self.life.allows(Act.WORK):
                break
            if self._batches:
                refreshing = bool(refresh)
                await self._do_next_job(port)
                if refreshing:
                    refresh_at = anyio.current_time() + self.config.refresh
            elif self._requested == self._sent:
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
            self.announce()

    def _drop(self, batch: deque[Job]) -> None:
        batch.clear()
        self._batches = deque(filter(None, self._batches))

    async def _refresh(self, job: Job, port: BasePort) -> None:
        """After a `send`, nothing is known of the chip, and a frame restates everything."""
        await (self._paint if self.painter.panel.stale else job)(port)

    async def _paint(self, port: BasePort) -> None:
        requested = self._requested
        if await self.painter.paint(port, requested=self._sent < requested):
            self._sent = requested
            self.announce()

    def _set_state(self, state: LinkState, fault: Exception | None = None) -> None:
        self.fault = fault
        self.announce()
        if state is self.state:
            return
        self.state = state
        self._times_entered[state] += 1
        if fault:
            _logger.warning("%s: link down. %s", self.name, explain(fault))
        else:
            _logger.info("%s: link %s", self.name, state.value)
