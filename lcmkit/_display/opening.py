"""Open a display, and close it again."""

import os
from collections.abc import AsyncIterator, Callable, Iterable, Sequence
from contextlib import AsyncExitStack, asynccontextmanager
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

import anyio

from lcmkit._async_with import async_with_only
from lcmkit._display.config import DEFAULT_REFRESH, DEFAULT_TIMEOUT, DisplayConfig, make_config
from lcmkit._display.display import Display
from lcmkit._display.keeper import Keeper, LinkState
from lcmkit._display.painter import Painter
from lcmkit._display.signals import GRACE_SECONDS, retiring_on_signal
from lcmkit._display.tasks import display_tasks
from lcmkit._drawing.theme import Theme
from lcmkit._links import SIM, Link
from lcmkit._modules import Module
from lcmkit._tasks import finishing
from lcmkit._threads import off_loop
from lcmkit.widgets._content import Content

if TYPE_CHECKING:
    from lcmkit.emulator import Emulator


@async_with_only
async def open_display(
    module: str | Module,
    link: "str | Link | Emulator" = SIM,
    *,
    rom: str | None = None,
    oscillator: int | None = None,
    glyphs: bool | None = None,
    rotate: int = 0,
    invert: bool = False,
    split: int | None = None,
    bgr: bool | None = None,
    offset: tuple[int, int] | None = None,
    refresh: float | None = DEFAULT_REFRESH,
    timeout: float | None = DEFAULT_TIMEOUT,
    wait: bool = False,
    trace: str | os.PathLike[str] | None = None,
    backlight: bool | float | None = None,
    exit_text: Content | None = None,
    exit_dark: bool = False,
    mirror: bool | None = None,
    theme: str | Theme = "dark",
    keys: str | Sequence[str] | None = None,
    backlight_timeout: float | None = None,
) -> AsyncIterator[Display]:
    """Set a module up, and keep its glass right until the block ends. The picture stays on.

    Args:
        module: A part number, a generic name such as "16x2", or your own description.
        link: A link string, a `Link` with your own transport, or an `Emulator`.
        rom: Overrides a character module's ROM: "0A", "0B", "0T" or "A02".
        oscillator: Overrides a character chip's clock, in hertz. Lower it for a slow clone.
        glyphs: Whether to draw what the ROM lacks. By default yes, unless that writes EEPROM.
        rotate: Turns the picture on a graphic module clockwise, in degrees.
        invert: Shows the negative on a graphic module.
        split: Overrides how many columns the left chip of a monochrome module drives.
        bgr: Overrides whether a colour module has red and blue swapped.
        mirror: Overrides whether a graphic module shows left and right swapped.
        offset: Overrides where a graphic module's glass starts in the chip's RAM.
        refresh: Seconds between repaints that mend faults that cannot be seen. None is never.
        timeout: Seconds that a call rides through a fault. None is for ever.
        wait: Wait for a missing device, instead of raising `DeviceError`.
        trace: A VCD file in which to record the link's lines, for PulseView.
        backlight: The light that it starts with, as for `set_backlight`.
        exit_text: What to leave on the glass, however the block or the program ends.
        exit_dark: Leave the backlight off, and with no `exit_text` the glass blank and off too.
        keys: Links to keys beside the display, as for `open_keys`.
        backlight_timeout: Seconds with no key before the backlight goes off. A key wakes it.
        theme: The colours and fonts of a graphic module: "dark", "light" or a `Theme`.
    """
    async with open_configured(
        lambda: make_config(
            module,
            link,
            rom=rom,
            oscillator=oscillator,
            glyphs=glyphs,
            rotate=rotate,
            invert=invert,
            split=split,
            bgr=bgr,
            mirror=mirror,
            offset=offset,
            refresh=refresh,
            timeout=timeout,
            trace=trace,
            backlight=backlight,
            exit_text=exit_text,
            exit_dark=exit_dark,
            keys=keys,
            backlight_timeout=backlight_timeout,
            theme=theme,
        ),
        wait=wait,
    ) as display:
        yield display


@asynccontextmanager
async def open_configured(
    configure: Callable[[], DisplayConfig], *, wait: bool = False
) -> AsyncIterator[Display]:
    """Yield one display once it is up."""
    async with launch([await off_loop(configure)], patient=wait) as [display]:
        await display.wait_for(LinkState.UP)
        yield display


@asynccontextmanager
async def launch(
    configs: Iterable[DisplayConfig], *, patient: bool
) -> AsyncIterator[list[Display]]:
    """Yield the displays at once. They connect, and later close, side by side."""
    async with AsyncExitStack() as stack:
        configs = list(configs)
        links = [await stack.enter_async_context(each.traced(each.link)) for each in configs]
        painters = [Painter(config.panel, config.settings) for config in configs]
        for painter in painters:
            stack.push_async_callback(painter.aclose)
        spawn = await stack.enter_async_context(display_tasks())
        keepers = []
        for config, link, painter in zip(configs, links, painters, strict=True):
            keeper = Keeper(replace(config, link=link), painter, spawn, patient=patient)
            has_last = config.last_picture is not None
            stack.enter_context(retiring_on_signal(keeper.retire, has_last_picture=has_last))
            stack.callback(keeper.close)
            keeper.start()
            keepers.append(keeper)
        try:
            async with finishing(partial(_finish, keepers)):
                yield [Display(keeper) for keeper in keepers]
        except (anyio.get_cancelled_exc_class(), KeyboardInterrupt, SystemExit, BaseExceptionGroup):
            with anyio.move_on_after(GRACE_SECONDS, shield=True):
                await _finish([keeper for keeper in keepers if keeper.config.last_picture])
            raise


async def _finish(keepers: list[Keeper]) -> None:
    for keeper in keepers:
        keeper.stop_taking_work()
    for keeper in keepers:
        await keeper.finish()
