"""Open a display, and close it again."""

import os
from collections.abc import Callable, Collection, Sequence
from contextlib import AbstractAsyncContextManager
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from lcmkit._display.config import DEFAULT_REFRESH, DEFAULT_TIMEOUT, DisplayConfig, make_config
from lcmkit._display.display import Display
from lcmkit._display.keeper import Keeper, LinkState
from lcmkit._drawing.theme import Theme
from lcmkit._links import SIM, Link
from lcmkit._modules import Module
from lcmkit._runtime.blocks import Block
from lcmkit._runtime.life import Life
from lcmkit.widgets._content import Content
from lcmkit_transports.runtime import off_loop

if TYPE_CHECKING:
    from lcmkit.emulator import Emulator


def open_display(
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
    contrast: float | None = None,
    pixel_shift: bool = False,
    block_turn: int | None = None,
    reverse_blocks: bool | None = None,
) -> AbstractAsyncContextManager[Display]:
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
        contrast: The contrast that it starts with, as for `set_contrast`.
        exit_text: What to leave on the glass, however the block or the program ends.
        exit_dark: Leave the backlight off, and with no `exit_text` the glass blank and off too.
        keys: Links to keys beside the display, as for `open_keys`.
        backlight_timeout: Seconds with no key before the backlight goes off. A key wakes it.
        theme: The colours and fonts of a graphic module: "dark", "light", "modern" or a `Theme`.
        pixel_shift: Move a graphic module's picture by a dot each minute, against burn-in.
        block_turn: Turns the picture on each block of an LED matrix clockwise, in degrees.
        reverse_blocks: An LED matrix's chain of blocks runs from right to left.
    """
    options = locals().copy()
    del options["wait"]
    return open_configured(lambda: make_config(**options), wait=wait)


def open_configured(
    configure: Callable[[], DisplayConfig], *, wait: bool = False
) -> Block[Display]:
    """Gives one display, once it is up."""

    async def enter(block: Block[Display]) -> Display:
        [display] = await launch(block, [await off_loop(configure)], patient=wait)
        await display.wait_for(LinkState.UP)
        return display

    return Block("open_display", enter)


async def launch(
    block: Block[Any], configs: Collection[DisplayConfig], *, patient: bool
) -> list[Display]:
    """Return the displays at once. They connect, and later close, side by side."""
    await block.make_room([claim for each in configs for claim in each.link.module_claims()])
    links = [await each.traced(each.link, block.stack) for each in configs]
    # Closing may have to finish one frame and send another.
    life = Life(2 * max(each.panel.frame_seconds for each in configs)).enter(block.stack)
    has_last_picture = any(each.last_picture for each in configs)
    if has_last_picture or not all(link.connect for link in links):
        life.guard_against_signals(closes=has_last_picture)
    if patient:
        life.mark_open()
    return [
        Display(Keeper(replace(config, link=link, patient=patient), life))
        for config, link in zip(configs, links, strict=True)
    ]
