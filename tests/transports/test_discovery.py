import grp
import shlex
import sys
from contextlib import nullcontext
from types import SimpleNamespace

import gpiod
import pytest
from serial.tools import list_ports
from serial.tools.list_ports_common import ListPortInfo

from lcmkit._cli import main
from lcmkit._links import parse_link
from lcmkit._modules import MODULES
from lcmkit_transports import FoundDevice, Scan, _discovery
from tests.support.ble_adapter import Adapter, in_range
from tests.support.recorder import nothing_left_behind

pytestmark = pytest.mark.anyio

ODD_NAME = "usb-Joe's_LCD?a=1&b%20$HOME-if00"


@pytest.fixture(autouse=True)
def dev(tmp_path, monkeypatch):
    """A made-up machine, with no system bus."""
    dev = tmp_path / "dev"
    (dev / "serial/by-id").mkdir(parents=True)
    for name in ("ttyUSB0", "ttyS0", "ttyS1", "gpiochip0", "i2c-10", "i2c-2", "spidev0.1"):
        (dev / name).touch()
    (dev / "serial/by-id" / ODD_NAME).symlink_to("../../ttyUSB0")
    (dev / "serial0").symlink_to("ttyS0")
    (dev / "gpiochip4").symlink_to("gpiochip0")
    for name, text in {"tty/ttyS1/type": "0\n", "i2c-dev/i2c-2/name": "bcm2835\n"}.items():
        (path := tmp_path / "sys/class" / name).parent.mkdir(parents=True)
        path.write_text(text)
    usb, phantom = (ListPortInfo(str(dev / name)) for name in ("ttyUSB0", "ttyS1"))
    usb.description = "FT232R"
    chip = SimpleNamespace(get_info=lambda: gpiod.ChipInfo("gpiochip0", "pinctrl-rp1", 54))
    monkeypatch.setattr(list_ports, "comports", lambda: [usb, phantom])
    monkeypatch.setattr(gpiod, "Chip", lambda path: nullcontext(chip))
    monkeypatch.setattr(_discovery, "_DEV", dev)
    monkeypatch.setattr(_discovery, "_SYS", tmp_path / "sys")
    monkeypatch.setenv("DBUS_SYSTEM_BUS_ADDRESS", f"unix:path={tmp_path}/no-bus")
    return dev


async def listen_until(count, **options):
    """A loaded machine may hear nothing in a short scan."""
    for seconds in (0.05, 0.5, 5):
        findings = await _discovery.find_ble_adapters(seconds, **options)
        if len(findings.devices) + len(findings.notes) >= count:
            break
    return findings


async def test_wired_devices(dev):
    with nothing_left_behind():
        assert (await _discovery.find_serial_ports()).devices == [
            FoundDevice(f"{dev}/serial/by-id/{ODD_NAME}", "FT232R"),
            FoundDevice(f"{dev}/serial0", "built-in UART"),
        ]
        chips = await _discovery.find_gpio_chips()
        assert chips == Scan([FoundDevice(f"{dev}/gpiochip0", "pinctrl-rp1, 54 lines")])
        buses = await _discovery.find_i2c_buses()
        assert buses.devices == [
            FoundDevice(f"{dev}/i2c-2", "bcm2835"),
            FoundDevice(f"{dev}/i2c-10", ""),
        ]
        spi = await _discovery.find_spi_devices()
        assert spi.devices == [FoundDevice(f"{dev}/spidev0.1", "bus 0, chip select 1")]


async def test_a_port_with_a_login_console_gets_a_note(dev, monkeypatch):
    monkeypatch.setattr(grp, "getgrgid", lambda _: SimpleNamespace(gr_name="tty"))
    (dev / "ttyS0").chmod(0o620)
    (dev / "ttyUSB0").chmod(0o660)
    [note] = (await _discovery.find_serial_ports()).notes
    assert note.startswith(f"The login console holds {dev}/serial0.")


