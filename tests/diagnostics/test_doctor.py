"""The doctor's checks of devices, addresses and boards."""

import os
import shlex
import socket

import pytest

from lcmkit import Link, open_display
from lcmkit._links.expander_boards import BOARDS
from lcmkit.emulator import Emulator, Fault
from tests.support.doctor import consult
from tests.support.virtual_time import run_in_virtual_time

READABLE = ["pcf8574", "lcm1602", "mjkdz", "lcdxio", "wide-hk", "adafruit-rgb", "mcp23017"]
WRITE_ONLY = ["mcp23008", "jeelabs", "elecfreaks", "mlt"]


def advised(findings):
    [line] = [line for line in findings.text.splitlines() if line.startswith("The link that fits")]
    return shlex.split(line)[-1]


def test_the_lists_hold_every_board():
    assert sorted(READABLE + WRITE_ONLY) == sorted(BOARDS)


@pytest.mark.parametrize("real", READABLE)
@pytest.mark.parametrize("typed", ["pcf8574", "lcm1602", "mlt"])
@pytest.mark.slow
def test_the_probe_prints_a_link_that_works(real, typed):
    emulator = Emulator("16x2", f"i2c:?board={real}")
    findings = consult(emulator, f"i2c:?addr=0x24&board={typed}", probe=True)
    assert advised(findings) == f"i2c:?addr=0x24&board={real}"
    assert "data lines work" in findings.text
    # A light that reads high may be active-low or have a FET, so that is only a note.
    assert bool(findings.faults) == (real != typed and (real, typed) != ("lcm1602", "pcf8574"))

    async def show():
        link = Link(advised(findings), connect=emulator.link.connect)
        async with open_display("16x2", link) as lcd:
            await lcd.show("Found")

    run_in_virtual_time(show, backend="asyncio")
    assert (emulator.text, emulator.backlight) == ("Found\n", 1)
    assert not consult(emulator, "i2c:?addr=0x24&board=" + real, probe=True).faults


@pytest.mark.parametrize("real", WRITE_ONLY)
def test_boards_that_cannot_be_read_are_listed_and_not_guessed(real):
    emulator = Emulator("16x2", f"i2c:?board={real}")
    findings = consult(emulator, "i2c:?addr=0x20", probe=True)
    assert findings.faults == ["The expander is of type MCP23008, and the link says PCF8574."]
    assert "fits" not in findings.text
    assert all(f"addr=0x20&board={board}" in findings.text for board in WRITE_ONLY)
    assert not consult(emulator, probe=True).faults


def test_the_probe_finds_an_mcp23017_that_was_left_in_the_other_bank():
    emulator = Emulator("PG12032LRS-DGB-H-Q", "i2c:")
    emulator._hardware.write(b"\x0a\x80")
    findings = consult(emulator, probe=True)
    assert not findings.faults
    assert "all 8 data lines work" in findings.text


def test_the_probe_leaves_an_8080_bus_as_the_link_gives_it():
    emulator = Emulator("st7789-240x240", "i2c:?rs=7&wr=9&rd=10&data=0,1,2,3,4,5,6,8&read=true")
    findings = consult(emulator, probe=True)
    assert not findings.faults
    assert "all 8 data lines work" in findings.text


def test_the_probe_tells_the_lights_polarity_where_no_board_has_it():
    emulator = Emulator("16x2", "i2c:?board=mjkdz&backlight_active=high")
    findings = consult(emulator, "i2c:?clock=100000", probe=True)
    assert advised(findings) == "i2c:?addr=0x27&board=mjkdz&clock=100000&backlight_active=high"


@pytest.mark.parametrize("level", [False, True])
@pytest.mark.parametrize("bit", range(4, 8))
def test_the_probe_sees_past_a_stuck_line_and_names_it(bit, level):
    emulator = Emulator("16x2", "i2c:?board=mjkdz")
    emulator.stick_line(bit, level)
    findings = consult(emulator, "i2c:", probe=True)
    assert "board=mjkdz" in advised(findings)
    assert findings.faults[-1].startswith(f"DB{bit} (pin {7 + bit}) is stuck")


@pytest.mark.parametrize("answer", [0x00, 0x68, 0xFF])
def test_the_probe_leaves_another_kind_of_chip_alone(answer):
    class Sensor:
        async def transfer(self, messages):
            return bytes(answer for _, body in messages if isinstance(body, int))

        async def aclose(self):
            pass

    async def connect():
        return Sensor()

    emulator = Emulator("16x2", "i2c:")
    emulator.link = Link("i2c:", connect=connect)
    [fault] = consult(emulator, probe=True).faults
    assert "no PCF8574, MCP23008 or MCP23017" in fault


@pytest.mark.i2c
def test_without_probe_nothing_is_written_to_an_expander(cli, kernel):
    link = kernel.attach(Emulator("16x2", "i2c:?addr=0x27"))
    status, output, _ = cli("doctor", "16x2", link)
    assert status == 0
    assert "answers at 0x27" in output
    assert "not tested" in output
    assert not any(kernel.device(link).transactions)


