"""One connection to a device, from opening to closing."""

import logging
from collections.abc import AsyncIterator, Awaitable, Callable, Sequence
from contextlib import AsyncExitStack, asynccontextmanager
from typing import Any

import anyio

from lcmkit._errors import InputError
from lcmkit._links import Link, Wiring
from lcmkit._ports.port import Port
from lcmkit._tasks import background_tasks
from lcmkit_protocols.steps import Level, Read, Send, Step, Timing, Write
from lcmkit_transports._errors import MissingExtraError
from lcmkit_transports._pwm import open_pwm

LINK_FAULTS = (OSError, anyio.BrokenResourceError, anyio.ClosedResourceError, anyio.EndOfStream)

_CLOSE_SECONDS = 5
_LOGGED_BYTES = 24
_logger = logging.getLogger("lcmkit.bus")

Dimmer = Callable[[float], Awaitable[object]]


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
            pwm = await open_pwm(*wiring.pwm)
            stack.push_async_callback(_close, pwm)
            dimmer = pwm.set
        port = _Outlet(wiring.port(device, timing), dimmer, name)
        async with background_tasks() as tasks:
            tasks.start_soon(port.watch)
            await port.prepare()
            yield port


async def _close(device: Any) -> None:
    with anyio.move_on_after(_CLOSE_SECONDS, shield=True):
        try:
            await device.aclose()
        except LINK_FAULTS as error:
            _logger.debug("Closing failed: %s", error)


class _Outlet(Port):
    """Logs each step, and gives the backlight's level to the dimmer, if there is one."""

    def __init__(self, port: Port, dimmer: Dimmer | None, name: str) -> None:
        self._port = port
        self._dimmer = dimmer
        self._name = name

    async def watch(self) -> None:
        await self._port.watch()

    async def prepare(self) -> None:
        await self._port.prepare()

    async def settle(self) -> None:
        await self._port.settle()

    async def run(self, steps: Sequence[Step]) -> bytes:
        if _logger.isEnabledFor(logging.DEBUG):
            for step in steps:
                _logger.debug("%s: %s", self._name, _describe(step))
        if self._dimmer is None:
            return await self._port.run(steps)
        levels = [step for step in steps if isinstance(step, Level) and step.line == "backlight"]
        received = await self._port.run([step for step in steps if step not in levels])
        for level in levels:
            await self._dimmer(level.value)
        return received


def _describe(step: Step) -> str:
    if isinstance(step, Write | Send):
        more = f" ... ({len(step.payload)} bytes)" if len(step.payload) > _LOGGED_BYTES else ""
        return f"{step.name} {step.payload[:_LOGGED_BYTES].hex(' ').upper()}{more}"
    if isinstance(step, Read):
        return f"{step.name} (read {step.size} bytes)"
    return repr(step)
