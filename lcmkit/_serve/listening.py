"""Listen on a TCP address, for any front end."""

import os
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

import anyio
from anyio.abc import SocketAttribute, SocketListener, SocketStream

from lcmkit._errors import DeviceError
from lcmkit._files.addresses import Address


@asynccontextmanager
async def listening(address: Address) -> AsyncIterator[tuple[SocketListener, Address]]:
    """Yield the listener, and its address with the port that it got."""
    host = "127.0.0.1" if address.host == "localhost" else address.host  # whatever DNS may say
    try:
        listeners = await anyio.create_tcp_listener(local_host=host, local_port=address.port)
    except (OSError, UnicodeError) as error:
        number = getattr(error, "errno", None) or 0
        reason = os.strerror(number) if number > 0 else "Unknown host"
        raise DeviceError(f"Cannot listen on {address}: {reason}. Give another address.") from error
    async with listeners:
        listener, *others = listeners.listeners
        for other in others:
            await other.aclose()
        assert isinstance(listener, SocketListener)
        yield listener, address._replace(port=listener.extra(SocketAttribute.local_port))


async def accept(listener: SocketListener) -> SocketStream:
    """The next client. One that has gone already, or a lack of descriptors, ends nothing."""
    while True:
        try:
            stream = await listener.accept()
        except OSError:
            await anyio.sleep(0.1)
            continue
        # On asyncio, anyio 4.16 reads without limit until a `receive` first has to wait.
        if transport := getattr(stream, "_transport", None):
            transport.pause_reading()
        return stream
