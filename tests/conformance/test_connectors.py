"""A link that a module's connector cannot take still opens, as it may suit a look-alike board."""

from dataclasses import replace

import pytest

from lcmkit import CharacterModule, ColorModule, open_display
from lcmkit._cli import main
from tests.support.virtual_time import virtual_backend  # noqa: F401

pytestmark = pytest.mark.anyio

TFT, DOTS = "PH240320T075-ZEA", "PG12032LRS-DGB-H-Q"
FOUR, EIGHT = "data=7,8,9,10", "data=7,8,9,10,11,12,13,14"
SIXTEEN = "data=" + ",".join(map(str, range(4, 20)))
SERIAL_TFT = ColorModule(width=32, height=32, pinout=("GND", "VCC", "SCL", "SDA", "RES", "DC"))
HALF_BUS = CharacterModule(columns=16, rows=2, pinout=("RS", "E", "D4", "D5", "D6", "D7"))


async def warnings(module, link, caplog):
    async with open_display(module, f"sim:{link}") as display:
        await display.show("Hi")
        await display.refresh()
        assert display.emulator.is_on
    return [record.getMessage() for record in caplog.records if record.levelname == "WARNING"]


@pytest.mark.parametrize(
    ("module", "link", "cause"),
    [
        (TFT, "spi:?dc=25", "has no SCLK or MOSI"),
        (TFT, f"gpio:?rs=2&wr=3&{EIGHT}", "has 16 data pins, and the link has 8"),
        (DOTS, f"gpio:?a0=4&wr=5&cs1=6&cs2=2&{EIGHT}", "has no WR"),
        (SERIAL_TFT, f"gpio:?rs=2&wr=3&{EIGHT}", "has no WR"),
        (HALF_BUS, f"gpio:?rs=2&e=3&{EIGHT}", "has 4 data pins, and the link has 8"),
    ],
)
async def test_a_bus_that_the_connector_lacks_gets_one_warning(module, link, cause, caplog):
    [warning] = await warnings(module, link, caplog)
    assert cause in warning
    assert "lcmkit pins" in warning


@pytest.mark.parametrize(
    ("module", "link"),
    [
        (TFT, ""),
        (TFT, f"gpio:?rs=2&wr=3&{SIXTEEN}"),
        (TFT, "serial:?backpack=bridge&baud=4000000"),
        (DOTS, "i2c:?board=mcp23017"),
        ("NPC1602LRS-JWT-H", "i2c:"),
        ("NPC1602LRS-JWT-H", "serial:?backpack=adafruit"),
        ("40x4", f"gpio:?rs=2&e=3&e2=4&{EIGHT}"),
        ("st7789-135x240", f"gpio:?rs=2&wr=3&{EIGHT}"),
        (SERIAL_TFT, "spi:?dc=25"),
        (HALF_BUS, f"gpio:?rs=2&e=3&{FOUR}"),
        (replace(SERIAL_TFT, pinout=("DC", "WR")), ""),
    ],
)
async def test_a_link_that_fits_and_the_usual_wiring_get_none(module, link, caplog):
    assert await warnings(module, link, caplog) == []


def test_the_command_prints_the_warning(capsys):
    assert main(["show", "PH240320T075-ZEA", "sim:spi:?dc=25", "Hi"]) == 0
    assert capsys.readouterr().err.count("The connector has no SCLK or MOSI") == 1
