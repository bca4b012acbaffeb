"""The installed `lcmkit` command."""

import pytest

from tests.rigs.kernel.bench import RIG
from tests.rigs.kernel.guest import user
from tests.rigs.kernel.replay import replay

pytestmark = RIG


def test_show(bench):
    done = bench.call(user.run_command, "show", "16x2", "i2c:", "Hello", "from a shell")
    assert (done.returncode, done.stderr) == (0, "")
    assert replay(bench.events(), "16x2", "i2c:").text == "Hello\nfrom a shell"


def test_scan_lists_every_device_and_writes_to_none(radio, bench):
    done = bench.call(user.run_command, "--backend", "trio", "scan", "--seconds", "6")
    assert (done.returncode, done.stderr) == (0, "")
    lines = done.stdout.splitlines()
    for device, description in {
        "gpio:/dev/gpiochip0": "expander, 8 lines",
        "gpio:/dev/gpiochip1": "pinctrl-bcm2711, 58 lines",
        "i2c:/dev/i2c-0": "SMBus stub driver",
        "i2c:/dev/i2c-1": "plain adapter",
        "spi:/dev/spidev0.0": "bus 0, chip select 0",
        "ble:F0:F1:F2:F3:F4:F5": "Shelf, Nordic UART",
    }.items():
        assert any(f"{device}?" in line and description in line for line in lines), done.stdout
    assert [event.kind for event in bench.events()] == ["base"]


@pytest.mark.parametrize(
    ("module", "link", "path", "group"),
    [
        ("16x2", "i2c:1", "/dev/i2c-1", "i2c"),
        ("16x2", "gpio:?rs=1&e=2&data=3,4,5,6", "/dev/gpiochip1", "dialout"),
        ("st7789-240x240", "spi:?dc=25", "/dev/spidev0.0", "spi"),
        ("fb-640x480", "fb:", "/dev/fb0", "video"),
    ],
    ids=["i2c", "gpio", "spi", "fb"],
)
def test_a_user_is_told_which_group_to_join(bench, module, link, path, group):
    done = bench.call(user.run_command, "show", module, link, "Hello", root=False)
    assert done.returncode == 1
    assert f"No permission to use {path}. Join the group {group} " in " ".join(done.stderr.split())
    assert "Traceback" not in done.stderr
