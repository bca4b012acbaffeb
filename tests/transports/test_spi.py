import errno
import itertools
from unittest import mock

import pytest
from PIL import Image

from lcmkit import DeviceError, open_display
from lcmkit.emulator import Emulator
from tests.support.kernel import SPI_BUFSIZ, refuse
from tests.support.recorder import nothing_left_behind

pytestmark = [pytest.mark.anyio, pytest.mark.spi]

SETTINGS = "period", "duty_cycle", "enable"
MODULE = "st7789-135x240"


async def test_mode_and_clock_reach_the_kernel(kernel):
    link = kernel.attach(Emulator(MODULE, "spi:?dc=9&mode=3&clock=40000000"))
    async with open_display(MODULE, link):
        assert kernel.device(link).settings == {"mode": 3, "clock": 40_000_000, "bits": 8}


async def test_a_missing_part_leaves_nothing_open(kernel, tmp_path):
    link = kernel.attach(Emulator(MODULE, "spi:?dc=9"))
    for broken, message in [
        (f"spi:{tmp_path}/spidev9.9?dc=9", "does not exist. Enable SPI"),
        (link.replace("dc=9", "dc=99"), "no line 99"),
        (link + "&pwm=250,0", "pwmchip250 does not exist. Enable PWM"),
    ]:
        with nothing_left_behind(), pytest.raises(DeviceError, match=message):
            async with open_display(MODULE, broken):
                pytest.fail("it opened")


@pytest.mark.parametrize(
    ("polarity", "active", "full", "quarter"),
    [
        ("normal", "high", 1_000_000, 250_000),
        ("normal", "low", 0, 750_000),
        ("inversed", "high", 0, 750_000),
    ],
)
async def test_pwm_dims(kernel, tmp_path, monkeypatch, polarity, active, full, quarter):
    sysfs = tmp_path / "sys/class/pwm/pwmchip0"
    (sysfs / "pwm1").mkdir(parents=True)
    for name in "pwm1/period", "pwm1/duty_cycle", "pwm1/enable", "unexport":
        (sysfs / name).write_text("0")
    (sysfs / "pwm1/polarity").write_text(polarity)
    monkeypatch.setattr("periphery.pwm.os.path.isdir", lambda path: True)
    monkeypatch.setattr(
        "periphery.pwm.open", lambda path, mode: (tmp_path / path[1:]).open(mode), raising=False
    )
    link = kernel.attach(Emulator(MODULE, "spi:?dc=9"))
    async with open_display(MODULE, f"{link}&pwm=0,1&backlight_active={active}") as lcd:
        assert int((sysfs / "pwm1/duty_cycle").read_text()) == full
        await lcd.set_backlight(0.25)
    found = {name: int((sysfs / "pwm1" / name).read_text()) for name in SETTINGS}
    assert found == {"period": 1_000_000, "duty_cycle": quarter, "enable": 1}


async def test_a_fault_part_way_through_a_long_write_is_seen(kernel, caplog):
    link = kernel.attach(glass := Emulator(MODULE, "spi:?dc=9"))
    device, full_parts = kernel.device(link), itertools.count()
    answer = device.ioctl

    def ioctl(request, argument, *more):
        if getattr(argument, "len", 0) == SPI_BUFSIZ and next(full_parts) in (3, 4):
            raise refuse(errno.EIO)
        answer(request, argument, *more)

    async with open_display(MODULE, link) as lcd:
        with mock.patch.object(device, "ioctl", ioctl):
            await lcd.show(Image.new("RGB", lcd.size, "white"))
    assert "stopped working" in caplog.text
    assert glass.pixels().getcolors() == [(135 * 240, (255, 255, 255))]
