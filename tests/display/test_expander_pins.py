"""Expander pins that a link does not name: a board's R/W, and those that are the user's own.

Register addresses are from Microchip's MCP23008 and MCP23017 sheets.
"""

import pytest

from lcmkit import InputError, Link, open_display
from lcmkit.emulator import Emulator, Fault

pytestmark = pytest.mark.anyio

MCP23008 = {"IODIR": 0x00, "IPOL": 0x01, "GPINTEN": 0x02, "GPPU": 0x06, "OLAT": 0x0A}
MCP23017 = {"IODIR": 0x00, "IPOL": 0x02, "GPINTEN": 0x04, "GPPU": 0x0C, "OLAT": 0x14}
USERS_SETUP = {"OLAT": 0x5555, "IODIR": 0x3232, "IPOL": 0x2222, "GPINTEN": 0x1010, "GPPU": 0x1212}


@pytest.mark.parametrize(
    ("board", "options"),
    [
        ("pcf8574", "rs=0&e=2&backlight=3&data=4,5,6,7"),
        ("pcf8574", "rs=0&e=2&data=4,5,6,7"),
        ("pcf8574", "rs=0&e=2&data=4,5,6,7&read=true"),
        ("pcf8574&rs=2&e=0", "rs=2&e=0&backlight=3&data=4,5,6,7"),
        ("lcm1602", "board=lcm1602&rs=0&e=2&backlight=3&backlight_active=low&data=4,5,6,7"),
        ("mjkdz", "rs=6&e=4&backlight=7&backlight_active=low&data=0,1,2,3"),
        ("lcdxio", "rs=4&e=6&backlight=7&backlight_active=low&data=0,1,2,3"),
        ("wide-hk", "board=wide-hk&rs=4&e=7&backlight=6&data=0,1,2,3"),
        ("wide-hk", "board=mcp23008&rs=4&e=7&backlight=6&data=0,1,2,3"),
        (
            "adafruit-rgb",
            "board=mcp23017&rs=15&e=13&backlight=6&backlight_active=low&data=12,11,10,9",
        ),
        ("mcp23017", "board=mcp23017&rs=7&e=10&backlight=15&data=0,1,2,3,4,5,6,8"),
    ],
)
async def test_a_boards_rw_stays_low_when_the_link_leaves_it_out(board, options):
    glass = Emulator("16x2", f"i2c:?board={board}")
    async with open_display("16x2", Link(f"i2c:?{options}", connect=glass.link.connect)) as lcd:
        await lcd.show("Written")
        await lcd.refresh()
    assert (glass.text, glass.backlight, glass.violations) == ("Written\n", 1, [])


async def test_a_link_may_give_the_boards_rw_pin_another_job():
    link = "sim:i2c:?rs=0&e=2&e2=1&backlight=3&data=4,5,6,7"
    async with open_display("40x4", link) as lcd:
        await lcd.show("1\n2\n3\n4")
    assert (lcd.emulator.text, lcd.emulator.violations) == ("1\n2\n3\n4", [])
    with pytest.raises(InputError, match=r"does not wire R/W.*rw="):
        async with open_display("40x4", f"{link}&read=true"):
            pytest.fail("it opened")


class WatchedChip:
    """An emulated MCP that notes the state of the user's pins after every step of a write."""

    def __init__(self, glass, registers, users_pins):
        self.link = Link(glass.link.text, connect=self.connect)
        self.states = []
        self._glass, self._registers, self._users_pins = glass, registers, users_pins
        self._ports = 2 if registers is MCP23017 else 1

    async def connect(self):
        self._device = await self._glass.link.connect()
        return self

    async def aclose(self):
        await self._device.aclose()

    async def set_up(self, values):
        for name, value in values.items():
            data = value.to_bytes(2, "little")[: self._ports]
            await self._device.transfer([(self._registers[name], data)])

    async def state(self):
        state = {}
        for name, register in self._registers.items():
            data = await self._device.transfer([(register, self._ports)])
            state[name] = int.from_bytes(data, "little") & self._users_pins
        return state

    async def transfer(self, messages):
        received = b""
        for register, body in messages:
            if isinstance(body, int):
                received += await self._device.transfer([(register, body)])
                continue
            for start in range(0, len(body), self._ports):
                await self._device.transfer([(register, body[start : start + self._ports])])
                if (state := await self.state()) not in self.states:
                    self.states.append(state)
        return received


