import errno
from itertools import pairwise

import anyio
import pytest

from lcmkit import DeviceError, open_display
from lcmkit._links import parse_link
from lcmkit._modules import MODULES
from lcmkit.emulator import Emulator
from tests.support.pictures import same, scribble
from tests.support.recorder import nothing_left_behind

pytestmark = [pytest.mark.anyio, pytest.mark.i2c]


async def fails(link, message):
    with nothing_left_behind(), pytest.raises(DeviceError, match=message):
        async with open_display("16x2", link):
            pytest.fail("it opened")


async def test_a_silent_address_names_the_usual_others(kernel):
    link = kernel.attach(Emulator("16x2", "i2c:?addr=0x3f")).replace("0x3f", "0x27")
    await fails(link, "Nothing answers at 0x27 .* try addr=0x3f or addr=0x20")


async def test_a_missing_bus_and_a_file_that_is_none(tmp_path):
    await fails(f"i2c:{tmp_path}/i2c-1", "does not exist. Enable I2C")
    (tmp_path / "i2c-1").touch()
    await fails(f"i2c:{tmp_path}/i2c-1", "Cannot open")


async def test_nothing_is_read_unless_the_link_says_so(kernel):
    link = kernel.attach(Emulator("16x2", "i2c:"))
    async with open_display("16x2", link) as lcd:
        await lcd.show("Жук")
        await lcd.refresh()
    sent = b"".join(kernel.device(link).transactions)
    assert sent
    assert not any(byte & 0b10 for byte in sent)  # R/W


async def test_an_error_in_the_middle_of_a_byte_is_not_resent_blindly(kernel):
    glass = Emulator("16x2", "i2c:")
    link = kernel.attach(glass)
    bus = kernel.device(link)
    async with open_display("16x2", link) as lcd:
        bus.fail_after = failed = len(bus.transactions) + 1
        await lcd.show("Hello, world")
    assert bus.transactions[failed - 1] not in bus.transactions[failed:]
    assert glass.text == "Hello, world\n"


async def test_two_displays_on_one_bus_interleave_and_stay_intact(kernel):
    first, second = Emulator("20x4", "i2c:?addr=0x27"), Emulator("20x4", "i2c:?addr=0x26")
    link = kernel.attach(first)
    bus = kernel.device(link)
    bus.cores[0x26] = second._hardware

    async def count(link, letter):
        async with open_display("20x4", link) as lcd:
            for number in range(10):
                await lcd.show("\n".join([f"{letter}{number}" * 10] * 4))

    second._hardware.clock.source = first._hardware.clock.source
    async with anyio.create_task_group() as tasks:
        tasks.start_soon(count, link, "a")
        tasks.start_soon(count, link.replace("0x27", "0x26"), "b")
    assert (first.rows, second.rows) == (["a9" * 10] * 4, ["b9" * 10] * 4)
    assert first.violations == second.violations == []
    assert sum(a != b for a, b in pairwise(bus.addresses)) > 1


def test_the_clock_comes_from_the_device_tree_also_behind_a_multiplexer(tmp_path, monkeypatch):
    (tmp_path / "bus/of_node").mkdir(parents=True)
    (tmp_path / "bus/of_node/clock-frequency").write_bytes(bytes.fromhex("00061a80"))
    for name, device in {"i2c-1": "bus", "i2c-22": "bus/channel"}.items():
        (tmp_path / name).mkdir()
        (tmp_path / name / "device").symlink_to(tmp_path / device)
    monkeypatch.setattr("lcmkit_transports._i2c._ADAPTERS", tmp_path)
    clocks = [parse_link(f"i2c:{bus}", MODULES["16x2"]).clock for bus in (1, 22, 3)]
    assert clocks == [400_000, 400_000, 100_000]


async def test_gschorchts_ch341_driver_gets_short_messages(kernel, tmp_path, monkeypatch):
    glass = Emulator("ssd1306-128x64", "i2c:")
    link = kernel.attach(glass, longest=26)
    (adapter := tmp_path / "class" / kernel.device(link).path.name).mkdir(parents=True)
    (adapter / "name").write_text("i2c-ch341-usb at bus 001 device 004\n")
    monkeypatch.setattr("lcmkit_transports._i2c._ADAPTERS", adapter.parent)
    kernel.device(link).too_long = errno.EIO
    async with open_display(glass.module, link) as lcd:
        await lcd.show(picture := scribble(glass.module, lcd.size, 0))
    assert same(glass.pixels(), picture)
