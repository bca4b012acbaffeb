"""Task groups and clean-up that keep exceptions and cancellation as the caller expects."""

import asyncio
import math
from collections.abc import AsyncIterator, Awaitable, Callable
from contextlib import asynccontextmanager

import anyio
from anyio.abc import TaskGroup


def on_asyncio() -> bool:
    return anyio.get_cancelled_exc_class() is asyncio.CancelledError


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


@asynccontextmanager
async def finishing(finish: Callable[[], Awaitable[None]]) -> AsyncIterator[None]:
    """Await `finish` when the block ends, unless it was cancelled or interrupted."""
    try:
        yield
    except Exception:
        try:
            await finish()
        except anyio.get_cancelled_exc_class():
            # A cancel scope strikes again at the next await, but `Task.cancel` only once.
            if anyio.current_effective_deadline() > -math.inf:
                raise
        raise
    await finish()
