"""Emulated glass in the terminal, and in a file."""

from collections.abc import AsyncIterator, Mapping
from contextlib import asynccontextmanager
from pathlib import Path
from typing import TYPE_CHECKING

import anyio

from lcmkit._cli.output import console, printable
from lcmkit._errors import InputError
from lcmkit._tasks import background_tasks

if TYPE_CHECKING:
    from lcmkit.emulator import Emulator

_FRAME_SECONDS = 0.1


@asynccontextmanager
async def watching(emulators: "Mapping[str, Emulator]") -> AsyncIterator[None]:
    """Draw the emulators while the block runs, and leave their last picture.

    Anything but a terminal gets only that last picture. An empty name gets no caption.
    """
    if not emulators:
        yield
        return
    from rich.columns import Columns
    from rich.console import Group
    from rich.live import Live

    glasses = [
        Group(printable(name), glass) if name else glass for name, glass in emulators.items()
    ]
    view, terminal = Columns(glasses), console()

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


def check_writable(path: Path) -> None:
    """Refuse an output file before any device is touched."""
    if path.is_dir() or not path.absolute().parent.is_dir():
        raise InputError(f"Cannot write {path}. Name a file in a folder that exists.")


def save(emulator: "Emulator", path: Path) -> None:
    try:
        emulator.save(path)
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror}. Name another file.") from error
