"""The host's Bluetooth, as the asyncio thread sees it. Importing this loads bleak."""

import asyncio
import re
import sys
from collections.abc import AsyncIterator, Callable, Iterator, Sequence
from contextlib import asynccontextmanager, contextmanager, suppress
from typing import ClassVar, Self

import bleak
from bleak import BleakScanner
from bleak.backends import BleakBackend
from bleak.backends.device import BLEDevice
from bleak.exc import BleakBluetoothNotAvailableError, BleakDBusError, BleakError
from bleak.uuids import normalize_uuid_str

from lcmkit_transports._ble_profiles import PROFILES
from lcmkit_transports._errors import TransportError
from lcmkit_transports.runtime._asyncio_thread import uncut

_SEARCH_SECONDS = 10.0
_REPLY_SECONDS = 5.0
_DIALOG_SECONDS = 60.0
_MACOS = sys.platform == "darwin"
_GENERIC_SERVICES = ("1800", "1801")

_NO_SERVICE = "The Bluetooth service is not running. Run: sudo systemctl start bluetooth"
_UNAVAILABLE = {
    "NO_BLUETOOTH": "This computer has no Bluetooth radio. Plug one in.",
    "NO_BLE_CENTRAL_ROLE": "This computer's Bluetooth radio lacks BLE. Plug in a newer one.",
    "POWERED_OFF": "Bluetooth is off. Turn it on (on Linux: bluetoothctl power on).",
}
_ALLOW_ON_MACOS = "Allow this program under System Settings, Privacy & Security, Bluetooth."
_ADDRESS = re.compile(r"([0-9A-F]{2}:){5}[0-9A-F]{2}", re.IGNORECASE)

# Load the platform's half too, which bleak leaves until first use. The name is not promised.
with suppress(BleakError, ImportError):
    from bleak.backends.client import get_platform_client_backend_type

    get_platform_client_backend_type()


class Radio:
    """One for the life of the loop. Hold `turn` to scan or connect: two at once clash."""

    _by_loop: ClassVar[dict[asyncio.AbstractEventLoop, Self]] = {}

    def __init__(self) -> None:
        self.turn = asyncio.Lock()
        self.in_use: set[str] = set()
        self._keeper = asyncio.create_task(self._keep())

    @classmethod
    def get(cls) -> Self:
        loop = asyncio.get_running_loop()
        if loop not in cls._by_loop:
            cls._by_loop[loop] = cls()
        return cls._by_loop[loop]

    async def find(self, wanted: str, adapter: str | None) -> BLEDevice:
        """The first free device with this address or name."""
        if wanted.upper() in self.in_use:
            raise TransportError(f"{wanted} is in use by another display. Close that one first.")
        found: asyncio.Future[BLEDevice] = asyncio.Future()

        def consider(device: BLEDevice, name: str | None = None) -> None:
            address = device.address.upper()
            matches = wanted.upper() == address or wanted in (name, device.name)
            if matches and address not in self.in_use and not found.done():
                found.set_result(device)

        # BlueZ keeps the connection of a program that was killed, so the device never advertises.
        for device in await connected(
            [*_GENERIC_SERVICES, *(p.service for p in PROFILES)], adapter
        ):
            consider(device)
        if not found.done():
            async with scanning(adapter, consider):
                await asyncio.wait([found], timeout=_SEARCH_SECONDS)
        if not found.done():
            advice = "Check that it is on, in range and not connected elsewhere."
            if _MACOS and _ADDRESS.fullmatch(wanted):
                advice = "macOS hides addresses: give the device's name, or its UUID on this Mac."
            raise TransportError(
                f"Found no BLE device {wanted!r}. {advice} `lcmkit scan` lists those in reach."
            )
        return found.result()

    async def _keep(self) -> None:
        try:
            await asyncio.Future()
        finally:
            del self._by_loop[asyncio.get_running_loop()]
            await _close_bluez_bus()


async def connected(services: Sequence[str], adapter: str | None) -> list[BLEDevice]:
    """The devices with one of these services that the system is connected to."""
    async with _waiting_for_permission() if _MACOS else asyncio.timeout(_REPLY_SECONDS):
        if not hasattr(bleak, "BleakAdapter"):
            return await _connected_before_bleak_3_1(services, adapter)
        host = await bleak.BleakAdapter.get(bluez={"adapter": adapter} if adapter else {})
        return await host.get_connected_devices(list(services))


