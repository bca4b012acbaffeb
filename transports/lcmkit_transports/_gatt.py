"""A connection to a BLE UART adapter, in the asyncio thread. Importing this loads bleak."""

import asyncio
from contextlib import AsyncExitStack, suppress

from bleak import BleakClient
from bleak.backends.characteristic import BleakGATTCharacteristic

from lcmkit_transports._ble_profiles import LONGEST_PACKET, PROFILES, first_packet
from lcmkit_transports._errors import TransportError
from lcmkit_transports._inbox import Inbox
from lcmkit_transports._radio import Radio, check_bluez_version, explain, explained

_CONNECT_SECONDS = 20.0
_WRITE_SECONDS = 5.0
_DISCONNECT_SECONDS = 4.0  # BlueZ takes over 2 s
_ABANDON_SECONDS = 0.5

_WRITES = {"write", "write-without-response"}
_NOTIFIES = {"notify", "indicate"}
_CHECK_RANGE = "Check its power, and bring it closer."


class GattUart:
    def __init__(self, address_or_name: str, inbox: Inbox) -> None:
        self._name = address_or_name
        self._inbox = inbox
        self._connected = False

    async def open(
        self, clean_up: AsyncExitStack, write: str | None, notify: str | None, adapter: str | None
    ) -> None:
        radio = Radio.get()
        async with radio.turn:
            with explained("Cannot scan for BLE devices", "Check the Bluetooth radio."):
                device = await radio.find(self._name, adapter)
            radio.in_use.add(device.address.upper())
            clean_up.callback(radio.in_use.discard, device.address.upper())
            with explained(f"Cannot connect to {self._name}", _CHECK_RANGE):
                await check_bluez_version()
                self._client = BleakClient(device, self._on_disconnect, timeout=_CONNECT_SECONDS)
                clean_up.push_async_callback(self._disconnect)
                async with asyncio.timeout(_CONNECT_SECONDS + _DISCONNECT_SECONDS):
                    await self._client.connect()
                self._connected = True
                async with asyncio.timeout(_WRITE_SECONDS):
                    await self._set_up(write, notify)

    async def write(self, data: bytes) -> None:
        # A response holds back the next packet, so radio retries cannot bunch them up.
        response = "write" in self._outlet.properties
        try:
            while data and not self._inbox.failed:
                # The size may grow after the connection is made.
                size = min(self._outlet.max_write_without_response_size, self._longest_packet)
                packet = first_packet(data, size)
                async with asyncio.timeout(_WRITE_SECONDS):
                    await self._client.write_gatt_char(self._outlet, packet, response=response)
                data = data[len(packet) :]
        except Exception as error:
            self._inbox.fail(explain(error, f"Cannot write to {self._name}", _CHECK_RANGE), error)

    async def _set_up(self, write: str | None, notify: str | None) -> None:
        write = write or next((p.write for p in PROFILES if self._find(p.write, _WRITES)), None)
        if write is None:
            raise TransportError(
                f"{self._name} has no Nordic, HM-10 or Microchip UART service. "
                f"Give its characteristics as write= and notify=. {self._offer(_WRITES)}"
            )
        profile = next((p for p in PROFILES if p.write == write), None)
        self._outlet = self._require("write", write, _WRITES)
        self._longest_packet = profile.longest_packet if profile else LONGEST_PACKET
        if inlet := (
            self._require("notify", notify, _NOTIFIES)
            if notify
            else self._find(profile.notify if profile else write, _NOTIFIES)
        ):
            await self._client.start_notify(inlet, lambda _, data: self._inbox.put(data))

    def _able(self, properties: set[str]) -> list[BleakGATTCharacteristic]:
        characteristics = self._client.services.characteristics.values()
        return [each for each in characteristics if properties.intersection(each.properties)]

    def _find(self, uuid: str, properties: set[str]) -> BleakGATTCharacteristic | None:
        return next((each for each in self._able(properties) if each.uuid == uuid), None)

    def _require(self, option: str, uuid: str, properties: set[str]) -> BleakGATTCharacteristic:
        if characteristic := self._find(uuid, properties):
            return characteristic
        raise TransportError(
            f"{option}={uuid} does not suit {self._name}. {self._offer(properties)}"
        )

    def _offer(self, properties: set[str]) -> str:
        uuids = sorted(each.uuid for each in self._able(properties))
        return f"Choose from: {', '.join(uuids)}." if uuids else "It has none that would do."

    def _on_disconnect(self, client: BleakClient) -> None:
        # bleak also calls this for attempts that fail inside `connect`, and are tried again.
        if self._connected:
            self._inbox.fail(f"{self._name} disconnected. {_CHECK_RANGE}")

    async def _disconnect(self) -> None:
        # After a fault, or a connect that was cut short, bleak may wait for news that never comes.
        # If we stop waiting, the system still ends the connection.
        healthy = self._connected and not self._inbox.failed
        with suppress(Exception):
            async with asyncio.timeout(_DISCONNECT_SECONDS if healthy else _ABANDON_SECONDS):
                await self._client.disconnect()
