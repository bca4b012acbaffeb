"""What only bleak's BlueZ backend can show. It needs dbus-daemon."""

import asyncio
import sys

import anyio
import pytest
from bleak.backends.bluezdbus import version
from dbus_fast.aio import MessageBus

from lcmkit_transports import FoundDevice, TransportError, _gatt, find_ble_adapters, open_ble
from tests.support.ble_adapter import Adapter, in_range
from tests.support.bluez import private_bus
from tests.support.recorder import nothing_left_behind, until

pytestmark = [pytest.mark.anyio, pytest.mark.rig, pytest.mark.ble]


@pytest.fixture(autouse=True)
def through_bluez(monkeypatch):
    monkeypatch.setenv("LCMKIT_TEST_BLUEZ", "1")


async def send(target, text):
    async with await open_ble(target) as stream:
        await stream.send(text)


async def cancel_once(condition, *call):
    async with anyio.create_task_group() as tasks:
        tasks.start_soon(*call)
        await until(condition)
        tasks.cancel_scope.cancel()


@pytest.mark.parametrize("anyio_backend", ["asyncio"])
async def test_bare_bleak_clashes_with_itself(anyio_backend):
    script = """if True:
        import asyncio, bleak

        async def main():
            await asyncio.gather(*(bleak.BleakScanner.discover(5) for _ in range(2)))

        asyncio.run(main())
    """
    with in_range():
        result = await anyio.run_process([sys.executable, "-c", script], check=False)
    assert b"org.bluez.Error.InProgress" in result.stderr


async def test_opens_and_a_scan_at_once_do_not_clash():
    adapters = [Adapter() for _ in range(4)]
    with nothing_left_behind(), in_range(*adapters) as bluez:
        bluez.delays["StartDiscovery"] = 0.02
        async with anyio.create_task_group() as tasks:
            for adapter in adapters:
                tasks.start_soon(send, adapter.address, adapter.address.encode())
            assert not (await find_ble_adapters(0.05)).notes
    assert all(adapter.uart == adapter.address.encode() for adapter in adapters)


@pytest.mark.parametrize("call", ["StartDiscovery", "StopDiscovery", "Connect", "StartNotify"])
async def test_cancelling_during_any_call_leaves_bluez_idle(call):
    adapter = Adapter()
    with nothing_left_behind(), in_range(Adapter(name="other"), adapter) as bluez:
        async with await open_ble("other"):  # keeps bleak's D-Bus connection alive
            bluez.calls.clear()
            bluez.delays[call] = 0.2
            await cancel_once(lambda: call in bluez.calls, send, "LCD", b"")
            assert not bluez.scanning
            assert not adapter.central
            bluez.delays.clear()
            await send("LCD", b"fine")
    assert adapter.uart == b"fine"


async def test_cancelling_during_the_dbus_handshake_awaits_no_disconnect(monkeypatch):
    shaking = []

    async def never_done(bus):
        shaking.append(True)
        await asyncio.Future()

    with nothing_left_behind(), in_range(Adapter(name="other"), Adapter()):
        async with await open_ble("other"):
            monkeypatch.setattr(_gatt, "_DISCONNECT_SECONDS", 20)
            monkeypatch.setattr(MessageBus, "_authenticate", never_done)
            with anyio.move_on_after(20) as scope:
                await cancel_once(lambda: shaking, send, "LCD", b"")
            assert not scope.cancel_called


async def test_cancelling_bleaks_version_check_does_not_hang_later_connects(monkeypatch):
    asked = []

    async def slow_version():
        asked.append(True)
        await asyncio.sleep(0.2)

    monkeypatch.setattr(version, "_get_bluetoothctl_version", slow_version)
    monkeypatch.setattr(version.BlueZFeatures, "checked_bluez_version", False)
    monkeypatch.setattr(version.BlueZFeatures, "_check_bluez_event", None)
    with in_range(adapter := Adapter()):
        await cancel_once(lambda: asked, send, "LCD", b"")
        await send("LCD", b"fine")
    assert adapter.uart == b"fine"


async def test_a_connection_left_by_a_killed_program_is_listed_and_taken_over():
    script = """if True:
        import anyio, os
        from lcmkit_transports import open_ble

        anyio.run(open_ble, "LCD")
        os._exit(0)
    """
    with in_range(adapter := Adapter()):
        await anyio.run_process([sys.executable, "-c", script])
        assert not adapter.advertising
        findings = await find_ble_adapters(0.05)
        assert findings.devices == [FoundDevice(adapter.address, "LCD, Nordic UART, connected")]
        await send("LCD", b"again")
    assert adapter.uart == b"again"


async def test_a_bus_without_bluetoothd():
    with nothing_left_behind(), private_bus(), pytest.raises(TransportError, match="not running"):
        await open_ble("LCD")
