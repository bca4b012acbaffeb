"""Open a display, and close it again."""

import os
from collections.abc import AsyncIterator, Iterable
from contextlib import AsyncExitStack, asynccontextmanager
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

from lcmkit._display.async_with import async_with_only
from lcmkit._display.connection import connect
from lcmkit._display.display import Display
from lcmkit._display.keeper import Keeper, LinkState
from lcmkit._display.painter import Painter
from lcmkit._display.plan import DEFAULT_REFRESH, DEFAULT_TIMEOUT, Plan, make_plan
from lcmkit._display.tasks import Spawn, display_tasks
from lcmkit._links import SIM, Link
from lcmkit._modules import Module
from lcmkit._tasks import finishing
from lcmkit_protocols.lighting import Light
from lcmkit_transports._worker import Worker, off_loop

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
        offset: Overrides where a colour module's glass starts in the chip's RAM.
        refresh: Seconds between repairs of faults that cannot be seen. None turns them off.
        timeout: Seconds that a call rides through a fault. None is for ever.
        wait: Wait for a missing device, instead of raising `DeviceError`.
        trace: A VCD file in which to record the link's lines, for PulseView.
    """
    plan = await off_loop(
        lambda: make_plan(
            module,
            link,
            rom=rom,
            oscillator=oscillator,
            glyphs=glyphs,
            rotate=rotate,
            invert=invert,
            split=split,
            bgr=bgr,
            offset=offset,
            refresh=refresh,
            timeout=timeout,
            trace=trace,
        )
    )
    async with launch([plan], patient=wait) as [display]:
        await display.wait_for(LinkState.UP)
        yield display


@asynccontextmanager
async def launch(plans: Iterable[Plan], *, patient: bool) -> AsyncIterator[list[Display]]:
    """Yield the displays at once. They connect, and later close, side by side."""
    async with AsyncExitStack() as stack:
        links = [(plan, await stack.enter_async_context(plan.traced_link())) for plan in plans]
        workers = [Worker("render") for _ in links]
        for worker in workers:
            stack.push_async_callback(worker.aclose)
        spawn = await stack.enter_async_context(display_tasks())
        keepers, displays = [], []
        for (plan, link), worker in zip(links, workers, strict=True):
            keeper = _make_keeper(plan, link, worker, spawn, patient)
            stack.callback(keeper.close)
            keeper.start()
            keepers.append(keeper)
            readable = plan.wiring.readable
            displays.append(Display(plan.module, keeper, plan.emulator, readable=readable))
        async with finishing(partial(_finish, keepers)):
            yield displays


def _make_keeper(plan: Plan, link: Link, worker: Worker, spawn: Spawn, patient: bool) -> Keeper:
    painter = Painter(plan.panel, worker)
    if plan.link.dim or plan.wiring.pwm:  # unlike a line or a board, a dimmer starts dark
        painter.settings = replace(painter.settings, light=Light())
    connection = partial(connect, link, plan.wiring, plan.panel.timing, plan.name)
    times = {"refresh": plan.refresh, "timeout": plan.timeout}
    return Keeper(plan.name, painter, connection, spawn, patient=patient, **times)


async def _finish(keepers: list[Keeper]) -> None:
    for keeper in keepers:
        keeper.stop_taking_work()
    for keeper in keepers:
        await keeper.finish()
