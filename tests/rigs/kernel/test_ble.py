"""bleak through the real bluetoothd and the kernel's Bluetooth stack, to a bumble peripheral."""

import pytest

from tests.rigs.kernel.bench import RIG
from tests.rigs.kernel.guest import bluetooth
from tests.rigs.kernel.replay import replay_packets

pytestmark = [*RIG, pytest.mark.ble]


@pytest.mark.parametrize(
    ("backend", "device"), [("asyncio", bluetooth.ADDRESS), ("trio", bluetooth.NAME)]
)
def test_the_glass_is_restored_after_a_disconnection(radio, guest, backend, device):
    link = f"ble:{device}?backpack=matrix-orbital"
    fault, recovered_at = guest.call(
        bluetooth.show_across_a_disconnection, backend, "16x2", link, "Over\nthe air", "And\nagain"
    )
    assert fault.startswith(f"{device} disconnected.")
    first, second = guest.call(bluetooth.take_connections)
    recovery = [(time, packet) for time, packet in second if time < recovered_at]
    assert replay_packets(first, "16x2", link).text == "Over\nthe air"
    assert replay_packets(recovery, "16x2", link).text == "Over\nthe air"
    assert replay_packets(first + second, "16x2", link).text == "And\nagain"
