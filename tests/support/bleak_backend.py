"""A stand-in for bleak's platform backend, beneath the real BleakClient and BleakScanner."""

import asyncio
from contextlib import suppress
from functools import partial
from unittest import mock

from bleak.backends.characteristic import BleakGATTCharacteristic
from bleak.backends.client import BaseBleakClient
from bleak.backends.device import BLEDevice
from bleak.backends.scanner import AdvertisementData, BaseBleakScanner
from bleak.backends.service import BleakGATTService, BleakGATTServiceCollection
from bleak.exc import (
    BleakBluetoothNotAvailableError,
    BleakBluetoothNotAvailableReason,
    BleakError,
)

from tests.support.ble_adapter import RefusedError
from tests.support.shared import shared


@shared
def stand_in():
    host = Host()
    with mock.patch.multiple(
        "bleak",
        create=True,  # bleak 3.0 has no adapter backends
        get_platform_adapter_backend_type=lambda: (host, "stand-in"),
        get_platform_scanner_backend_type=lambda: (partial(Scanner, host), "stand-in"),
        get_platform_client_backend_type=lambda: (Client, "stand-in"),
    ):
        yield host


class Host:
    def __init__(self):
        self.adapters = []
        self.powered = True
        self.scanning = False
        self.dialog = None  # macOS's question: "open", "allowed" or "denied"
        self.asked = False

    async def get(self, *, bluez):
        while self.dialog == "open":
            self.asked = True
            await asyncio.sleep(0.005)
        if self.dialog == "denied":
            reason = BleakBluetoothNotAvailableReason.DENIED_BY_USER
            raise BleakBluetoothNotAvailableError("Denied by the user.", reason)
        if not self.powered:
            reason = BleakBluetoothNotAvailableReason.POWERED_OFF
            raise BleakBluetoothNotAvailableError("No powered Bluetooth adapters found.", reason)
        return self

    async def get_connected_devices(self, service_uuids):
        return [
            BLEDevice(adapter.address, adapter.name, adapter)
            for adapter in self.adapters
            if adapter.central and adapter.service in service_uuids
        ]


class Scanner(BaseBleakScanner):
    def __init__(self, host, detection_callback, service_uuids, scanning_mode, *, bluez, cb):
        super().__init__(detection_callback, service_uuids)
        self._host = host
        self._radio = bluez.get("adapter", "hci0")
        self._timer = None

    async def start(self):
        await self._host.get(bluez={})
        if self._radio != "hci0":
            raise BleakError(f"adapter '{self._radio}' not found")
        if self._host.scanning:
            raise BleakError("Operation already in progress")
        self._host.scanning = True
        self._timer = asyncio.get_running_loop().call_soon(self._listen)

    async def stop(self):
        if self._timer:
            self._timer.cancel()
            self._host.scanning = False

    def _listen(self):
        for adapter in list(self._host.adapters):
            if adapter.advertising:
                data = AdvertisementData(adapter.name, {}, {}, [adapter.service], None, -60, ())
                address = adapter.address
                device = self.create_or_update_device(address, address, adapter.name, adapter, data)
                self.call_detection_callbacks(device, data)
        self._timer = asyncio.get_running_loop().call_later(0.01, self._listen)


class Client(BaseBleakClient):
    mtu_size = 23

    def __init__(self, device, **options):
        super().__init__(device, **options)
        self._adapter = device.details
        self._loop = asyncio.get_running_loop()
        self._subscriber = lambda data: None

    @property
    def is_connected(self):
        return self._adapter.central is self

    async def connect(self, pair):
        async with asyncio.timeout(self._timeout):
            await self._adapter.answer()
        self._adapter.central = self
        self.services = BleakGATTServiceCollection()
        service = BleakGATTService(None, 1, self._adapter.service)
        self.services.add_service(service)
        for handle, (uuid, flags) in enumerate(self._adapter.characteristics.items(), 2):
            self.services.add_characteristic(
                BleakGATTCharacteristic(
                    None, handle, uuid, flags, lambda: self._adapter.mtu - 3, service
                )
            )

    async def disconnect(self):
        if self.is_connected:
            self._adapter.central = None
            self._disconnected()

    async def write_gatt_char(self, characteristic, data, response):
        try:
            await self._adapter.answer()
            if not self.is_connected:
                raise RefusedError("Not connected")
            self._adapter.write(characteristic.uuid, bytes(data), response)
        except RefusedError as error:
            raise BleakError(str(error)) from None

    async def start_notify(self, characteristic, callback, **options):
        if "notify" not in characteristic.properties:
            raise BleakError("Operation is not supported")
        self._subscriber = callback

    def notify(self, data):
        with suppress(RuntimeError):  # the loop has just ended
            self._loop.call_soon_threadsafe(self._subscriber, bytearray(data))

    def lose(self):
        with suppress(RuntimeError):
            self._loop.call_soon_threadsafe(self._disconnected)

    def _disconnected(self):
        self.services = None
        self._disconnected_callback()

    async def _unused(self, *args, **options):
        raise AssertionError("A UART needs no pairing, reading or descriptors.")

    pair = unpair = stop_notify = _unused
    read_gatt_char = read_gatt_descriptor = write_gatt_descriptor = _unused
