import signal
import subprocess
import sys
from contextlib import AsyncExitStack

import anyio
import pytest
from hypothesis import given
from hypothesis import strategies as st

from lcmkit_transports import (
    MissingExtraError,
    TransportError,
    _gatt,
    _radio,
    _thread_stream,
    open_ble,
)
from lcmkit_transports._ble_profiles import first_packet
from tests.support.ble_adapter import Adapter, in_range
from tests.support.recorder import nothing_left_behind, read_exactly, until

pytestmark = [pytest.mark.anyio, pytest.mark.ble]

FFF1, FFF2 = (f"0000fff{digit}-0000-1000-8000-00805f9b34fb" for digit in "12")


@pytest.fixture
def short_search(monkeypatch):
    monkeypatch.setattr(_radio, "_SEARCH_SECONDS", 0.1)


async def refusal(*adapters, target="LCD", **options):
    with nothing_left_behind(), in_range(*adapters):
        with pytest.raises(TransportError) as caught:
            await open_ble(target, **options)
        assert not any(adapter.central or adapter.packets for adapter in adapters)
    assert "\n" not in str(caught.value)
    return str(caught.value)


@pytest.mark.parametrize(
    ("profile", "mtu", "sizes", "response"),
    [
        ("nordic", 23, [20] * 15, True),
        ("nordic", 247, [244, 56], True),
        ("microchip", 160, [157, 143], True),
        ("hm-10", 247, [20] * 15, False),
    ],
)
async def test_the_profile_is_found_and_packets_fit(profile, mtu, sizes, response):
    with in_range(adapter := Adapter(profile, mtu=mtu)):
        async with await open_ble(adapter.address.lower()) as stream:
            await stream.send(b"x" * 300)
            adapter.notify(b"y" * 50)
            assert await read_exactly(stream, 50) == b"y" * 50
        assert adapter.central is None
    assert adapter.uart == b"x" * 300
    assert adapter.packets == [(b"x" * size, response) for size in sizes]


async def test_the_size_is_read_again_for_each_packet():
    adapter = Adapter()
    adapter.on_uart = lambda packet: setattr(adapter, "mtu", 103)
    with in_range(adapter):
        async with await open_ble("LCD") as stream:
            await stream.send(bytes(300))
    sizes = [len(packet) for packet, _ in adapter.packets]
    assert (sizes[0], max(sizes), sum(sizes)) == (20, 100, 300)


async def test_no_cut_falls_after_0d():
    data = b"a" * 18 + b"\r\r" + b"b" * 17 + b"\rc"
    with in_range(adapter := Adapter("nordic")):
        async with await open_ble("LCD") as stream:
            await stream.send(data)
            assert adapter.uart == data
            await stream.send(b"\r")  # the quirk is there, and here nothing can be done
            assert adapter.uart == data + b"\r\n"


@given(st.lists(st.sampled_from(b"\rx"), min_size=1).map(bytes), st.integers(1, 6))
def test_a_packet_is_the_longest_that_avoids_0d(data, size):
    starts = [data[:length] for length in range(1, size + 1)]
    good = [start for start in starts if start == data or not start.endswith(b"\r")]
    assert first_packet(data, size) == (good or starts)[-1]


async def test_a_macos_address():
    adapter = Adapter(address="5A1F0C3E-9B7D-4E21-8C55-0D2E6F7A8B90")
    with in_range(adapter):
        async with await open_ble(adapter.address.lower()):
            assert adapter.central


async def test_given_uuids():
    with in_range(adapter := Adapter("other")):
        async with await open_ble("LCD", write=FFF2, notify=FFF1) as stream:
            await stream.send(b"out")
            adapter.notify(b"in")
            assert await stream.receive() == b"in"
        async with await open_ble("LCD", write=FFF2) as stream:
            await stream.send(b" only")
    assert adapter.uart == b"out only"


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({}, f"as write= and notify=. Choose from: {FFF2}."),
        ({"write": FFF1}, f"write={FFF1} does not suit LCD. Choose from: {FFF2}."),
        ({"write": FFF2, "notify": FFF2}, f"notify={FFF2} does not suit LCD. Choose from: {FFF1}."),
        ({"adapter": "hci7"}, "'hci7' not found"),
    ],
)
async def test_wrong_options_are_explained(options, words):
    assert words in await refusal(Adapter("other"), **options)


async def test_a_device_that_is_not_there(short_search):
    assert "Found no BLE device 'Kitchen'" in await refusal(Adapter(), target="Kitchen")


async def test_bluetooth_that_is_off():
    with in_range() as host:
        host.powered = False
        with pytest.raises(TransportError, match="Bluetooth is off") as caught:
            await open_ble("LCD")
    assert type(caught.value.__cause__).__module__ == "bleak.exc"


