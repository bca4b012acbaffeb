"""A chip that is on I2C itself, added with public names only."""

import pytest

from lcmkit import CharacterModule, UnsupportedError, open_display
from lcmkit._cli import main
from lcmkit._modules import MODULES
from lcmkit.emulator import Emulator
from lcmkit_protocols import COMMAND, DATA, I2cBus, I2cFraming, St7066u, Write
from tests.support.virtual_time import virtual_backend  # noqa: F401


class OnI2c(St7066u):
    buses = (I2cBus(0x3E),)


MODULE = CharacterModule(name="on-i2c", columns=16, rows=2, controller=OnI2c, pinout=())


def test_writes_of_one_kind_share_a_message():
    writes = [Write(COMMAND, b"\xb0", ""), Write(COMMAND, b"\x00\x10", ""), Write(DATA, b"ab", "")]
    assert I2cFraming(400_000).messages(writes) == [(0x00, b"\xb0\x00\x10"), (0x40, b"ab")]


def test_a_byte_gets_a_message_of_its_own_where_the_wire_is_quicker_than_the_chip():
    text = [Write(DATA, b"ab", "", busy=37e-6)]  # a byte takes 90 µs, 22.5 µs and 9 µs
    assert I2cFraming(100_000).messages(text) == [(0x40, b"ab")]
    assert I2cFraming(400_000).messages(text) == [(0x40, b"a"), (0x40, b"b")]
    assert I2cFraming(1_000_000).messages(text)[:3] == [(0x40, b"a"), (None, b"\0"), (0x40, b"b")]


@pytest.mark.anyio
@pytest.mark.parametrize("clock", [100_000, 400_000, 1_000_000])
async def test_it_keeps_the_chips_timing_at_any_clock(clock):
    async with open_display(MODULE, f"sim:i2c:?clock={clock}") as lcd:
        await lcd.show("Жук\n0123456789abcdef")
        await lcd.refresh()
    assert lcd.emulator.shows("Жук\n0123456789abcdef")
    assert lcd.emulator.violations == []


@pytest.mark.parametrize(
    ("link", "message"),
    [("i2c:?board=pcf8574", "Leave board= out"), ("spi:?dc=1", "no SPI. Use i2c:")],
)
def test_other_wiring_is_refused(link, message):
    with pytest.raises(UnsupportedError, match=message):
        Emulator(MODULE, link)


def test_pins_and_doctor_ask_the_controller(monkeypatch, capsys):
    monkeypatch.setitem(MODULES, "on-i2c", MODULE)
    assert main(["pins", "on-i2c"]) == main(["doctor", "on-i2c", "sim:"]) == 0
    output = capsys.readouterr().out
    assert "SDA     GPIO2, header pin 3" in output
    assert "A device answers at 0x3e" in output
