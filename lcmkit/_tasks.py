"""A task group for users who did not ask for one."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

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
        error = own or group.exceptions[0]
    context = error.__context__
    try:
        raise error
    finally:
        error.__context__ = context  # raising it again would overwrite this
