"""Character chips that are on I2C themselves, their RGB backlights, and the Qwiic SerLCD."""

from dataclasses import replace

import pytest

from lcmkit import InputError, Link, UnsupportedError, open_display
from lcmkit._cli import main
from lcmkit._links import parse_link
from lcmkit._modules import MODULES
from lcmkit.emulator import Emulator

pytestmark = pytest.mark.anyio


@pytest.mark.parametrize("name", ["aip31068-16x2", "st7032-16x2"])
@pytest.mark.parametrize("clock", [100_000, 400_000])
async def test_text_and_glyphs_keep_the_chips_timing(name, clock):
    async with open_display(name, f"sim:i2c:?clock={clock}") as lcd:
        await lcd.show("Жук\n0123456789abcdef")
        await lcd.refresh()
    assert lcd.emulator.shows("Жук\n0123456789abcdef")
    assert lcd.emulator.violations == []


@pytest.mark.parametrize(("supply", "power"), [(3.3, 0x56), (5.0, 0x52)])
async def test_an_st7032_has_its_booster_on_at_3_volts(supply, power):
    async with open_display(replace(MODULES["st7032-16x2"], supply=supply)) as lcd:
        lcd.emulator.log.clear()
        await lcd.set_contrast(2 / 3)  # 42 is 10 1010
        assert [entry.value for entry in lcd.emulator.log] == [0x39, 0x7A, power, 0x38]
        await lcd.show("Жук")
        assert lcd.emulator.shows("Жук")


@pytest.mark.parametrize(
    ("board", "address", "expected"),
    [  # from Seeed's and DFRobot's drivers
        ("grove-lcd-rgb", 0x62, {0: 0, 8: 0xFF, 4: 51, 3: 20, 2: 0}),
        ("waveshare-lcd1602-rgb", 0x60, {0: 0, 8: 0xFF, 4: 51, 3: 20, 2: 0}),
        ("dfrobot-lcd1602-rgb", 0x60, {0: 0, 8: 0xFF, 4: 51, 3: 20, 2: 0}),
        ("grove-lcd-rgb-v5", 0x30, {4: 0x15, 6: 51, 7: 20, 8: 0}),
        ("dfrobot-lcd1602-rgb-v2", 0x2D, {1: 51, 2: 20, 3: 0}),
    ],
)
async def test_rgb_backlights(board, address, expected):
    async with open_display(board) as lcd:
        glass = lcd.emulator
        assert (glass.backlight, glass.backlight_color) == (1, (255, 255, 255))
        await lcd.set_backlight(0.2, color=(255, 100, 0))
        assert glass._hardware.light._registers == expected
        glass.inject("power-loss")
        assert glass.backlight == 0
        await lcd.refresh()
        assert (glass.backlight, glass.backlight_color) == (0.2, (255, 100, 0))
    assert parse_link("i2c:", lcd.module).light.address == address


async def test_a_transport_of_your_own_reaches_no_second_address():
    link = Link("i2c:", connect=Emulator("aip31068-16x2").link.connect)
    async with open_display("grove-lcd-rgb", link) as lcd:
        with pytest.raises(UnsupportedError, match="no backlight control"):
            await lcd.set_backlight(False)


async def test_a_qwiic_serlcd_is_never_overrun():
    async with open_display("20x4", "sim:i2c:?backpack=openlcd&clock=400000") as lcd:
        for letter in "abc":
            await lcd.show(text := "\n".join([letter * 20] * 4))
        await lcd.set_backlight(color=(0, 255, 0))
    assert (lcd.emulator.text, lcd.emulator.violations) == (text, [])
    assert lcd.emulator.backlight_color == (0, 255, 0)
    assert parse_link("i2c:?backpack=openlcd", lcd.module).address == 0x72


@pytest.mark.parametrize(
    ("module", "link", "message"),
    [
        ("16x2", "i2c:?backpack=serlcd", "Use serial:, or backpack=openlcd"),
        ("16x2", "i2c:?backpack=bridge", "not driven over I2C"),
        ("16x2", "i2c:?backpack=openlcd&read=true", "Leave read= out"),
        ("16x2", "i2c:?backpack=openlcd&addr=72", "Write addr=0x72"),
        ("16x2", "i2c:?light=grove", "Leave light= out"),
        ("16x2", "i2c:?boot=1", "Leave boot= out"),
        ("ssd1306-128x64", "i2c:?light=grove", "has no backlight"),
        ("aip31068-16x2", "i2c:?light=grov", "Did you mean grove"),
        ("aip31068-16x2", "serial:x?backpack=serlcd", "Use i2c:"),
    ],
)
def test_bad_links(module, link, message):
    with pytest.raises(InputError, match=message):
        parse_link(link, MODULES[module])


@pytest.mark.parametrize(("options", "warned"), [("", True), ("&board=pcf8574", False)])
def test_an_expander_that_is_assumed_at_a_groves_address_gets_a_warning(capsys, options, warned):
    main(["show", "16x2", f"i2c:/no/such/bus?addr=0x3e{options}", "Hello"])
    assert ("aip31068-16x2" in capsys.readouterr().err) == warned


def test_the_doctor_finds_that_the_backlight_is_of_another_kind(kernel, capsys):
    link = kernel.attach(Emulator("grove-lcd-rgb"))
    assert main(["doctor", "grove-lcd-rgb", link]) == 1
    assert "No backlight answers at 0x62. Try light=grove-v5" in capsys.readouterr().out
