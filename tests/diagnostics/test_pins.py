"""Pin numbers are from section 2.2 of each datasheet, and from the Raspberry Pi's header."""

import re
import shlex

import pytest

from lcmkit._modules import MODULES

DB = "DB0 DB1 DB2 DB3 DB4 DB5 DB6 DB7"
CONNECTORS = {
    "NPC1602LRS-JWT-H": f"VSS VDD VO RS R/W E {DB}",
    "PC1601LRS-AWA-B-Q": f"VSS VDD VO RS R/W E {DB} A K",
    "PC1601LRU-AWB-B-Q": f"VSS VDD VO RS R/W E {DB} A K",
    "PG12032LRS-DGB-H-Q": f"VSS VDD VO A0 R/W E1 E2 NC {DB}",
    "PH240320T075-ZEA": "DB1 DB2 DB3 DB4 GND VCC /CS RS /WR RD NC NC NC NC NC LEDA LEDK1 LEDK2 "
    "LEDK3 LEDK4 NC DB5 DB10 DB11 DB12 DB13 DB14 DB15 DB16 DB17 RESET VCC VCC GND DB6 DB7 DB8",
}
# The header as it lies, from pin 1: a GPIO number, or - for power.
HEADER = "- - 2 - 3 - 4 14 - 15 17 18 27 - 22 23 - 24 10 - 9 25 11 8 - 7 0 1 5 - 6 12 13 - 19 16 26 20 - 21"  # noqa: E501
GPIO = "gpio:?rs=25&e=24&data=23,17,18,22"
TFT = "gpio:?rs=2&wr=3&data=" + ",".join(map(str, range(4, 20)))


def rows(output):
    return [re.split("  +", line) for line in output.split("\n\n")[0].splitlines()[1:]]


@pytest.fixture
def wires(cli):
    return lambda *words: {name: end for _, name, end in rows(cli("pins", *words)[1])}


@pytest.mark.parametrize("module", CONNECTORS)
def test_the_connector_is_the_datasheets(cli, module):
    expected = [[str(number), name] for number, name in enumerate(CONNECTORS[module].split(), 1)]
    assert [row[:2] for row in rows(cli("pins", module)[1])] == expected


def test_a_framebuffer_has_no_pins_to_tell(cli):
    assert "A kernel driver has this panel's pins" in cli("pins", "fb-480x320")[1]


@pytest.mark.parametrize("module", [name for name in MODULES if name != "fb-480x320"])
def test_the_suggested_link_fits_and_every_pin_has_a_place(cli, module):
    status, output, _ = cli("pins", module)
    assert status == 0
    assert "datasheet" not in output
    assert "connector has no pin" not in output
    *_, name, link = shlex.split(output.splitlines()[-1])
    assert cli("pins", name, link)[1] == cli("pins", name, "sim:" + link)[1] == output


def test_every_gpio_has_its_place_on_the_header(wires):
    for place, line in enumerate(HEADER.split(), 1):
        if line != "-":
            others = [other for other in range(6) if other != int(line)]
            link = "gpio:?rs={}&e={}&data={},{},{},{}".format(line, *others)
            assert wires("16x2", link)["RS"] == f"GPIO{line}, header pin {place}"


@pytest.mark.parametrize(
    ("module", "link", "expected"),
    [
        ("16x2", GPIO, {"DB4": "GPIO23", "DB7": "GPIO22", "DB3": "leave open", "R/W": "ground"}),
        ("16x2", GPIO + "&backlight=4", {"K": "ground, through a transistor switched by GPIO4"}),
        ("16x2", GPIO.replace(":", ":/dev/gpiochip2"), {"E": "line 24 of /dev/gpiochip2"}),
        ("16x2", "i2c:?board=mjkdz", {"RS": "PCF8574 P6", "DB4": "PCF8574 P0"}),
        ("16x2", "i2c:?board=adafruit-rgb", {"RS": "MCP23017 GPB7", "DB7": "MCP23017 GPB1"}),
        ("16x2", "i2c:?board=mcp23008", {"R/W": "ground", "E": "MCP23008 GP2"}),
        ("16x2", "serial:?backpack=adafruit", {"DB5": "backpack pin 12"}),
        ("40x4", "tcp:?backpack=matrix-orbital", {"E2": "the backpack's E2", "NC": "leave open"}),
        ("40x4", "ble:?backpack=bridge", {"RS": "Arduino D12", "E2": "Arduino D14 (A0 on an Uno)"}),
        ("PH240320T075-ZEA", TFT, {"DB1": "GPIO4", "DB8": "GPIO11", "DB10": "GPIO12"}),
        ("PH240320T075-ZEA", TFT, {"RD": "3.3 V", "/CS": "ground", "RESET": "3.3 V"}),
        ("st7789-240x240", "spi:/dev/spidev0.1?dc=9", {"SDA": "SPI MOSI: GPIO10", "DC": "GPIO9"}),
        ("st7789-240x240", "spi:/dev/spidev0.1?dc=9", {"CS": "SPI CS: GPIO7, header pin 26"}),
        ("st7789-240x240", "spi:?dc=9&pwm=0,1", {"BLK": "PWM chip 0, channel 1"}),
    ],
)
def test_where_pins_go(wires, module, link, expected):
    found = wires(module, link)
    assert {name: found[name][: len(end)] for name, end in expected.items()} == expected


