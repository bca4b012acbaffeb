"""Serial ports through pyserial-asyncio."""

import asyncio
from contextlib import AsyncExitStack
from functools import partial
from importlib import import_module

from anyio.abc import ByteStream

from lcmkit_transports._errors import TransportError
from lcmkit_transports._inbox import Inbox
from lcmkit_transports._locks import in_turn
from lcmkit_transports._thread_stream import ThreadStream, Write


async def open_serial(path: str, baud: int) -> ByteStream:
    """Open a port as 8N1 with no flow control, and lock it against other programs."""
    if "://" in path:
        raise TransportError(f"{path} is not a serial port. For a serial server use tcp:HOST:PORT.")
    return await in_turn(lambda: ThreadStream.open(partial(_connect, path, baud)))


async def _connect(path: str, baud: int, inbox: Inbox, clean_up: AsyncExitStack) -> Write:
    await asyncio.to_thread(import_module, "lcmkit_transports._uart")
    from lcmkit_transports._uart import Uart

    uart = Uart(path, baud, inbox)
    await uart.open(clean_up)
    return uart.write