async def test_the_missing_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "bleak", None)
    with nothing_left_behind(), pytest.raises(MissingExtraError, match=r"lcmkit\[ble\]"):
        await open_ble("LCD")


async def test_several_open_at_once_even_under_one_name():
    adapters = [Adapter(profile) for profile in ("nordic", "hm-10", "microchip")]

    async def use(streams, text):
        await (await streams.enter_async_context(await open_ble("LCD"))).send(text)

    with nothing_left_behind(), in_range(*adapters):
        async with AsyncExitStack() as streams, anyio.create_task_group() as tasks:
            for text in (b"a", b"b", b"c"):
                tasks.start_soon(use, streams, text)
    assert sorted(adapter.uart for adapter in adapters) == [b"a", b"b", b"c"]


async def test_a_second_display_cannot_take_the_device():
    with in_range(adapter := Adapter()):
        async with await open_ble("LCD") as stream:
            with pytest.raises(TransportError, match="in use by another display"):
                await open_ble(adapter.address)
            await stream.send(b"mine")
    assert adapter.uart == b"mine"


async def test_a_connect_times_out(monkeypatch):
    monkeypatch.setattr(_gatt, "_CONNECT_SECONDS", 0.1)
    adapter = Adapter()
    adapter.stalled = True
    assert "Cannot connect to LCD: no answer" in await refusal(adapter)


async def test_a_cancelled_connect_is_called_off_and_frees_the_radio():
    stuck, good = Adapter(name="stuck"), Adapter(name="good")
    stuck.stalled = True
    with nothing_left_behind(), in_range(stuck, good):
        async with anyio.create_task_group() as tasks:
            tasks.start_soon(open_ble, "stuck")
            await until(lambda: stuck.unanswered)
            tasks.cancel_scope.cancel()
        await until(lambda: not stuck.unanswered)
        async with await open_ble("good"):
            assert good.central


async def test_a_cancelled_search_stops_the_scan():
    with in_range(Adapter()) as host:
        async with await open_ble("LCD"):
            async with anyio.create_task_group() as tasks:
                tasks.start_soon(open_ble, "absent")
                await until(lambda: host.scanning)
                tasks.cancel_scope.cancel()
            assert not host.scanning


async def test_a_write_times_out(monkeypatch):
    with in_range(adapter := Adapter()):
        async with await open_ble("LCD") as stream:
            monkeypatch.setattr(_gatt, "_WRITE_SECONDS", 0.05)
            adapter.stalled = True
            with pytest.raises(TransportError, match="Cannot write to LCD: no answer"):
                await stream.send(b"x")
            with pytest.raises(TransportError, match="Cannot write"):
                await stream.receive()


@pytest.mark.parametrize("recovers", [True, False])
async def test_closing_finishes_a_cancelled_burst_unless_it_is_stuck(monkeypatch, recovers):
    monkeypatch.setattr(_thread_stream, "_LAST_BURST_SECONDS", 20 if recovers else 0.05)
    with nothing_left_behind(), in_range(adapter := Adapter()):
        async with await open_ble("LCD") as stream:
            adapter.stalled = True
            async with anyio.create_task_group() as tasks:
                tasks.start_soon(stream.send, bytes(100))
                await until(lambda: adapter.unanswered)
                tasks.cancel_scope.cancel()
            adapter.stalled = not recovers
    assert adapter.uart == bytes(100 if recovers else 0)


def test_sigterm_waits_for_the_last_packet_of_a_burst(monkeypatch, pytestconfig):
    monkeypatch.delenv("LCMKIT_TEST_BLUEZ", raising=False)  # its daemon would outlive the signal
    script = """if True:
        import anyio, os, signal, time
        from lcmkit_transports.runtime import _signals
        from lcmkit_transports import open_ble
        from tests.support.ble_adapter import Adapter, in_range

        def on_uart(packet):
            if len(adapter.packets) == 1:
                signal.pthread_kill(main, signal.SIGTERM)
            time.sleep(0.02)
            os.write(1, packet)

        async def run():
            stream = await open_ble("LCD")
            while True:
                await stream.send(b"x" * 70)

        _signals._BURST_SECONDS = 30
        adapter, main = Adapter(), _signals.threading.get_ident()
        adapter.on_uart = on_uart
        with in_range(adapter):
            anyio.run(run)
    """
    command = [sys.executable, "-c", script]
    result = subprocess.run(command, capture_output=True, cwd=pytestconfig.rootpath, timeout=60)
    assert result.returncode == -signal.SIGTERM, result.stderr
    assert result.stdout
    assert len(result.stdout) % 70 == 0
