"""Tasks and clean-up that keep exceptions and cancellation as the caller expects."""

import asyncio
import inspect
import math
from collections.abc import AsyncIterator, Awaitable, Callable, Iterator
from contextlib import asynccontextmanager, contextmanager
from contextvars import copy_context
from typing import Any, TypeAlias, TypeVar

import anyio
from anyio.abc import TaskGroup

from lcmkit._errors import DeviceError
from lcmkit_transports.runtime import loop_caller

T = TypeVar("T")
Work: TypeAlias = Callable[[], Awaitable[object]]
ERRORS = (Exception, SystemExit, KeyboardInterrupt)
"""All that code may raise, as opposed to being cancelled."""

_tasks: set[asyncio.Future[Any]] = set()  # asyncio keeps only weak references


def _on_asyncio() -> bool:
    return anyio.get_cancelled_exc_class() is asyncio.CancelledError


def spawn(work: Work, ended: Callable[[], object]) -> None:
    """Run work in a task that belongs to no group, and call `ended` however that ends.

    A group would tie a block to the task that entered it, and end it with any of ours.
    """
    scope = anyio.CancelScope()

    async def run() -> None:
        with scope:
            await work()

    async def run_on_trio() -> None:
        try:
            await work()
        finally:
            ended()

    if not _on_asyncio():
        import trio

        trio.lowlevel.spawn_system_task(run_on_trio, name="lcmkit", context=copy_context())
        return
    # `Task.cancel` strikes once, and is lost if a time-out ends at the same moment. Whoever
    # cancels all tasks also cancels the tripwire, and a cancelled scope keeps striking.
    task = asyncio.create_task(run(), name="lcmkit")
    tripwire = asyncio.create_task(asyncio.Event().wait(), name="lcmkit")
    tripwire.add_done_callback(lambda _: scope.cancel())
    task.add_done_callback(lambda _: tripwire.cancel())
    _tasks.add(both := asyncio.gather(task, tripwire, return_exceptions=True))
    both.add_done_callback(_tasks.discard)
    call_soon = loop_caller()
    both.add_done_callback(lambda _: call_soon(ended))


@contextmanager
def interruptible() -> Iterator[Callable[[], bool]]:
    """Yield what cancels the block, once, and says whether its task was there to be cancelled.

    On asyncio another task may leave the block, which a cancel scope would refuse.
    """
    host, interrupted = asyncio.current_task() if _on_asyncio() else None, False
    cancellations = host.cancelling() if host else 0

    def interrupt() -> bool:
        nonlocal interrupted
        if not host:
            scope.cancel()
        interrupted = not host or host.cancel("A display has closed")
        return interrupted

    if not host:
        with anyio.CancelScope() as scope:
            yield interrupt
        return
    try:
        yield interrupt
    except asyncio.CancelledError:
        if not interrupted or host.cancelling() > cancellations + 1:
            raise
    finally:
        if interrupted:
            host.uncancel()


@asynccontextmanager
async def background_tasks() -> AsyncIterator[TaskGroup]:
    """Its tasks are cancelled when the block ends. An error comes out as itself, ungrouped."""
    own = None
    try:
        async with anyio.create_task_group() as tasks:
            try:
                yield tasks
            except Exception as raised:
                own = raised
                raise
            tasks.cancel_scope.cancel()
        return
    except BaseExceptionGroup as group:
        exits = (
            each for each in group.exceptions if isinstance(each, KeyboardInterrupt | SystemExit)
        )
        error = next(exits, own or group.exceptions[0])
    context = error.__context__
    try:
        raise error
    finally:
        error.__context__ = context  # raising it again would overwrite this


@contextmanager
def sparing(raised: BaseException | None) -> Iterator[None]:
    """Wrap the awaits that clean up after `raised`, so that a cancel scope does not replace it."""
    try:
        yield
    except anyio.get_cancelled_exc_class():
        # A cancel scope strikes again at the next await, but `Task.cancel` only once.
        if not raised or anyio.current_effective_deadline() > -math.inf:
            raise


@contextmanager
def catching_stray_cancellation() -> Iterator[None]:
    """An asyncio transport that awaits a cancelled future raises as if we had been cancelled."""
    try:
        yield
    except asyncio.CancelledError as error:
        if _on_asyncio() and (task := asyncio.current_task()) and task.cancelling():
            raise
        raise DeviceError("A call to the transport was cancelled from inside it.") from error


async def call_back(function: Callable[[T], object], argument: T) -> None:
    """Call a user's function, which may be async."""
    result = function(argument)
    while inspect.isawaitable(result):
        result = await result
