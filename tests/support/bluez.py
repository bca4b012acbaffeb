"""A stand-in BlueZ on a private D-Bus, beneath bleak's real Linux backend."""

import asyncio
import os
import re
import subprocess
import tempfile
import threading
from contextlib import contextmanager, suppress
from pathlib import Path
from unittest import mock

from dbus_fast import Message, MessageType, Variant
from dbus_fast.aio import MessageBus

from tests.support.ble_adapter import RefusedError
from tests.support.shared import shared

RADIO = "/org/bluez/hci0"
ADAPTER, DEVICE = "org.bluez.Adapter1", "org.bluez.Device1"
SERVICE, CHARACTERISTIC = "org.bluez.GattService1", "org.bluez.GattCharacteristic1"
OBJECTS, PROPERTIES = "org.freedesktop.DBus.ObjectManager", "org.freedesktop.DBus.Properties"

SIGNATURES = {
    **dict.fromkeys(["Address", "Name", "Alias", "UUID"], "s"),
    **dict.fromkeys(["Powered", "Paired", "Connected", "ServicesResolved"], "b"),
    **dict.fromkeys(["Adapter", "Device", "Service"], "o"),
    **dict.fromkeys(["Roles", "UUIDs", "Flags"], "as"),
    "RSSI": "n",
    "MTU": "q",
    "Value": "ay",
}
CONFIG = """<busconfig><listen>unix:path={socket}</listen><policy context="default">
<allow own="*"/><allow send_destination="*"/><allow receive_sender="*"/></policy></busconfig>"""


@contextmanager
def private_bus():
    """Run a dbus-daemon, and make it this process's system bus."""
    with tempfile.TemporaryDirectory() as folder:
        config = Path(folder, "bus.conf")
        config.write_text(CONFIG.format(socket=Path(folder, "bus")))
        command = ["dbus-daemon", f"--config-file={config}", "--nofork", "--print-address"]
        with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as daemon:
            try:
                address = daemon.stdout.readline().strip()
                assert address, "dbus-daemon did not start"
                with mock.patch.dict(os.environ, DBUS_SYSTEM_BUS_ADDRESS=address):
                    yield address
            finally:
                daemon.terminate()


@shared
def stand_in():
    with private_bus() as address:
        loop = asyncio.new_event_loop()
        thread = threading.Thread(target=loop.run_forever, name="BlueZ", daemon=True)
        thread.start()
        bluez = BlueZ(loop)
        try:
            asyncio.run_coroutine_threadsafe(bluez.start(address), loop).result()
            yield bluez
            asyncio.run_coroutine_threadsafe(bluez.stop(), loop).result()
        finally:
            loop.call_soon_threadsafe(loop.stop)
            thread.join()
            loop.close()


class BlueZError(Exception):
    """The arguments are the error's short name and its text."""


def variants(properties):
    return {name: Variant(SIGNATURES[name], value) for name, value in properties.items()}


