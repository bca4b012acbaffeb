"""The display that a command opens."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from pathlib import Path
from typing import Any

from lcmkit._cli.view import save, watching
from lcmkit._display.config import make_config
from lcmkit._display.display import Display, Region
from lcmkit._display.opening import open_configured
from lcmkit._display.resolving import emulated
from lcmkit._errors.checks import check_writable
from lcmkit._links import SIM
from lcmkit._modules import Module
from lcmkit.widgets._content import Content


class Screen:
    """Shows content on the whole glass or on one row, and remembers it for the picture."""

    def __init__(self, display: Display, row: int | None) -> None:
        self.display = display
        self.content: Content = ""
        self._area: Display | Region = display
        if row is not None:
            self._area = display.region(0, row, display.size[0], 1)

    async def show(self, content: Content) -> None:
        self.content = content
        await self._area.show(content)


@asynccontextmanager
async def open_screen(
    module: str | Module,
    link: str = SIM,
    png: Path | None = None,
    *,
    trace: Path | None = None,
    **options: Any,
) -> AsyncIterator[Screen]:
    """An emulated glass is drawn in the terminal. `png` gets a picture of any glass."""
    if png:
        check_writable(png)
    row = options.get("row")
    async with open_configured(
        lambda: make_config(module, link, trace=trace, **options)
    ) as display:
        screen = Screen(display, row)
        async with watching(display.emulator if display.emulated else None):
            yield screen
    if display.emulated and display.emulator._view.shrinks and not png:
        print("A terminal shows only an outline. To see every pixel, add --png FILE.")
    if png and not display.emulated:
        link = emulated(link, display.module)
        async with open_configured(lambda: make_config(module, link, **options)) as display:
            await Screen(display, row).show(screen.content)
    if png:
        save(display.emulator, png)
