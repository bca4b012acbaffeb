"""Emulated glass in the terminal, and in a file."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from pathlib import Path
from typing import TYPE_CHECKING

import anyio

from lcmkit._cli.output import console
from lcmkit._errors import unwritable
from lcmkit._runtime.tasks import background_tasks

if TYPE_CHECKING:
    from rich.console import RenderableType

    from lcmkit.emulator import Emulator

_FRAME_SECONDS = 0.1


@asynccontextmanager
async def watching(view: "RenderableType | None") -> AsyncIterator[None]:
    """Draw `view` while the block runs, and leave its last picture.

    Anything but a terminal gets only that last picture.
    """
    if view is None:
        yield
        return
    from rich.live import Live

    terminal = console()

    async def redraw(live: Live) -> None:
        while True:
            await anyio.sleep(_FRAME_SECONDS)
            live.refresh()

    with Live(view, console=terminal, auto_refresh=False, transient=True) as live:
        async with background_tasks() as tasks:
            if terminal.is_terminal:
                tasks.start_soon(redraw, live)
            yield
    terminal.print(view)


def save(emulator: "Emulator", path: Path) -> None:
    try:
        emulator.save(path)
    except OSError as error:
        raise unwritable(path, error) from error
