"""One connection to a device, from opening to closing."""

import logging
from collections.abc import AsyncIterator
from contextlib import AsyncExitStack, asynccontextmanager
from typing import Any

import anyio

from lcmkit._errors import InputError
from lcmkit._links import Link, Wiring
from lcmkit._ports.outlet import Outlet
from lcmkit._ports.port import Port
from lcmkit._tasks import background_tasks
from lcmkit_protocols.steps import Timing
from lcmkit_transports._errors import MissingExtraError
from lcmkit_transports._pwm import open_pwm

LINK_FAULTS = (OSError, anyio.BrokenResourceError, anyio.ClosedResourceError, anyio.EndOfStream)

_CLOSE_SECONDS = 5
_logger = logging.getLogger("lcmkit")


@asynccontextmanager
async def connect(link: Link, wiring: Wiring, timing: Timing, name: str) -> AsyncIterator[Port]:
    """Raises one of `LINK_FAULTS` as soon as the link is seen to fail, even while it is idle."""
    async with AsyncExitStack() as stack:
        try:
            device = await (link.connect or wiring.connect)()
        except MissingExtraError as error:
            raise InputError(str(error)) from error
        stack.push_async_callback(_close, device)
        dimmer = link.dim
        if dimmer is None and wiring.pwm:
            pwm = await open_pwm(*wiring.pwm, active_low=wiring.pins.lights_active_low)
            stack.push_async_callback(_close, pwm)
            dimmer = pwm.set
        port = Outlet(wiring.port(device, timing), dimmer, name)
        async with background_tasks() as tasks:
            tasks.start_soon(port.watch)
            await port.prepare()
            yield port


def explain(fault: Exception | None) -> str:
    reason = getattr(fault, "strerror", None) or str(fault)
    return reason or "The other end closed the connection. Check its power and its cable."


async def _close(device: Any) -> None:
    with anyio.move_on_after(_CLOSE_SECONDS, shield=True):
        try:
            await device.aclose()
        except LINK_FAULTS as error:
            _logger.debug("Closing failed: %s", error)
