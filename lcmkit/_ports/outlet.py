"""The port that a panel sees."""

import logging
from collections.abc import Awaitable, Callable, Sequence

from lcmkit._ports.port import Port, unless_stalled
from lcmkit_protocols.steps import Level, Read, Send, Step, Write

_LOGGED_BYTES = 24
_logger = logging.getLogger("lcmkit.bus")

Dimmer = Callable[[float], Awaitable[object]]


class Outlet(Port):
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
            with unless_stalled():
                await self._dimmer(level.value)
        return received


def _describe(step: Step) -> str:
    if isinstance(step, Write | Send):
        more = f" ... ({len(step.payload)} bytes)" if len(step.payload) > _LOGGED_BYTES else ""
        return f"{step.name} {step.payload[:_LOGGED_BYTES].hex(' ').upper()}{more}"
    if isinstance(step, Read):
        return f"{step.name} (read {step.size} bytes)"
    return repr(step)
