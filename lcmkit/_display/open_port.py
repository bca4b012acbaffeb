"""Run your own steps on any link, with no display above them."""

import os
from collections.abc import Awaitable, Callable, Iterable
from contextlib import AbstractAsyncContextManager, suppress
from functools import partial
from typing import TYPE_CHECKING, TypeVar

import anyio

from lcmkit._display.resolving import resolve, tracer
from lcmkit._errors import ClosedError, DeviceError
from lcmkit._links import SIM, Link, ParsedLink
from lcmkit._links.opening import LINK_FAULTS, explain, opened
from lcmkit._links.steps import fit_steps
from lcmkit._modules import Module, find_module
from lcmkit._ports.base import BasePort
from lcmkit._runtime.blocks import Block
from lcmkit._runtime.tasks import sparing
from lcmkit_protocols import PinMap, Step
from lcmkit_transports.runtime import off_loop

if TYPE_CHECKING:
    from lcmkit.emulator import Emulator

T = TypeVar("T")


class Port:
    """An open link, made by `open_port`. It does not reconnect. Tasks that share it take turns."""

    def __init__(self, port: BasePort, link: ParsedLink) -> None:
        self._port = port
        self._link = link
        self._turn = anyio.Lock()
        self._ended_by: Exception | None = None

    @property
    def pins(self) -> PinMap:
        """The link's lines, which a controller takes to learn the bus's width and its reset."""
        return self._link.pins

    async def run(self, steps: Iterable[Step]) -> bytes:
        """Run steps from `lcmkit_protocols`, and return what they read.

        Waits and busy polls are awaited. A last wait is kept as a deadline for the next call.
        """
        return await self._use(partial(self._port.run, fit_steps(steps, self._link)))

    async def _use(self, call: Callable[[], Awaitable[T]]) -> T:
        async with self._turn:
            if self._ended_by:
                raise self._ended_by
            try:
                async with self._port.listening():
                    result = await call()
            except LINK_FAULTS as error:
                self._ended_by = DeviceError(explain(error))
                raise self._ended_by from error
            return result

    async def _close(self, kind: object, raised: BaseException | None, trace: object) -> None:
        try:
            if isinstance(raised, Exception | None):
                with sparing(raised), suppress(DeviceError):
                    await self._use(self._port.settle)
        finally:
            self._ended_by = ClosedError(
                "The port is closed. Use it inside its `async with` block."
            )


def open_port(
    module: str | Module,
    link: "str | Link | Emulator" = SIM,
    *,
    trace: str | os.PathLike[str] | None = None,
) -> AbstractAsyncContextManager[Port]:
    """Open a link to a module, and send the chip nothing. An expander or the bridge is set up.

    Args:
        module: As for `open_display`. It says which buses the chip has, and their timing.
        link: A link string, a `Link` with your own transport, or an `Emulator`.
        trace: A VCD file in which to record the link's lines.
    """

    async def enter(block: Block[Port]) -> Port:
        described = await off_loop(partial(find_module, module))
        parsed, _ = await off_loop(partial(resolve, link, described))
        parsed = await tracer(trace, described)(parsed, block.stack)
        try:
            base = await block.stack.enter_async_context(opened(parsed, described.name))
        except LINK_FAULTS as error:
            raise DeviceError(explain(error)) from error
        port = Port(base, parsed)
        block.stack.push_async_exit(port._close)
        if not parsed.dialect:  # a backpack's greeting would reach the chip
            await port._use(base.prepare)
        return port

    return Block("open_port", enter)
