"""The display that a command opens."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from pathlib import Path
from typing import Any

from lcmkit._cli.view import check_writable, save, watching
from lcmkit._display.display import Display
from lcmkit._display.opening import open_display
from lcmkit._resolving import emulated
from lcmkit.widgets._content import Content


class Screen:
    """Shows content, and remembers it for the picture."""

    def __init__(self, display: Display) -> None:
        self.display = display
        self.content: Content = ""

    async def show(self, content: Content) -> None:
        self.content = content
        await self.display.show(content)


@asynccontextmanager
async def open_screen(
    module: str, link: str, png: Path | None, *, trace: Path | None = None, **options: Any
) -> AsyncIterator[Screen]:
    """An emulated glass is drawn in the terminal. `png` gets a picture of any glass."""
    if png:
        check_writable(png)
    async with open_display(module, link, trace=trace, **options) as display:
        screen = Screen(display)
        async with watching(display.emulator if display.emulated else None):
            yield screen
    if png and not display.emulated:
        async with open_display(module, emulated(link, display.module), **options) as display:
            await display.show(screen.content)
    if png:
        save(display.emulator, png)
