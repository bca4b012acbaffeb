"""Open a link as a port, and close it again."""

from collections.abc import AsyncIterator, Awaitable, Callable
from contextlib import AsyncExitStack, asynccontextmanager
from typing import TYPE_CHECKING, Any

import anyio

from lcmkit._errors import DeviceError, InputError
from lcmkit._ports.base import BasePort
from lcmkit._runtime.logs import get_logger
from lcmkit._runtime.tasks import catching_stray_cancellation
from lcmkit_transports import MissingExtraError

if TYPE_CHECKING:
    from lcmkit._links.parsed import ParsedLink

LINK_FAULTS = (OSError, anyio.BrokenResourceError, anyio.ClosedResourceError, anyio.EndOfStream)

_CLOSE_SECONDS = 5
_logger = get_logger("lcmkit")


@asynccontextmanager
async def opened(link: "ParsedLink", name: str) -> AsyncIterator[BasePort]:
    """A port that is yet to be prepared. `name` is for the log."""
    async with AsyncExitStack() as stack:
        transport = await open_in_time(link.open_transport, link.open_seconds)
        stack.push_async_callback(close_transport, transport)
        port = link.port(transport)
        port.name = name
        await link.equip(port, transport, stack)
        yield port


@asynccontextmanager
async def connect(link: "ParsedLink", name: str) -> AsyncIterator[BasePort]:
    """A prepared port. Raises one of `LINK_FAULTS` as soon as the link fails, even while idle."""
    async with opened(link, name) as port, port.listening():
        await port.prepare()
        yield port


def explain(fault: Exception | None) -> str:
    if isinstance(fault, MemoryError):
        return "This computer is out of memory."
    reason = getattr(fault, "strerror", None) or str(fault)
    return reason or "The other end closed the connection. Check its power and its cable."


async def open_in_time(opener: Callable[[], Awaitable[Any]], seconds: float) -> Any:
    try:
        with anyio.move_on_after(seconds), catching_stray_cancellation():
            return await opener()
    except MissingExtraError as error:
        raise InputError(str(error)) from error
    raise DeviceError(f"The device did not open in {seconds:g} s. Check its power and its cable.")


async def close_transport(transport: Any) -> None:
    with anyio.move_on_after(_CLOSE_SECONDS, shield=True):
        try:
            with catching_stray_cancellation():
                await transport.aclose()
        except LINK_FAULTS as error:
            _logger.debug("Closing failed: %s", error)
