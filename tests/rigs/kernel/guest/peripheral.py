"""A Nordic UART adapter made with bumble, in reach of a virtual radio that the kernel drives."""

import time

from bumble.controller import Controller
from bumble.core import UUID, AdvertisingData
from bumble.device import Device
from bumble.gatt import Characteristic, CharacteristicValue, Service
from bumble.hci import Address, LeFeatureMask
from bumble.link import LocalLink
from bumble.transport.vhci import open_vhci_transport

_SERVICE, _WRITE, _NOTIFY = (f"6E40000{n}-B5A3-F393-E0A9-E50E24DCCA9E" for n in (1, 2, 3))


class _Air(LocalLink):
    def send_acl_data(self, sender, destination, transport, data):
        """bumble would send from the random address, but Linux connects from the public one."""
        if connection := sender.le_connections.get(destination):
            sender.random_address, kept = connection.self_address, sender.random_address
            super().send_acl_data(sender, destination, transport, data)
            sender.random_address = kept


class Peripheral:
    def __init__(self, name, address):
        self.connections = []
        """For each connection, the packets that were written, with their times."""
        self._air = _Air()
        radio = Controller("peripheral", link=self._air)
        self._device = Device.with_hci(name, Address(address), radio, radio)
        self._device.on("connection", lambda _: self.connections.append([]))
        can = Characteristic.Properties
        inlet = Characteristic(
            _WRITE,
            can.WRITE | can.WRITE_WITHOUT_RESPONSE,
            Characteristic.WRITEABLE,
            CharacteristicValue(write=self._record),
        )
        outlet = Characteristic(_NOTIFY, can.NOTIFY, Characteristic.READABLE, b"")
        self._device.add_service(Service(_SERVICE, [inlet, outlet]))

    async def start(self):
        self._vhci = await open_vhci_transport(None)
        source, sink = self._vhci.source, self._vhci.sink
        radio = Controller("host", source, sink, self._air, public_address="00:11:22:33:44:55")
        # With these, a disconnection stalls for 20 s and the next connection times out.
        radio.le_features &= ~(LeFeatureMask.LL_PRIVACY | LeFeatureMask.LE_EXTENDED_ADVERTISING)
        fields = [
            (AdvertisingData.FLAGS, b"\x06"),  # discoverable, and BLE only
            (AdvertisingData.COMPLETE_LOCAL_NAME, self._device.name.encode()),
            (AdvertisingData.COMPLETE_LIST_OF_128_BIT_SERVICE_CLASS_UUIDS, bytes(UUID(_SERVICE))),
        ]
        await self._device.power_on()
        await self._device.start_advertising(
            auto_restart=True,
            advertising_data=bytes(AdvertisingData(fields)),
            advertising_interval_min=200,
            advertising_interval_max=200,
        )

    async def disconnect(self):
        [connection] = self._device.connections.values()
        await connection.disconnect()

    def _record(self, connection, packet):
        self.connections[-1].append((time.monotonic(), bytes(packet)))
