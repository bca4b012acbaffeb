"""One connection to a device, from opening to closing."""

import logging
from collections.abc import AsyncIterator, Awaitable, Callable
from contextlib import AsyncExitStack, asynccontextmanager
from functools import partial
from typing import Any

import anyio

from lcmkit._errors import DeviceError, InputError
from lcmkit._links import Link, Wiring
from lcmkit._ports.outlet import Outlet
from lcmkit._ports.port import Port, catching_stray_cancellation
from lcmkit._tasks import background_tasks
from lcmkit_protocols.steps import Timing
from lcmkit_transports._errors import MissingExtraError
from lcmkit_transports._pwm import open_pwm

LINK_FAULTS = (OSError, anyio.BrokenResourceError, anyio.ClosedResourceError, anyio.EndOfStream)

_OPEN_SECONDS = 15
_BLE_OPEN_SECONDS = 300  # displays queue for the radio, and macOS may ask for permission
_CLOSE_SECONDS = 5
_logger = logging.getLogger("lcmkit")


@asynccontextmanager
async def connect(link: Link, wiring: Wiring, timing: Timing, name: str) -> AsyncIterator[Port]:
    """Raises one of `LINK_FAULTS` as soon as the link is seen to fail, even while it is idle."""
    async with AsyncExitStack() as stack:
        seconds = _BLE_OPEN_SECONDS if wiring.scheme == "ble" else _OPEN_SECONDS
        device = await _open(link.connect or wiring.connect, seconds)
        stack.push_async_callback(_close, device)
        dimmer = link.dim
        if dimmer is None and wiring.pwm:
            active_low = wiring.pins.lights_active_low
            pwm = await _open(partial(open_pwm, *wiring.pwm, active_low=active_low), seconds)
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


async def _open(opener: Callable[[], Awaitable[Any]], seconds: float) -> Any:
    try:
        with anyio.move_on_after(seconds), catching_stray_cancellation():
            return await opener()
    except MissingExtraError as error:
        raise InputError(str(error)) from error
    raise DeviceError(f"The device did not open in {seconds:g} s. Check its power and its cable.")


async def _close(device: Any) -> None:
    with anyio.move_on_after(_CLOSE_SECONDS, shield=True):
        try:
            with catching_stray_cancellation():
                await device.aclose()
        except LINK_FAULTS as error:
            _logger.debug("Closing failed: %s", error)
