"""The real bluetoothd with one adapter in reach, and what a user does with it."""

import asyncio
import os
import subprocess
import threading
import time
from functools import cache
from pathlib import Path

import anyio

import lcmkit

NAME = "Shelf"
ADDRESS = "F0:F1:F2:F3:F4:F5"

_PATIENCE = 90


def start():
    _adapter()


def take_connections():
    peripheral, _ = _adapter()
    connections, peripheral.connections = peripheral.connections, []
    return [packets for packets in connections if packets]  # bleak may try more than once


def show_across_a_disconnection(backend, module, link, before, after):
    """Show one text, lose the link, wait for it to come back, and show another."""
    peripheral, loop = _adapter()

    async def main():
        async with lcmkit.open_display(module, link, refresh=None) as display:
            await display.show(before)
            with anyio.fail_after(_PATIENCE):
                asyncio.run_coroutine_threadsafe(peripheral.disconnect(), loop)
                await display.wait_for(lcmkit.LinkState.DOWN)
                fault = str(display.fault)
                await display.wait_for(lcmkit.LinkState.UP)
            recovered_at = time.monotonic()
            await display.show(after)
            return fault, recovered_at

    return anyio.run(main, backend=backend)


@cache
def _adapter():
    """The peripheral and its event loop. They and the daemons run until the guest ends."""
    from tests.rigs.kernel.guest.peripheral import Peripheral  # only this rig needs bumble

    async def switch_on():
        peripheral = Peripheral(NAME, ADDRESS)
        await peripheral.start()
        return peripheral

    configuration = Path(__file__).with_name("bus.conf")
    subprocess.run(["dbus-daemon", "--fork", f"--config-file={configuration}"], check=True)
    os.environ["DBUS_SYSTEM_BUS_ADDRESS"] = "unix:path=/run/system_bus"
    loop = asyncio.new_event_loop()
    threading.Thread(target=loop.run_forever, daemon=True).start()
    peripheral = asyncio.run_coroutine_threadsafe(switch_on(), loop).result(_PATIENCE)
    subprocess.Popen(["bluetoothd", "--nodetach"])
    asyncio.run(asyncio.wait_for(_powered(), _PATIENCE))
    return peripheral, loop


async def _powered():
    from dbus_fast import BusType, Message
    from dbus_fast.aio import MessageBus

    bus = await MessageBus(bus_type=BusType.SYSTEM).connect()
    while True:
        question = Message(
            "org.bluez",
            "/org/bluez/hci0",
            "org.freedesktop.DBus.Properties",
            "Get",
            signature="ss",
            body=["org.bluez.Adapter1", "Powered"],
        )
        reply = await bus.call(question)
        if not reply.error_name and reply.body[0].value:
            return bus.disconnect()
        await asyncio.sleep(0.2)