WARNINGS = {
    "weak high": "3.3 V host is below",
    "5 V read": "When read",
    "pull-ups": "pull-ups",
    "5 V Arduino": "5 V signals destroy",
    "negative": "-1 V",
    "trimmer": "10 kΩ trimmer",
    "current": "series resistor",
    "cannot": "cannot drive",
    "spare": "has no pin for",
    "narrow": "has 16 data pins, and the link has 8",
}


@pytest.mark.parametrize(
    ("module", "link", "expected"),
    [
        ("PC1601LRS-AWA-B-Q", GPIO, {"weak high", "trimmer", "current"}),
        ("PC1601LRS-AWA-B-Q", GPIO + "&rw=4", {"weak high", "5 V read", "trimmer", "current"}),
        ("NPC1602LRS-JWT-H", GPIO + "&backlight=4", {"weak high", "trimmer", "current", "spare"}),
        ("16x2", "i2c:?read=true", {"pull-ups"}),
        ("16x2", "serial:?backpack=bridge&rw=13", {"trimmer", "current"}),
        ("16x2", "serial:?backpack=adafruit", set()),
        ("PG12032LRS-DGB-H-Q", "", {"negative"}),
        (
            "PG12032LRS-DGB-H-Q",
            "gpio:?a0=1&wr=2&cs1=3&cs2=4&data=5,6,7,8,9,10,11,12",
            {"negative", "cannot"},
        ),
        ("PH240320T075-ZEA", TFT, {"current"}),
        (
            "PH240320T075-ZEA",
            "gpio:?rs=2&wr=3&data=4,5,6,7,8,9,10,11",
            {"current", "narrow", "cannot"},
        ),
        ("PH240320T075-ZEA", "serial:?backpack=bridge", {"current", "5 V Arduino"}),
        ("PH240320T075-ZEA", "spi:?dc=25", {"current", "cannot"}),
        ("st7789-240x240", "", set()),
    ],
)
def test_only_the_warnings_that_apply(cli, module, link, expected):
    text = " ".join(cli("pins", module, link)[1].split())
    assert {name for name, words in WARNINGS.items() if words in text} == expected


def test_the_address_straps_and_a_clash_with_the_hosts_other_buses(cli):
    assert "high, high, low, for address 0x3e" in cli("pins", "16x2", "i2c:?addr=0x3e")[1]
    assert "switch I2C off to free GPIO2, GPIO3" in cli("pins", "PH240320T075-ZEA", TFT)[1]
    assert "GPIO10 is this bus's MOSI" in cli("pins", "st7789-240x240", "spi:?dc=10")[1]


@pytest.mark.parametrize(
    ("board", "words"),
    [
        ("display-hat-mini", ["GPIO13", "pin=13,func=4", "Pi 1 to 4 that is PWM channel 1. Write"]),
        ("pitft-2.8", ["GPIO18", "Pi 5 that is PWM channel 2. Write pwm=0,2"]),
        ("tft-bonnet", ["GPIO26, which has no PWM"]),
    ],
)
def test_advice_on_pwm_follows_the_boards_own_line(cli, board, words):
    advice = " ".join(cli("pins", board, "spi:?pwm=0,0")[1].split())
    assert all(each in advice for each in words) and "GPIO19" not in advice