@pytest.mark.parametrize(
    ("chips", "expected"),
    [
        (
            {0: ("fe20c000.pwm", 2)},
            [
                "pwm=0,0  fe20c000.pwm, GPIO18 on the header",
                "pwm=0,1  fe20c000.pwm, GPIO19 on the header",
            ],
        ),
        (
            {0: ("107d517a80.pwm", 2), 2: ("1f00098000.pwm", 4), 6: ("1f0009c000.pwm", 4)},
            [
                "pwm=0,0  107d517a80.pwm, channels: 2",
                "pwm=2,0  1f00098000.pwm, GPIO12 on the header",
                "pwm=2,1  1f00098000.pwm, GPIO13 on the header",
                "pwm=2,2  1f00098000.pwm, GPIO18 on the header",
                "pwm=2,3  1f00098000.pwm, GPIO19 on the header",
                "pwm=6,0  1f0009c000.pwm, channels: 4",
            ],
        ),
    ],
    ids=["Pi 4", "Pi 5 with kernel 6.6"],  # as listed in raspberrypi/linux issue 6818
)
def test_the_command_lists_pwm_chips(tmp_path, anyio_backend, capsys, chips, expected):
    for number, (device, channels) in chips.items():
        (chip := tmp_path / f"sys/class/pwm/pwmchip{number}").mkdir(parents=True)
        (chip / "device").symlink_to(f"../../../{device}")
        (chip / "npwm").write_text(f"{channels}\n")
    assert main(["--backend", anyio_backend, "scan", "--seconds", "0"]) == 0
    lines = map(str.strip, capsys.readouterr().out.splitlines())
    assert [line for line in lines if line.startswith("pwm=")] == expected


async def test_a_chip_that_is_off_limits_is_listed_with_a_note(dev, monkeypatch):
    def refuse(path):
        raise PermissionError(13, "Permission denied")

    monkeypatch.setattr(gpiod, "Chip", refuse)
    findings = await _discovery.find_gpio_chips()
    assert findings.devices == [FoundDevice(f"{dev}/gpiochip0", "")]
    assert "No permission" in findings.notes[0]


async def test_missing_extras_are_notes(monkeypatch):
    monkeypatch.setitem(sys.modules, "gpiod", None)
    monkeypatch.setitem(sys.modules, "bleak", None)
    assert "lcmkit[gpio]" in (await _discovery.find_gpio_chips()).notes[0]
    assert "lcmkit[ble]" in (await _discovery.find_ble_adapters(0)).notes[0]


@pytest.mark.ble
async def test_absent_bluetooth_is_a_note():
    with nothing_left_behind():
        findings = await _discovery.find_ble_adapters(0)
    assert findings.devices == []
    assert "Bluetooth service is not running" in findings.notes[0]


@pytest.mark.ble
async def test_ble_adapters_are_listed_with_their_profile():
    nordic, hm10, other = Adapter(name="Desk"), Adapter("hm-10", name=None), Adapter("other")
    uarts = [FoundDevice(nordic.address, "Desk, Nordic UART"), FoundDevice(hm10.address, "HM-10")]
    with nothing_left_behind(), in_range(nordic, hm10, other):
        findings = await listen_until(3)
        assert findings.devices == uarts
        assert "--all" in findings.notes[0]
        assert await listen_until(3, everything=True) == Scan(
            [*uarts, FoundDevice(other.address, "LCD")]
        )
    assert not any(adapter.central or adapter.packets for adapter in (nordic, hm10, other))


@pytest.mark.ble
def test_the_command_prints_links_that_a_shell_and_the_parser_take(dev, anyio_backend, capsys):
    adapter = Adapter(name="\x1b[2J[bold]\n  'ble:fake'")
    with in_range(adapter):
        for seconds in ("0.05", "0.5", "5"):
            assert main(["--backend", anyio_backend, "scan", "--seconds", seconds]) == 0
            if adapter.address in (output := capsys.readouterr().out):
                break
    assert "\\x1b[2J[bold]" in output
    quoted = [line.split()[0] for line in output.splitlines() if line.startswith("  '")]
    links = [link for text in quoted for link in shlex.split(text)]
    modules = {"spi": MODULES["st7789-240x320"]}
    devices = [parse_link(link, modules.get(link[:3], MODULES["16x2"])).device for link in links]
    nodes = [f"serial/by-id/{ODD_NAME}", "serial0", "gpiochip0", "i2c-2", "i2c-10", "spidev0.1"]
    assert devices == [*(f"{dev}/{node}" for node in nodes), adapter.address]


@pytest.mark.parametrize("seconds", ["-1", "nan", "1e9"])
def test_the_command_refuses_a_bad_time(seconds, capsys):
    assert main(["scan", "--seconds", seconds]) == 2
    output, errors = capsys.readouterr()
    assert not output
    assert "--seconds takes 0 to 600" in errors


def test_a_pico_gets_its_own_link(dev, capsys):
    pico = list_ports.comports()[0]
    pico.vid, pico.pid = 0x2E8A, 0x0005  # as in MicroPython's ports/rp2/mpconfigport.h
    assert main(["scan", "--seconds", "0"]) == 0
    [line] = (line for line in capsys.readouterr().out.splitlines() if "by-id" in line)
    assert "?backpack=micropython" in line
