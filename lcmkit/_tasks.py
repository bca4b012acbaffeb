"""Structure for users who did not ask for a task group."""

from collections.abc import AsyncIterator, Awaitable, Callable
from contextlib import asynccontextmanager, suppress

import anyio
from anyio.abc import TaskGroup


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
        with suppress(anyio.get_cancelled_exc_class()):  # it must not replace the block's error
            await finish()
        raise
    await finish()
