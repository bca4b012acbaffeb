import subprocess
import sys

import anyio
import pytest

import lcmkit
from lcmkit import LinkState
from lcmkit._files.script import Script, read_script
from lcmkit._live.opening import launch_all
from tests.support.recorder import nothing_left_behind
from tests.support.virtual_time import virtual_backend  # noqa: F401

pytestmark = pytest.mark.anyio

FILE = """
[displays.slow]
module = "16x2"
link = "sim:serial:?backpack=matrix-orbital&boot=30"
[displays.dead]
module = "16x2"
link = "i2c:/no/such/bus"
timeout = 3
[displays.quick]
module = "20x4"
"""


async def test_a_slow_or_dead_display_holds_up_no_other(save, caplog):
    start = anyio.current_time()
    with nothing_left_behind():
        async with lcmkit.open_displays(save(FILE)) as displays:
            slow, dead, quick = displays.values()
            await quick.show("Hello")
            assert quick.emulator.shows("Hello")
            assert (slow.state, dead.state) == (LinkState.CONNECTING, LinkState.DOWN)
            assert "dead: link down" in caplog.text
            with pytest.raises(lcmkit.DeviceError, match="dead has been out of reach for 3 s"):
                await dead.show("Anyone?")
    assert anyio.current_time() - start < 4
    assert {display.state for display in displays.values()} == {LinkState.CLOSED}


async def test_a_display_that_was_missing_joins_later(save):
    configs = read_script(save(FILE), sim=True).configs
    configs["dead"].emulator.unplug()
    async with launch_all(lambda: Script(configs)) as displays:
        await displays["dead"].wait_for(LinkState.DOWN)
        configs["dead"].emulator.plug()
        await displays["dead"].show("Back")
    assert configs["dead"].emulator.shows("Back")


async def test_an_error_comes_out_as_itself_once_the_frames_are_finished_side_by_side(save):
    slow = 'module = "20x4"\nlink = "sim:serial:?backpack=matrix-orbital&baud=300&boot=0"\n'
    text = "\n".join(["x" * 20] * 4)  # 3 s at this speed
    with pytest.raises(ZeroDivisionError):
        async with lcmkit.open_displays(save(f"[displays.a]\n{slow}[displays.b]\n{slow}")) as both:
            for display in both.values():
                await display.wait_for(LinkState.UP)
            for display in both.values():
                with anyio.move_on_after(0.01):
                    await display.show(text)
            start = anyio.current_time()
            raise ZeroDivisionError
    assert anyio.current_time() - start < 5
    assert [display.emulator.text for display in both.values()] == [text, text]


async def test_the_mapping(save):
    async with lcmkit.open_displays(str(save(FILE)), sim=True) as displays:
        assert (list(displays), len(displays)) == (["slow", "dead", "quick"], 3)
        assert displays["dead"].emulator.link.text == "i2c:/no/such/bus"
        assert "quack" not in displays
        with pytest.raises(
            lcmkit.InputError, match=r"^Unknown display 'quack'. Did you mean quick"
        ):
            displays["quack"]
        with pytest.raises(TypeError):
            displays["new"] = displays["quick"]


async def test_a_mistake_at_the_end_touches_no_device(save, caplog):
    with pytest.raises(lcmkit.InputError, match="line 13"):
        async with lcmkit.open_displays(save(FILE + "\nrotate = 90")):
            pass
    assert not caplog.text


def test_the_reader_loads_only_when_needed_and_stays_light(save):
    code = """
import sys, anyio, lcmkit
assert "lcmkit._files.script" not in sys.modules
async def main():
    async with lcmkit.open_displays(sys.argv[1]) as displays:
        await displays["quick"].show("a")
anyio.run(main)
print(*{"numpy", "PIL", "bleak", "rich"} & set(sys.modules), end="")
"""
    assert subprocess.check_output([sys.executable, "-c", code, save(FILE)]) == b""
