"""In bleak's CoreBluetooth backend every first call waits until the user answers a dialog."""

import anyio
import pytest

from lcmkit_transports import TransportError, _radio, find_ble_adapters, open_ble
from tests.support.ble_adapter import Adapter, in_range
from tests.support.recorder import until

pytestmark = [pytest.mark.anyio, pytest.mark.ble]

UUID = "5A1F0C3E-9B7D-4E21-8C55-0D2E6F7A8B90"


@pytest.fixture
def mac(monkeypatch):
    monkeypatch.delenv("LCMKIT_TEST_BLUEZ", raising=False)
    monkeypatch.setattr(_radio, "_MACOS", True, raising=False)
    with in_range(Adapter(address=UUID)) as host:
        yield host


async def connect():
    await (await open_ble(UUID)).aclose()


async def scan():
    for note in (await find_ble_adapters(0.01)).notes:
        raise TransportError(note)


@pytest.mark.parametrize("use", [connect, scan])
async def test_the_user_may_take_longer_than_a_reply(mac, monkeypatch, use):
    monkeypatch.setattr(_radio, "_REPLY_SECONDS", 0.02)
    mac.dialog = "open"
    async with anyio.create_task_group() as tasks:
        tasks.start_soon(use)
        await until(lambda: mac.asked)
        await anyio.sleep(0.1)
        monkeypatch.setattr(_radio, "_REPLY_SECONDS", 5)
        mac.dialog = "allowed"
    assert not mac.scanning


@pytest.mark.parametrize("use", [connect, scan])
@pytest.mark.parametrize(("dialog", "words"), [("open", "is waiting"), ("denied", "No permission")])
async def test_without_permission_the_setting_is_named(mac, monkeypatch, use, dialog, words):
    monkeypatch.setattr(_radio, "_DIALOG_SECONDS", 0.05, raising=False)
    mac.dialog = dialog
    with pytest.raises(TransportError, match=f"{words}.*Privacy & Security"):
        await use()


@pytest.mark.parametrize("use", [connect, scan])
async def test_the_wait_for_the_dialog_can_be_cancelled(mac, use):
    mac.dialog = "open"
    started = anyio.current_time()
    async with anyio.create_task_group() as tasks:
        tasks.start_soon(use)
        await until(lambda: mac.asked)
        tasks.cancel_scope.cancel()
    assert anyio.current_time() - started < _radio._DIALOG_SECONDS / 2


@pytest.mark.parametrize(
    ("wanted", "words"), [("aa:bb:cc:dd:ee:ff", "macOS hides addresses"), ("Desk", "it is on")]
)
async def test_an_address_cannot_be_found(mac, monkeypatch, wanted, words):
    monkeypatch.setattr(_radio, "_SEARCH_SECONDS", 0.02)
    with pytest.raises(TransportError, match=words):
        await open_ble(wanted)