async def _connected_before_bleak_3_1(
    services: Sequence[str], adapter: str | None
) -> list[BLEDevice]:
    """bleak 3.0 cannot list them, so read its copy of BlueZ's objects. Other systems get none."""
    if sys.platform != "linux" or BleakScanner().backend_id != BleakBackend.BLUEZ_DBUS:
        return []
    from bleak.backends.bluezdbus.manager import get_global_bluez_manager

    manager = await get_global_bluez_manager()
    radio = f"/org/bluez/{adapter}" if adapter else manager.get_default_adapter()
    uuids = set(map(normalize_uuid_str, services))
    return [
        BLEDevice(device["Address"], device.get("Name"), {"path": path, "props": device})
        for path, interfaces in manager._properties.items()
        if (device := interfaces.get("org.bluez.Device1"))
        and device["Adapter"] == radio
        and device["Connected"]
        and uuids.intersection(device.get("UUIDs", ()))
    ]


@asynccontextmanager
async def _waiting_for_permission() -> AsyncIterator[None]:
    """At a program's first use of Bluetooth, macOS answers only once the user has."""
    try:
        async with asyncio.timeout(_DIALOG_SECONDS):
            yield
    except TimeoutError as error:
        message = f"macOS is waiting for permission to use Bluetooth. {_ALLOW_ON_MACOS}"
        raise TransportError(message) from error


@asynccontextmanager
async def scanning(
    adapter: str | None, seen: Callable[[BLEDevice, str | None], None] = lambda *_: None
) -> AsyncIterator[BleakScanner]:
    """A start or stop that is cut short would leave BlueZ scanning, and refusing the next scan."""
    scanner = BleakScanner(
        lambda device, advertised: seen(device, advertised.local_name),
        bluez={"adapter": adapter} if adapter else {},
    )
    try:
        if _MACOS:  # too long a wait to put off a cancellation for
            async with _waiting_for_permission():
                await scanner.start()
        else:
            await uncut(asyncio.wait_for(scanner.start(), _REPLY_SECONDS))
        yield scanner
    finally:
        with suppress(Exception):  # what was found still stands
            await uncut(asyncio.wait_for(scanner.stop(), _REPLY_SECONDS))


async def check_bluez_version() -> None:
    """bleak does so in its first connect. If that is cancelled here, all later ones hang."""
    features = getattr(sys.modules.get("bleak.backends.bluezdbus.version"), "BlueZFeatures", None)
    if check := getattr(features, "check_bluez_version", None):  # neither name is promised
        await uncut(check())


@contextmanager
def explained(failure: str, remedy: str) -> Iterator[None]:
    """bleak lets through the exceptions of D-Bus, WinRT and the OS, besides its own."""
    try:
        yield
    except TransportError:
        raise
    except Exception as error:
        raise TransportError(explain(error, failure, remedy)) from error


def explain(error: Exception, failure: str, remedy: str) -> str:
    if isinstance(error, BleakBluetoothNotAvailableError):
        if error.reason.name.startswith("DENIED"):
            return _denied()
        return _UNAVAILABLE.get(error.reason.name, "Bluetooth is not available. Turn it on.")
    kind = error.dbus_error.rpartition(".")[2] if isinstance(error, BleakDBusError) else ""
    if isinstance(error, FileNotFoundError | ConnectionRefusedError) or kind == "ServiceUnknown":
        return _NO_SERVICE
    if isinstance(error, PermissionError) or kind == "AccessDenied":
        return _denied()
    reason = "no answer" if isinstance(error, TimeoutError) else " ".join(str(error).split())
    return f"{failure}: {reason.rstrip('.') or type(error).__name__}. {remedy}"


def _denied() -> str:
    remedy = _ALLOW_ON_MACOS if _MACOS else "Allow it (on Linux, join the group bluetooth)."
    return f"No permission to use Bluetooth. {remedy}"


async def _close_bluez_bus() -> None:
    """bleak keeps a D-Bus socket for each loop, and has no public way to close it."""
    if module := sys.modules.get("bleak.backends.bluezdbus.manager"):
        with suppress(Exception):
            bus = module._global_instances.pop(asyncio.get_running_loop())._bus
            bus.disconnect()
            await asyncio.wait_for(bus.wait_for_disconnect(), _REPLY_SECONDS)
