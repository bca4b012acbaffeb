"""An emulated BLE UART adapter, for either stand-in Bluetooth stack. Any thread may use it."""

import asyncio
import itertools
import os
from contextlib import contextmanager

BOTH_WRITES = ["write", "write-without-response"]

# For each kind: its service, the characteristic that feeds the UART, and all characteristics.
LAYOUTS = {
    "nordic": (
        "6e400001-b5a3-f393-e0a9-e50e24dcca9e",
        "6e400002-b5a3-f393-e0a9-e50e24dcca9e",
        {
            "6e400003-b5a3-f393-e0a9-e50e24dcca9e": ["notify"],
            "6e400002-b5a3-f393-e0a9-e50e24dcca9e": BOTH_WRITES,
        },
    ),
    "hm-10": (
        "0000ffe0-0000-1000-8000-00805f9b34fb",
        "0000ffe1-0000-1000-8000-00805f9b34fb",
        {"0000ffe1-0000-1000-8000-00805f9b34fb": ["read", "write-without-response", "notify"]},
    ),
    "microchip": (
        "49535343-fe7d-4ae5-8fa9-9fafd205e455",
        "49535343-8841-43f4-a8d4-ecbe34729bb3",
        {
            "49535343-1e4d-4bd9-ba61-23c647249616": [*BOTH_WRITES, "notify"],
            "49535343-8841-43f4-a8d4-ecbe34729bb3": BOTH_WRITES,
        },
    ),
    "other": (
        "0000fff0-0000-1000-8000-00805f9b34fb",
        "0000fff2-0000-1000-8000-00805f9b34fb",
        {
            "0000fff1-0000-1000-8000-00805f9b34fb": ["notify"],
            "0000fff2-0000-1000-8000-00805f9b34fb": ["write"],
        },
    ),
}

_numbers = itertools.count(1)


class RefusedError(Exception):
    pass


class Adapter:
    """`central` is set by the stack while connected, and has `notify(data)` and `lose()`."""

    def __init__(self, profile="nordic", *, name="LCD", address=None, mtu=23):
        self.profile = profile
        self.service, self._inlet, self.characteristics = LAYOUTS[profile]
        self.address = address or "AA:BB:CC:DD:" + next(_numbers).to_bytes(2).hex(":").upper()
        self.name = name
        self.mtu = mtu
        self.powered = True
        self.stalled = False
        self.unanswered = 0
        self.central = None
        self.packets = []
        self.uart = bytearray()
        self.on_uart = self.uart.extend

    @property
    def advertising(self):
        return self.powered and not self.central

    async def answer(self):
        """Take as long over a request as the adapter is stalled."""
        self.unanswered += 1
        try:
            while self.stalled and self.powered:  # noqa: ASYNC110 (another thread sets them)
                await asyncio.sleep(0.005)
        finally:
            self.unanswered -= 1
        if not self.powered:
            raise RefusedError("Not connected")

    def write(self, uuid, packet, response):
        if ("write" if response else "write-without-response") not in self.characteristics[uuid]:
            raise RefusedError("Operation is not supported")
        if len(packet) > (20 if self.profile == "hm-10" else self.mtu - 3):
            raise RefusedError("Invalid Length")
        self.packets.append((packet, response))
        if uuid == self._inlet:
            quirk = self.profile == "nordic" and packet.endswith(b"\r")
            self.on_uart(packet + b"\n" if quirk else packet)

    def notify(self, data):
        if central := self.central:
            for start in range(0, len(data), 20):
                central.notify(data[start : start + 20])

    def power_off(self):
        self.powered = False
        central, self.central = self.central, None
        if central:
            central.lose()


@contextmanager
def in_range(*adapters):
    """Let bleak see these adapters and no real ones. LCMKIT_TEST_BLUEZ=1 puts BlueZ between."""
    if os.environ.get("LCMKIT_TEST_BLUEZ") == "1":
        from tests.support.bluez import stand_in
    else:
        from tests.support.bleak_backend import stand_in

    with stand_in() as stack:
        stack.adapters.extend(adapters)
        try:
            yield stack
        finally:
            for adapter in adapters:
                stack.adapters.remove(adapter)
