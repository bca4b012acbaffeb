import errno
import os
import sys

import pytest

from lcmkit import DeviceError, InputError, open_display
from lcmkit.emulator import Emulator
from tests.support.kernel import refuse

pytestmark = [pytest.mark.anyio, pytest.mark.gpio]

PINS = "rs=25&e=24&data=23,17,18,22"


async def fails(link, kind, message):
    with pytest.raises(kind, match=message):
        async with open_display("16x2", link):
            pytest.fail("it opened")


async def test_a_missing_chip(tmp_path):
    await fails(f"gpio:{tmp_path}/gpiochip7?{PINS}", DeviceError, "does not exist. `lcmkit scan`")


async def test_a_file_that_is_no_chip(tmp_path):
    await fails(f"gpio:/dev/null?{PINS}", DeviceError, "Cannot open /dev/null")
    (tmp_path / "file").touch()
    await fails(f"gpio:{tmp_path}/file?{PINS}", DeviceError, "Cannot open .*`lcmkit scan`")


async def test_a_permission_fault_names_the_group(kernel, monkeypatch):
    link = kernel.attach(Emulator("16x2", f"gpio:?{PINS}"))
    os.remove(kernel.device(link).path)

    def denied(path):
        raise refuse(errno.EACCES)

    monkeypatch.setattr("gpiod._ext.Chip", denied)
    await fails(link, DeviceError, "usermod -aG gpio")


async def test_lines_that_are_taken_or_absent(kernel):
    link = kernel.attach(Emulator("16x2", f"gpio:?{PINS}"))
    await fails(link.replace("rs=25", "rs=99"), DeviceError, "lines 0 to 53, and no line 99")
    kernel.device(link).users[17] = "relay"
    await fails(link, DeviceError, "Line 17 .* is in use by 'relay'")


async def test_a_missing_extra_gives_the_pip_line(monkeypatch):
    monkeypatch.setitem(sys.modules, "gpiod", None)
    await fails(f"gpio:?{PINS}", InputError, r"pip install 'lcmkit\[gpio\]'")


async def test_the_pi_header_is_found_by_its_label(kernel, monkeypatch):
    other, glass = Emulator("16x2", f"gpio:?{PINS}"), Emulator("16x2", f"gpio:?{PINS}")
    _, header = (kernel.device(kernel.attach(emulator)) for emulator in (other, glass))
    monkeypatch.setattr("glob.glob", lambda pattern: list(kernel.devices))
    await fails(f"gpio:?{PINS}", DeviceError, "no Raspberry Pi header")
    header.label = "pinctrl-rp1"
    async with open_display("16x2", f"gpio:?{PINS}") as lcd:
        await lcd.show("Pi 5")
    assert (other.text, glass.text) == ("\n", "Pi 5\n")


@pytest.mark.parametrize("edge", range(1, 8))
@pytest.mark.slow
async def test_a_failure_between_any_two_edges_heals(kernel, edge):
    glass = Emulator("16x2", f"gpio:?{PINS}")
    link = kernel.attach(glass)
    async with open_display("16x2", link) as lcd:
        kernel.device(link).fail_after = kernel.device(link).calls + 5 + edge
        await lcd.show("Hello")
    assert glass.text == "Hello\n"