@pytest.mark.i2c
def test_a_wrong_address_gets_the_right_one_and_no_write(cli, kernel):
    link = kernel.attach(Emulator("16x2", "i2c:?addr=0x3e"))
    status, output, errors = cli("doctor", "16x2", link.replace("0x3e", "0x27"), "--probe")
    assert status == 1
    assert (output + errors).count("Nothing answers at 0x27") == 1
    assert "Try addr=0x3e." in output
    assert not any(kernel.device(link).transactions)


@pytest.mark.i2c
def test_an_empty_bus_is_said_to_be_empty(cli, kernel):
    link = kernel.attach(Emulator("16x2", "i2c:?addr=0x50"))
    assert "SDA and SCL swapped" in cli("doctor", "16x2", link.replace("0x50", "0x27"))[1]


@pytest.mark.i2c
def test_the_probe_works_through_smbus2(cli, kernel):
    link = kernel.attach(Emulator("16x2", "i2c:?addr=0x20&board=wide-hk"))
    status, output, _ = cli("doctor", "16x2", link.removesuffix("&board=wide-hk"), "--probe")
    assert status == 1
    assert link in output
    assert "all 4 data lines work" in output


@pytest.mark.gpio
def test_a_write_only_gpio_link_is_never_strobed_and_a_taken_line_is_named(cli, kernel):
    emulator = Emulator("16x2", "gpio:?rs=25&e=24&data=23,17,18,22")
    link = kernel.attach(emulator)
    assert cli("doctor", "16x2", link)[0] == 0
    assert not emulator.log
    kernel.device(link).users[17] = "w1-gpio"
    status, output, _ = cli("doctor", "16x2", link)
    assert status == 1
    assert "Line 17" in output
    assert "w1-gpio" in output


DEVICE_FILES = [
    pytest.param("16x2", "gpio:{}?rs=1&e=2&data=3,4,5,6", marks=pytest.mark.gpio),
    pytest.param("16x2", "i2c:{}", marks=pytest.mark.i2c),
    pytest.param("st7789-240x240", "spi:{}?dc=1", marks=pytest.mark.spi),
    pytest.param("16x2", "serial:{}?backpack=adafruit", marks=pytest.mark.serial),
]


@pytest.mark.parametrize(("module", "link"), DEVICE_FILES)
def test_a_missing_device(cli, tmp_path, module, link):
    status, output, errors = cli("doctor", module, link.format(tmp_path / "gone"))
    assert status == 1
    unwrapped = " ".join(output.split())
    assert unwrapped.startswith(f"FAULT {tmp_path / 'gone'} does not exist.")
    assert "lcmkit scan" in unwrapped
    assert errors == "lcmkit: The doctor found 1 fault.\n"


@pytest.mark.parametrize(("module", "link"), DEVICE_FILES)
def test_a_device_without_permission(cli, kernel, tmp_path, monkeypatch, module, link):
    def refuse(path, *arguments, real=os.open, **options):
        if str(path).endswith("locked"):  # a mode would not stop root
            raise PermissionError(13, "Permission denied")
        return real(path, *arguments, **options)

    monkeypatch.setattr(os, "open", refuse)
    status, output, _ = cli("doctor", module, link.format(tmp_path / "locked"))
    assert status == 1
    assert "usermod -aG" in output


@pytest.mark.tcp
def test_a_server_that_refuses(cli):
    with socket.socket() as bound:
        bound.bind(("127.0.0.1", 0))
        link = f"tcp:127.0.0.1:{bound.getsockname()[1]}?backpack=adafruit"
        status, output, _ = cli("doctor", "16x2", link)
    assert status == 1
    assert output.startswith("FAULT")


@pytest.mark.parametrize(
    ("module", "link", "said"),
    [
        ("16x2", "sim:", "PWM channel opens"),
        ("st7789-240x240", "sim:", "This bus only writes"),
        ("20x4", "sim:tcp:?backpack=newhaven&boot=0", "baud rate are not checked"),
        ("20x4", "sim:ble:?backpack=bridge", "The bridge answers"),
    ],
)
def test_a_link_that_cannot_read_says_what_is_left_untested(cli, module, link, said):
    status, output, errors = cli("doctor", module, link)
    assert (status, errors) == (0, "")
    assert said in output
    assert "RAM" not in output


def test_a_backpack_where_the_link_says_bridge():
    emulator = Emulator("16x2", "serial:?backpack=newhaven")
    [fault] = consult(emulator, "serial:?backpack=bridge").faults
    assert "The bridge does not answer" in fault


def test_a_link_that_fails_during_the_test_is_a_fault():
    emulator = Emulator("16x2", "gpio:?rs=1&e=2&rw=7&data=3,4,5,6")
    emulator.inject(Fault.BUS_ERROR)
    [fault] = consult(emulator).faults
    assert "bus error" in fault


def test_a_mistyped_link_is_no_device_fault(cli):
    status, output, _ = cli("doctor", "16x2", "i2c:?adr=0x27")
    assert (status, output) == (2, "")
