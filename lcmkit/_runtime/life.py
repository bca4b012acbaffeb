"""The tasks and threads of one `async with` block, and the one path by which they end.

They outlast a cancellation of the block. An exception in one of them interrupts the block, and
comes out of it.
"""

import os
import threading
from collections.abc import Callable
from contextlib import AsyncExitStack
from functools import partial
from typing import Self

import anyio
from anyio.lowlevel import current_token

from lcmkit._runtime.logs import get_logger
from lcmkit._runtime.stages import Act, Cause, LifeCycle, Stage
from lcmkit._runtime.tasks import ERRORS, Work, interruptible, sparing, spawn
from lcmkit_transports.runtime import SignalGuard, Worker, loop_caller, uncancellable

CLOSING_SECONDS = 10.0
_logger = get_logger("lcmkit")


class Life(LifeCycle):
    """`extra_seconds` puts off the deadline, for a link that is slow."""

    def __init__(self, extra_seconds: float = 0) -> None:
        super().__init__()
        self.loop, self.call_soon, self.process = current_token(), loop_caller(), os.getpid()
        self.threads = [threading.current_thread()]
        """Those that the block's calls wait for."""
        self.when_closed: set[Callable[[], None]] = set()
        """Other threads may add to it."""
        self.watchers: list[Callable[[], None]] = []
        """Called when the stage changes or a task ends."""
        self._seconds = CLOSING_SECONDS + extra_seconds
        self._running: dict[Work, anyio.CancelScope] = {}
        self._kept: dict[Work, Callable[[], bool]] = {}
        self._finished, self._finished_for_threads = anyio.Event(), threading.Event()
        self._resources = AsyncExitStack()

    def enter(self, block: AsyncExitStack) -> Self:
        """Last as long as `block`."""
        block.push(self._raise_error)
        self._interrupt = block.enter_context(interruptible())
        block.push_async_callback(self._resources.aclose)
        block.push_async_exit(self._leave)
        return self

    @property
    def hurried(self) -> bool:
        return self.cause > Cause.END or anyio.current_time() >= self.deadline

    def start(self, work: Work) -> None:
        """Run work in a task, which closing cancels."""
        if self.allows(Act.WORK):
            self._spawn(work)

    def keep(self, work: Work, must_finish: Callable[[], bool] = lambda: False) -> None:
        """As `start`, but only once. Closing lets it run for as long as it `must_finish`."""
        self._kept.setdefault(work, must_finish)
        self.revive()

    def revive(self) -> None:
        """Start again what was kept, if a shutdown on asyncio has cancelled every task."""
        for work in self._kept:
            if work not in self._running:
                self.start(work)

    def worker(self, name: str, progress: Callable[[], int]) -> Worker:
        worker = Worker(name, progress)
        self.threads.append(worker.thread)
        self._resources.push_async_callback(worker.aclose)
        return worker

    def guard_against_signals(self, *, closes: bool) -> None:
        """Unless it `closes`, a signal waits only for bursts, and not for a loop that is stuck."""

        def finish() -> Callable[[], bool]:
            self.call_soon(partial(self.close, Cause.SIGNAL))
            return partial(self._finished_for_threads.wait, self._seconds)

        self._resources.callback(SignalGuard(finish=finish if closes else None).close)

    def close(self, cause: Cause, error: BaseException | None = None) -> None:
        """Every way out comes here."""
        self.mark_closing(cause, anyio.current_time() + self._seconds, error)
        self._review()

    def fail(self, error: BaseException) -> None:
        """End the block with an error. If nobody is left to catch that, it is logged."""
        is_heard = self._interrupt() if self.allows(Act.WORK) else self.cause < Cause.SIGNAL
        self.close(Cause.INTERRUPTION, error)
        if not is_heard:
            _logger.error("A display has closed", exc_info=error)

    def _spawn(self, work: Work) -> None:
        self._running[work] = anyio.CancelScope()
        spawn(partial(self._run, work), partial(self._on_end, work))

    async def _run(self, work: Work) -> None:
        try:
            with self._running[work]:
                await work()
        except ERRORS as error:
            was_open = self.allows(Act.WORK)
            self.fail(error)
            if was_open:  # it may yet send a last picture
                return
        self._kept.pop(work, None)

    def _on_end(self, work: Work) -> None:
        del self._running[work]
        self._review()

    def _review(self) -> None:
        if self.allows(Act.FINISH):
            in_time = anyio.current_time() < self.deadline
            finishing = [work for work, must in self._kept.items() if in_time and must()]
            for work in finishing:
                if work not in self._running:
                    self._spawn(work)
                self._running[work].deadline, self._running[work].shield = self.deadline, True
            for work in self._running.keys() - finishing:
                self._running[work].cancel()
            if not self._running:
                self._finished.set()
                self._finished_for_threads.set()
                if self.cause < Cause.SIGNAL:
                    return self._end()
        for watcher in self.watchers:
            watcher()
        return None

    def _end(self) -> None:
        if self.stage is not Stage.CLOSED:
            self.stage = Stage.CLOSED
            self._review()
            for wake in self.when_closed.copy():
                wake()

    async def _leave(self, kind: object, raised: BaseException | None, trace: object) -> None:
        self.close(Cause.END if isinstance(raised, Exception | None) else Cause.INTERRUPTION)
        try:
            with sparing(raised):
                await self._join()
        finally:
            self.close(Cause.INTERRUPTION)
            try:
                await uncancellable(self._join)
            finally:
                self._end()

    async def _join(self) -> None:
        if self._running:
            await self._finished.wait()

    def _raise_error(self, kind: object, raised: BaseException | None, trace: object) -> None:
        if self.error and not raised:
            raise self.error from self.error.__cause__
