"""Scripts on open displays, in virtual time."""

from contextlib import asynccontextmanager
from pathlib import Path

import anyio
import pytest

from lcmkit._cli.play import _perform
from lcmkit._files.script import read_script
from lcmkit._files.timeline import Scene, Track
from lcmkit._live.opening import launch_all
from lcmkit._live.playing import play_script
from lcmkit.widgets import Text
from tests.support.virtual_time import virtual_backend  # noqa: F401

pytestmark = pytest.mark.anyio


def counting(name, link="sim:", seconds=1, repeat=1):
    scenes = ", ".join(f'{{ seconds = {seconds}, show = "{str(n) * 16}" }}' for n in range(10))
    return (
        f'[displays.{name}]\nmodule = "16x2"\nlink = "{link}"\n'
        f'[[tracks]]\ndisplay = "{name}"\nrepeat = {repeat}\nscenes = [{scenes}]\n'
    )


@asynccontextmanager
async def playing(script):
    """Yields a way to wait until so many seconds after the opening, and waits for the end."""
    start = anyio.current_time()
    async with launch_all(lambda: script) as displays, anyio.create_task_group() as tasks:
        tasks.start_soon(play_script, displays._running)
        yield lambda seconds: anyio.sleep_until(start + seconds)


async def test_tracks_regions_and_backlight():
    script = read_script(Path(__file__).with_name("v1") / "script.toml", sim=True, seconds=4)
    lcd, levels = script.configs["lcd"].emulator, []
    async with playing(script) as at:
        for moment in (0.9, 1.4, 2.4, 3.9):
            await at(moment)
            levels.append(round(lcd.backlight, 1))
    assert levels == [0.5, 0, 0.5, 0]
    assert lcd.backlight_color == (255, 128, 0)
    assert [row.rstrip() for row in lcd.rows[1:]] == ["{other}", "", "Привет"]
    assert lcd.violations == []


async def test_a_link_too_slow_for_its_scenes_skips_and_does_not_drift(save):
    slow = counting("slow", "sim:serial:?backpack=matrix-orbital&baud=300&boot=0", 0.3, 5)
    script = read_script(save(slow + counting("quick", seconds=0.3, repeat=5)))
    start = anyio.current_time()
    async with playing(script) as at:
        await at(14.3)
        assert script.configs["quick"].emulator.shows("7" * 16)
    assert 15 < anyio.current_time() - start < 17  # all 50 scenes would take 30 s
    assert script.configs["slow"].emulator.shows("9" * 16)


async def test_a_dead_display_stops_no_other_and_rejoins_at_the_scene_that_is_due(save):
    script = read_script(save(counting("dead", seconds=4) + counting("live", seconds=4)))
    dead, live = (config.emulator for config in script.configs.values())
    dead.unplug()
    async with playing(script) as at:
        await at(20.5)
        assert live.shows("5" * 16)
        dead.plug()
        await at(23.5)
        assert dead.shows("5" * 16)


@pytest.mark.parametrize(("seconds", "last"), [(3, "2"), (3.1, "3"), (1e-9, "0"), (99, "9")])
async def test_seconds_cut_a_script_short(save, seconds, last):
    script = read_script(save(counting("a")), seconds=seconds)
    start = anyio.current_time()
    async with playing(script):
        pass
    assert anyio.current_time() - start == pytest.approx(min(seconds, 10), abs=0.2)
    assert script.configs["a"].emulator.shows(last * 16)


def test_a_repeat_starts_from_what_the_last_pass_left():
    scenes = Scene(0.1), Scene(0.2, Text("a"), backlight=0.5)
    track = Track("a", None, scenes, repeat=10**6)
    assert track.at(0) == ((None, None), 0.1)
    assert track.at(0.3 * 900_000) == ((Text("a"), (0.5, None)), pytest.approx(270_000.1, abs=1e-6))


async def test_play_tells_of_a_fault_and_of_its_end_and_then_succeeds(save, capsys):
    script = read_script(save(counting("a")))
    async with anyio.create_task_group() as tasks:
        tasks.start_soon(_perform, script)
        await anyio.sleep(2.5)
        script.configs["a"].emulator.unplug()
        await anyio.sleep(3)
        script.configs["a"].emulator.plug()
    out, err = capsys.readouterr()
    lost, back = err.splitlines()
    assert lost.startswith("lcmkit: a is out of reach.")
    assert back == "lcmkit: a is back."
    assert "9" * 16 in out
