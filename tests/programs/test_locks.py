"""Two processes and one device."""

import os
import signal
from contextlib import contextmanager
from unittest import mock

import anyio
import pytest

from lcmkit import DeviceError, open_display
from lcmkit.emulator import Emulator
from lcmkit_transports._locks import DeviceLock
from tests.programs.conftest import process

pytestmark = pytest.mark.anyio

# The other program opens the device as lcmkit does, on a kernel that accepts every request.
HOLDER = """
import os, sys, anyio, lcmkit_transports as transports
from unittest import mock

async def main(kind, path):
    *_, chip = (mock.patch(n).start() for n in ("fcntl.ioctl", "smbus2.smbus2.ioctl", "gpiod.Chip"))
    chip().__enter__().get_info().num_lines = 54
    chip().__enter__().get_line_info().used = False
    if kind == "i2c":
        held = await transports.open_i2c(path, 0x27)
    else:
        held = await transports.open_spi(path, 0, 1_000_000, "chip", [25], 0)
    if not os.fork():
        sys.stdin.read()  # a child that outlives its parent
        os._exit(0)
    print("held", flush=True)
    await anyio.sleep_forever()

anyio.run(main, *sys.argv[1:])
"""
PROBE = """
import sys
from lcmkit_transports._locks import DeviceLock
DeviceLock(sys.argv[1], 0x27, "it")
"""
CASES = [
    pytest.param("16x2", "i2c:", marks=pytest.mark.i2c, id="i2c"),
    pytest.param("st7789-135x240", "spi:?dc=25", marks=pytest.mark.spi, id="spi"),
]


@contextmanager
def held(kernel, link):
    with process("-c", HOLDER, link[:3], kernel.device(link).path) as other:
        assert other.stdout.readline() == "held\n", other.stderr.read()
        yield other


@pytest.mark.parametrize(("module", "wiring"), CASES)
async def test_the_second_is_refused_or_gets_its_turn_when_the_first_is_killed(
    kernel, module, wiring
):
    link = kernel.attach(glass := Emulator(module, wiring))

    async def kill_soon():
        await anyio.sleep(0.2)
        os.kill(other.pid, signal.SIGKILL)

    with held(kernel, link) as other:
        brief = mock.patch("lcmkit_transports._locks.TURN_SECONDS", 0.1)
        with brief, pytest.raises(DeviceError, match="Another program is using"):
            async with open_display(module, link):
                pytest.fail("it opened")
        assert glass.log == []
        async with anyio.create_task_group() as tasks:
            tasks.start_soon(kill_soon)
            async with open_display(module, link):
                assert other.wait(5) == -signal.SIGKILL
    assert glass.is_on


@pytest.mark.i2c
async def test_other_addresses_stay_free_and_one_process_may_share_an_expander(kernel):
    link = kernel.attach(glass := Emulator("16x2", "i2c:?addr=0x26"))
    with held(kernel, link):
        other = f"{link}&rs=0&e=1&data=4,5,6,7"  # its enable is where this module has R/W
        async with open_display("16x2", other), open_display("16x2", link) as lcd:
            await lcd.show("free")
    assert glass.text == "free\n"


def test_a_shared_lock_is_held_until_its_last_user_lets_go(tmp_path):
    def is_free():
        with process("-c", PROBE, bus) as other:
            return "Another program" not in other.communicate()[1]

    (bus := tmp_path / "bus").touch()
    first, second = (DeviceLock(str(bus), 0x27, "it") for _ in range(2))
    first.release()
    assert not is_free()
    second.release()
    assert is_free()