class BlueZ:
    """Like the real one, it keeps a connection, and ends a scan, when their client goes away."""

    def __init__(self, loop):
        self.loop = loop
        self.adapters = []
        self.powered = True
        self.scanners = set()
        self.calls = []
        self.delays = {}
        self._objects = {RADIO: (ADAPTER, {"Roles": ["central"]})}
        self._devices = {}
        self._tasks = set()

    @property
    def scanning(self):
        return bool(self.scanners)

    async def start(self, address):
        self._bus = await MessageBus(bus_address=address).connect()
        self._bus.add_message_handler(self._on_message)
        daemon = "org.freedesktop.DBus"
        rule = ["member='NameOwnerChanged'"]
        await self._bus.call(Message(daemon, "/", daemon, "AddMatch", signature="s", body=rule))
        await self._bus.request_name("org.bluez")
        self._spawn(self._listen())

    async def stop(self):
        for task in self._tasks:
            task.cancel()
        await asyncio.wait(self._tasks)
        self._bus.disconnect()
        with suppress(Exception):
            await self._bus.wait_for_disconnect()

    def add(self, path, interface, **properties):
        self._objects[path] = interface, properties
        body = [path, {interface: variants(properties)}]
        self._bus.send(Message.new_signal("/", OBJECTS, "InterfacesAdded", "oa{sa{sv}}", body))

    def change(self, path, **changes):
        interface, properties = self._objects[path]
        properties.update(changes)
        body = [interface, variants(changes), []]
        self._bus.send(Message.new_signal(path, PROPERTIES, "PropertiesChanged", "sa{sv}as", body))

    def remove_below(self, parent):
        for path in sorted((p for p in self._objects if p.startswith(f"{parent}/")), reverse=True):
            body = [path, [self._objects.pop(path)[0]]]
            self._bus.send(Message.new_signal("/", OBJECTS, "InterfacesRemoved", "oas", body))

    def _spawn(self, coroutine):
        task = asyncio.create_task(coroutine)
        self._tasks.add(task)
        task.add_done_callback(self._tasks.discard)

    async def _listen(self):
        while True:
            for adapter in list(self.adapters):
                path = f"{RADIO}/dev_{re.sub('[:-]', '_', adapter.address)}"
                if self.scanners and adapter.advertising:
                    if path not in self._devices:
                        self._devices[path] = Device(self, path, adapter)
                    self.change(path, RSSI=-60)
            await asyncio.sleep(0.01)

    def _on_message(self, message):
        if message.member == "NameOwnerChanged":
            self.scanners.discard(message.body[1])
        if message.message_type is not MessageType.METHOD_CALL:
            return False
        self._spawn(self._answer(message))
        return True

    async def _answer(self, call):
        self.calls.append(call.member)
        try:
            reply = Message.new_method_return(call, *await self._carry_out(call) or ())
        except BlueZError as error:
            reply = Message.new_error(call, f"org.bluez.Error.{error.args[0]}", error.args[1])
        except RefusedError as error:
            reply = Message.new_error(call, "org.bluez.Error.Failed", str(error))
        await asyncio.sleep(self.delays.get(call.member, 0))
        self._bus.send(reply)

    async def _carry_out(self, call):
        device = self._devices.get(call.path.partition("/service")[0])
        match call.member:
            case "GetManagedObjects":
                self._objects[RADIO][1]["Powered"] = self.powered
                objects = {path: {kind: variants(p)} for path, (kind, p) in self._objects.items()}
                return "a{oa{sa{sv}}}", [objects]
            case "SetDiscoveryFilter":
                pass
            case "StartDiscovery":
                if call.sender in self.scanners:
                    raise BlueZError("InProgress", "Operation already in progress")
                self.scanners.add(call.sender)
            case "StopDiscovery":
                self.scanners.discard(call.sender)
            case "Connect":
                if any(other.connecting for other in self._devices.values()):
                    raise BlueZError("InProgress", "Operation already in progress")
                await device.connect()
            case "Disconnect":
                device.disconnect()
            case "StartNotify":
                device.subscribed = call.path
            case "WriteValue":
                await device.write(call.path, bytes(call.body[0]), call.body[1]["type"].value)
            case _:
                raise BlueZError("NotSupported", call.member)
        return None


class Device:
    def __init__(self, bluez, path, adapter):
        self._bluez = bluez
        self._path = path
        self._adapter = adapter
        self._uuids = {}
        self.connecting = None
        self.subscribed = None
        bluez.add(
            path,
            DEVICE,
            Address=adapter.address,
            Alias=adapter.name or adapter.address.replace(":", "-"),
            **({"Name": adapter.name} if adapter.name else {}),
            Adapter=RADIO,
            UUIDs=[adapter.service],
            Paired=False,
            Connected=False,
            ServicesResolved=False,
        )

    async def connect(self):
        self.connecting = attempt = asyncio.create_task(self._adapter.answer())
        try:
            await asyncio.wait([attempt])
        finally:
            self.connecting = None
            attempt.cancel()
        if attempt.cancelled():
            raise BlueZError("Failed", "br-connection-canceled")
        attempt.result()
        self._adapter.central = self
        self._bluez.change(self._path, Connected=True)
        service = f"{self._path}/service0010"
        self._bluez.add(service, SERVICE, UUID=self._adapter.service, Device=self._path)
        for handle, (uuid, flags) in enumerate(self._adapter.characteristics.items(), 0x11):
            path = f"{service}/char{handle:04x}"
            self._uuids[path] = uuid
            mtu = self._adapter.mtu
            self._bluez.add(path, CHARACTERISTIC, UUID=uuid, Service=service, Flags=flags, MTU=mtu)
        self._bluez.loop.call_later(0.002, self._resolve)  # after the reply, as in BlueZ

    def disconnect(self):
        if self.connecting:
            self.connecting.cancel()
        self._adapter.central = self.subscribed = None
        self._bluez.change(self._path, ServicesResolved=False, Connected=False)
        self._bluez.remove_below(self._path)

    async def write(self, path, packet, kind):
        await self._adapter.answer()
        if self._adapter.central is not self:
            raise RefusedError("Not connected")
        mtu = self._adapter.mtu
        self._adapter.write(self._uuids[path], packet, kind == "request")
        if self._adapter.mtu != mtu:
            self._bluez.change(path, MTU=self._adapter.mtu)

    def notify(self, data):
        self._bluez.loop.call_soon_threadsafe(self._notify, data)

    def lose(self):
        self._bluez.loop.call_soon_threadsafe(self.disconnect)

    def _resolve(self):
        self._bluez.change(self._path, ServicesResolved=self._adapter.central is self)

    def _notify(self, data):
        if self.subscribed:
            self._bluez.change(self.subscribed, Value=bytes(data))
