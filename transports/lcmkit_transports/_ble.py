"""BLE UART adapters through bleak."""

import asyncio
from contextlib import AsyncExitStack
from importlib import import_module

from anyio.abc import ByteStream

from lcmkit_transports._errors import needs_extra
from lcmkit_transports._inbox import Inbox
from lcmkit_transports._thread_stream import ThreadStream, Write


async def open_ble(
    address_or_name: str,
    *,
    write: str | None = None,
    notify: str | None = None,
    adapter: str | None = None,
) -> ByteStream:
    """Connect to a UART adapter.

    `write` and `notify` are full UUIDs, for an adapter of no known kind. `adapter` is the host's
    radio, such as hci1.
    """

    async def connect(inbox: Inbox, clean_up: AsyncExitStack) -> Write:
        await load_bleak()
        from lcmkit_transports._gatt import GattUart

        uart = GattUart(address_or_name, inbox)
        await uart.open(clean_up, write, notify, adapter)
        return uart.write

    return await ThreadStream.open(connect)


async def load_bleak() -> None:
    """It takes seconds on a small board, which other devices in the thread cannot spare."""
    with needs_extra("ble"):
        await asyncio.to_thread(import_module, "bleak")
        await asyncio.to_thread(import_module, "lcmkit_transports._gatt")
