"""The tasks that run displays for the length of an `async with` block.

They outlast a cancellation of the block, and are cancelled when it is left. An exception in one of
them interrupts the block, and comes out of it.
"""

import asyncio
import logging
from collections.abc import AsyncIterator, Awaitable, Callable
from contextlib import AbstractAsyncContextManager, asynccontextmanager
from typing import TypeAlias

import anyio

from lcmkit._tasks import background_tasks, on_asyncio

Work: TypeAlias = Callable[[], Awaitable[None]]
Spawn: TypeAlias = Callable[[Work, Callable[[], None]], None]
"""Starts work in a task, and calls the function once it has ended, for whatever reason."""

_logger = logging.getLogger("lcmkit")


def display_tasks() -> AbstractAsyncContextManager[Spawn]:
    return _AsyncioTasks() if on_asyncio() else _trio_tasks()


@asynccontextmanager
async def _trio_tasks() -> AsyncIterator[Spawn]:
    scopes: list[anyio.CancelScope] = []

    async def run(work: Work, ended: Callable[[], None], scope: anyio.CancelScope) -> None:
        try:
            with scope:
                await work()
        finally:
            ended()

    def spawn(work: Work, ended: Callable[[], None]) -> None:
        scopes.append(anyio.CancelScope(shield=True))
        tasks.start_soon(run, work, ended, scopes[-1])

    async with background_tasks() as tasks:
        try:
            yield spawn
        finally:
            for scope in scopes:
                scope.cancel()


class _AsyncioTasks(AbstractAsyncContextManager[Spawn]):
    """Plain tasks. A task group would tie the block to one task, and end it with any of ours."""

    def __init__(self) -> None:
        self._tasks: set[asyncio.Task[object]] = set()
        self._tripwires: set[asyncio.Task[object]] = set()
        self._error: Exception | None = None
        self._leaving = self._interrupted = False

    async def __aenter__(self) -> Spawn:
        host = asyncio.current_task()
        assert host
        self._host, self._cancellations = host, host.cancelling()
        return self._spawn

    async def __aexit__(self, kind: object, raised: BaseException | None, trace: object) -> None:
        self._leaving = True
        for tripwire in self._tripwires:
            tripwire.cancel()
        cancelled_by_us = self._interrupted and self._host.uncancel() <= self._cancellations
        await self._join()
        ours = cancelled_by_us and isinstance(raised, asyncio.CancelledError)
        if self._error and (raised is None or ours):
            raise self._error from self._error.__cause__

    def _spawn(self, work: Work, ended: Callable[[], None]) -> None:
        # `Task.cancel` strikes once, and is lost if a time-out ends at the same moment. Whoever
        # cancels all tasks also cancels the tripwire, and a cancelled scope keeps striking.
        scope = anyio.CancelScope()
        task = asyncio.create_task(self._run(work, scope), name="lcmkit")
        tripwire = asyncio.create_task(asyncio.Event().wait(), name="lcmkit")
        tripwire.add_done_callback(lambda _: scope.cancel())
        task.add_done_callback(lambda _: tripwire.cancel())
        task.add_done_callback(lambda _: ended())
        self._tripwires.add(tripwire)
        self._tasks |= {task, tripwire}
        for each in task, tripwire:
            each.add_done_callback(self._forget)

    def _forget(self, task: asyncio.Task[object]) -> None:
        self._tasks.discard(task)
        self._tripwires.discard(task)

    async def _run(self, work: Work, scope: anyio.CancelScope) -> None:
        try:
            with scope:
                await work()
        except Exception as error:
            self._error = self._error or error
            if not (self._leaving or self._interrupted):
                self._interrupted = self._host.cancel(f"A display has closed: {error!r}")
                if not self._interrupted:  # the task that entered the block has ended
                    _logger.exception("A display has closed")

    async def _join(self) -> None:
        """Wait for the tasks to end. `Task.cancel`, which no shield stops, is raised afterwards."""
        cancelled = None
        while self._tasks:
            try:
                with anyio.CancelScope(shield=True):
                    await asyncio.wait(self._tasks)
            except asyncio.CancelledError as error:
                cancelled = error
        if cancelled:
            raise cancelled