@pytest.fixture(
    params=[
        ("board=mcp23008&rs=2&e=3&data=4,5,6,7", MCP23008, 0x03),
        ("board=mcp23017&rs=2&e=3&data=12,13,14,15", MCP23017, 0x0FF3),  # pin 9 too is the user's
        ("board=mcp23017&rs=2&e=3&rw=15&data=11,12,13,14&read=true", MCP23017, 0x07F3),
        ("board=adafruit-rgb", MCP23017, 0x003F),
    ],
    ids=lambda param: param[0],
)
async def shared(request):
    """The glass, its expander as another program has set it up, and the state of those pins."""
    options, registers, users_pins = request.param
    glass = Emulator("16x1", f"i2c:?{options}")
    chip = WatchedChip(glass, registers, users_pins)
    await chip.connect()
    await chip.set_up({"OLAT": USERS_SETUP["OLAT"] & users_pins})
    await chip.set_up({"IODIR": USERS_SETUP["IODIR"] | 0xFFFF & ~users_pins})
    await chip.set_up({name: USERS_SETUP[name] for name in ("IPOL", "GPINTEN", "GPPU")})
    await chip.aclose()
    return glass, chip, {name: value & users_pins for name, value in USERS_SETUP.items()}


async def test_an_mcps_other_pins_never_change(shared):
    glass, chip, users_state = shared
    async with open_display("16x1", chip.link) as lcd:
        await lcd.show("One")
        await lcd.refresh()
        glass.inject(Fault.BUS_ERROR)
        await lcd.show("Two")
    assert (glass.text, chip.states) == ("Two", [users_state])


@pytest.mark.parametrize("seen", [True, False], ids=["unplugged", "restarted"])
async def test_an_mcp_that_lost_power_gets_its_other_pins_back(shared, seen):
    glass, chip, users_state = shared
    async with open_display("16x1", glass) as lcd:
        if seen:
            glass.unplug()
            glass.plug()
        else:
            glass.inject(Fault.BOARD_RESTART)
        await lcd.refresh()
        await lcd.show("Back")
    await chip.connect()
    assert (glass.text, await chip.state()) == ("Back", users_state)


async def test_pull_ups_that_are_switched_on_later_stay_on():
    async with open_display("16x2", "sim:i2c:?board=adafruit-rgb") as lcd:
        keys = await lcd.emulator.link.connect()
        await keys.transfer([(MCP23017["GPPU"], b"\x1f")])
        await lcd.refresh()
        assert await keys.transfer([(MCP23017["GPPU"], 1)]) == b"\x1f"


@pytest.mark.parametrize("while_open", [False, True])
async def test_an_mcp23017_is_brought_back_from_bank_1(while_open):
    glass = Emulator("16x2", "i2c:?board=adafruit-rgb")
    other = await glass.link.connect()
    iocon, mirror = 0x0A, b"\x40"
    await other.transfer(
        [(MCP23017["OLAT"], b"\x20"), (MCP23017["IODIR"], b"\xdf"), (iocon, mirror)]
    )
    bank_1 = [(iocon, b"\xc0")]
    await other.transfer([] if while_open else bank_1)
    async with open_display("16x2", glass) as lcd:
        if while_open:
            await other.transfer(bank_1)
            await lcd.refresh()
        await lcd.show("Bank 0")
    assert (glass.text, glass.violations) == ("Bank 0\n", [])
    latch, direction, configuration = await other.transfer([(0x14, 1), (0x00, 1), (iocon, 1)])
    assert (latch & 0x3F, direction & 0x3F, configuration) == (0x20, 0x1F, 0x60)


async def test_a_transport_that_only_writes_still_drives_an_mcp():
    glass = Emulator("16x2", "i2c:?board=adafruit-rgb")
    device = await glass.link.connect()

    class WriteOnly:
        async def transfer(self, messages):
            return await device.transfer([m for m in messages if isinstance(m[1], bytes)])

        async def aclose(self):
            pass

    async def connect():
        return WriteOnly()

    async with open_display("16x2", Link(glass.link.text, connect=connect)) as lcd:
        await lcd.show("Blind")
    assert (glass.text, await device.transfer([(0x00, 1)])) == ("Blind\n", b"\x3f")
