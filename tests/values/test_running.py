"""A file at work: in a program, under `play` and `serve`, and as `lcmkit monitor`."""

import os
import re
import subprocess
import sys
import time
from pathlib import Path

import anyio
import numpy as np
import pytest

import lcmkit
import lcmkit.blocking
from lcmkit._cli.monitor import file_for
from lcmkit._files import schedules
from lcmkit._files.script import read_script
from lcmkit._files.templates import Moment
from lcmkit._live import running
from lcmkit._live.playing import play_script
from lcmkit._values.store import Values
from lcmkit.widgets import Bar, Column, Text
from tests.support.serving import ask, command, eventually, text_on
from tests.values.conftest import until
from tests.widgets.glass import Color, Mono, ink

pytestmark = pytest.mark.anyio


def top(lcd):
    return lambda: lcd.emulator.rows[0].rstrip()


def lcmkit_says(*words, **options):
    words = [sys.executable, "-m", "lcmkit", *map(str, words)]
    return subprocess.run(words, capture_output=True, text=True, timeout=60, **options)


async def test_a_display_rests_on_its_show(save):
    async with lcmkit.open_displays(save("note = {}", '"Note {note}"')) as displays:
        lcd = displays["lcd"]
        await until(top(lcd), "Note --")
        displays.set_value("note", 5)
        await until(top(lcd), "Note 5")
        await lcd.show("Mine")
        displays.set_value("note", "six")
        await anyio.sleep(0.1)
        assert (top(lcd)(), displays.get_value("note")) == ("Mine", "six")
        await lcd.clear()
        assert top(lcd)() == "Note six"


def test_a_blocking_program_sets_values_and_serves_them(save):
    with lcmkit.blocking.open_displays(
        save('a = {}\nb = { system = "uptime" }', '"{a}"')
    ) as displays:
        displays.set_value("a", 1.5)
        eventually(top(displays["lcd"]), "1.5")
        with lcmkit.blocking.serve_http(displays, "0") as server:
            assert ask("GET", f"{server.url}/values").json()["a"]["value"] == 1.5
        for name, value, message in [
            ("b", 1, "source of its own"),
            ("aa", 1, "Did you mean a"),
            ("a", [1], "text or"),
        ]:
            with pytest.raises(lcmkit.InputError, match=message):
                displays.set_value(name, value)


@pytest.mark.slow
async def test_a_file_that_goes_or_hangs_harms_no_other_and_heals(save, caplog):
    os.mkfifo("hung")
    values = 'a = { file = "a", every = 0.05 }\nb = { file = "hung", every = 0.05, stale = 0.3 }'
    async with lcmkit.open_displays(save(values, '"{a} {b}"')) as displays:
        lcd = displays["lcd"]
        await anyio.to_thread.run_sync(Path("hung").write_text, "7")
        await until(
            lambda: displays.get_value("b") is None and displays._values.age("b") is not None, True
        )
        await anyio.Path("a").write_text("1")
        await until(top(lcd), "1 --")
        await anyio.Path("a").unlink()
        await until(top(lcd), "-- --")
        await anyio.Path("hung").rename("pipe")
        await anyio.Path("hung").write_text("8")
        os.utime("hung", (0, time.time() + 60))  # as if it were written again and again
        await until(top(lcd), "-- 8")
    assert sum("The value a is missing. Cannot read" in line for line in caplog.messages) == 2
    os.close(os.open("pipe", os.O_RDWR))  # which lets the reader's thread end


async def test_an_unchanged_value_costs_no_frame(save):
    await anyio.Path("a").write_text("1")
    async with lcmkit.open_displays(save('a = { file = "a", every = 0.05 }', '"{a}"')) as displays:
        await until(top(displays["lcd"]), "1")
        frames = displays["lcd"]._keeper._requested
        await anyio.sleep(0.4)
        assert displays["lcd"]._keeper._requested == frames and displays._values.age("a") < 0.4


async def test_a_resting_screen_that_is_covered_does_not_move(save):
    async with lcmkit.open_displays(save("", f'{{ marquee = "{"ab" * 30}" }}')) as displays:
        await displays["lcd"].show("Mine")
        assert displays["lcd"]._painter.due == float("inf")


async def test_keys_turn_pages_which_keep_their_place_as_values_change(save):
    path = save("x = {}", '{ pages = ["a{x}", "b{x}", "c{x}"], seconds = 999 }')
    async with lcmkit.open_displays(path) as displays:
        lcd = displays["lcd"]
        await until(top(lcd), "a--")
        await anyio.sleep(0.05)
        for key, page in ("down", "b"), ("cw", "c"), ("up", "b"):
            await lcd.press_key(key)
            await until(top(lcd), f"{page}--")
        displays.set_value("x", 1)
        await until(top(lcd), "b1")


@pytest.mark.slow
async def test_a_scene_is_live_and_gives_way_to_the_rest_at_its_end(save):
    track = '[[tracks]]\ndisplay = "lcd"\nscenes = [{ seconds = 2, show = "Scene {x}" }]'
    async with (
        lcmkit.open_displays(save("x = {}", '"Rest"', more=track)) as displays,
        anyio.create_task_group() as tasks,
    ):
        tasks.start_soon(play_script, displays._running)
        displays.set_value("x", 1)
        await until(top(displays["lcd"]), "Scene 1")
        await until(top(displays["lcd"]), "Rest")
        tasks.cancel_scope.cancel()


async def test_the_light_follows_the_time_of_day(save, monkeypatch):
    hour = [23]
    clock = type(
        "Clock", (), {"localtime": lambda: time.struct_time((2026, 1, 1, hour[0], 0, 0, 0, 0, 0))}
    )
    monkeypatch.setattr(schedules, "time", clock)
    monkeypatch.setattr(running, "_SCHEDULE_SECONDS", 0.02)
    path = save(
        "", '"a"', module="ssd1306-128x32", more='backlight = { "7:00" = 1, "22:30" = 0.2 }'
    )
    async with lcmkit.open_displays(path) as displays:
        for hour[0], level in (23, 0.2), (3, 0.2), (7, 1), (22, 1), (23, 0.2):
            await anyio.sleep(0.06)
            await until(lambda: displays["lcd"].glass.backlight, level)


@pytest.mark.slow
def test_serve_takes_values_and_saves_and_goes_back_to_its_own_screen(save):
    path = save("x = {}", '"X {x}"')
    with command("serve", path, "--http", 0) as server:

        def glass():
            return text_on(server, "lcd")

        eventually(glass, "X --")
        for sent, shown in [
            ({"content": "5\n"}, "5"),
            ({"json": None, "content": ""}, "--"),
            ({"json": {"value": "a"}}, "a"),
            ({"json": 2.5}, "2.5"),
        ]:
            assert ask("PUT", f"{server.url}/values/x", **sent).status_code == 204
            eventually(glass, f"X {shown}")
        [(name, told)] = ask("GET", f"{server.url}/values").json().items()
        assert (name, told["value"]) == ("x", 2.5) and 0 <= told["age"] < 60
        assert ask("PUT", f"{server.url}/values/y", content="1").status_code == 404
        assert ask("PUT", f"{server.url}/values/x", json=[1]).status_code == 400

        ask("PUT", f"{server.url}/displays/lcd/rows/1", content="Row")
        assert glass() == "X 2.5\nRow"
        ask("PUT", f"{server.url}/displays/lcd", content="Theirs")
        ask("POST", f"{server.url}/displays/lcd/message?seconds=99", content="Ding")
        assert ask("DELETE", f"{server.url}/displays/lcd").status_code == 204
        assert glass() == "X 2.5"

        save("x = {}", '"X {x:.1q}"')
        assert "Nothing has changed" in server.stderr.readline()
        assert glass() == "X 2.5"
        save("x = {}\ny = {}", '"New {x} {y}"')
        eventually(glass, "New 2.5 --")


def test_play_reads_standard_input_and_check_finds_a_wrong_name(save):
    path = save("a = {}\nb = {}", '"{a:.1f} {b} {typo}"')
    result = lcmkit_says("play", path, "--seconds", 1, input="a=1\r\nb = x=y\nc=1\nc=2\noops\na=2")
    assert "2.0 x=y {typo}" in result.stdout and result.returncode == 0
    assert result.stderr.count("Unknown value 'c'") == result.stderr.count("name=value") == 1
    result = lcmkit_says("play", path, "--check")
    assert "line 7" in result.stderr and result.returncode == 2


@pytest.mark.slow
def test_a_flood_on_standard_input_does_not_keep_it_from_ending(save):
    with subprocess.Popen(["yes", "n=1"], stdout=subprocess.PIPE) as flood:
        result = lcmkit_says("play", save("n = {}", '"N {n}"'), "--seconds", 1, stdin=flood.stdout)
        flood.kill()
    assert "N 1" in result.stdout and (result.returncode, result.stderr) == (0, "")


@pytest.mark.slow
def test_a_track_that_is_saved_plays_from_its_start_and_a_lost_display_changes_nothing(save):
    path = save("", '"Rest"')
    with command("play", path, "--http", 0) as player:
        time.sleep(1)
        save(
            "",
            '"New"',
            more='[[tracks]]\ndisplay = "lcd"\nscenes = [{ seconds = 1, show = "Scene" }]',
        )
        for text in "Scene", "New":
            eventually(lambda: text_on(player, "lcd"), text)
        assert "Took up" in player.stderr.readline()
        path.write_text('version = 1\ndisplays.other = { module = "16x2", show = "a" }')
        assert "The display lcd is gone" in player.stderr.readline()
        assert text_on(player, "lcd") == "New"


@pytest.mark.slow
def test_the_monitor_is_only_a_file():
    printed = lcmkit_says("monitor", "20x4", "sim:", "--night", "22:00-7:00", "--print").stdout
    Path("m.toml").write_text(printed)
    assert lcmkit_says("play", "m.toml", "--check").returncode == 0
    for words in ["monitor", "20x4", "sim:"], ["play", "m.toml"]:
        shown = lcmkit_says(*words, "--seconds", 1.5).stdout
        assert re.findall(r"(CPU|RAM|Disk) .* \d+%", shown) == ["CPU", "RAM", "Disk"]
    refused = lcmkit_says("monitor", "20x4", "sim:", "--rotate", 90).stderr
    assert refused == "lcmkit: 20x4 shows only characters. Leave rotate out.\n"


def test_the_monitor_takes_a_modules_options_and_scrolls_on_a_short_matrix():
    printed = lcmkit_says("monitor", "max7219-32x8", "sim:", "--block-turn", 90, "--print").stdout
    script = read_script(Path(), text=printed)
    assert script.configs["monitor"].module.block_turn == 90
    (values := Values(script.values)).put("cpu", 19)
    glass, page = Mono(32, 8), script.shows["monitor"].at(Moment(values.readings(), 0))
    glass.frame(page)
    page = script.shows["monitor"].at(Moment(values.readings(), 1))
    assert len({glass.frame(page, time).tobytes() for time in (0, 1.5, 2)}) > 1


def monitor_rows(module, turns=0, **readings):
    script = read_script(Path(), text=file_for(f'module = "{module}"\n'))
    values = Values(script.values)
    for name, reading in {
        "address": "192.168.178.123",
        "cpu": 100,
        "memory": 0,
        "disk": 0,
        **readings,
    }.items():
        values.put(name, reading)
    with lcmkit.blocking.open_display(module) as lcd:
        for turn in range(turns + 1):
            lcd.show(script.shows["monitor"].at(Moment(values.readings(), turn)))
        return lcd.emulator.text.split("\n")


def test_the_monitor_on_character_glass():
    first, cpu, *rest = monitor_rows("20x4", temperature=48.3)
    assert re.fullmatch(r"192.168.178.123 48.C", first) and re.fullmatch("CPU  .{10} 100%", cpu)
    assert rest == ["RAM               0%", "Disk              0%"]
    assert monitor_rows("20x4")[0] == "192.168.178.123"
    assert monitor_rows("16x1", 4, temperature=48)[0].startswith("Temp")
    assert monitor_rows("8x2", 1) == ["CPU 100%", "RAM   0%"]
    assert monitor_rows("8x2")[1] == "192.168."
    assert monitor_rows("16x1", 4) == ["192.168.178.123"]


@pytest.mark.parametrize("theme", [None, lcmkit.Theme(modern=True)])
@pytest.mark.parametrize("size", [(128, 64), (120, 32)])
def test_pixel_shift_moves_the_picture_and_cuts_nothing_off(theme, size):
    screen = Column(Text("H", align="right"), *["H" * 20] * 6, Bar(1))
    glass = Mono(*size, theme, pixel_shift=True)
    frames = [glass.frame(screen, 60 * minute + 1) for minute in range(9)]
    assert glass.due == 9 * 60 and len({frame.tobytes() for frame in frames}) >= 4
    left, top, right, bottom = ink(frames[0])
    first = frames[0][top:bottom, left:right]
    for frame in frames:
        left, top, right, bottom = ink(frame)
        assert max(left, top - 2) <= 2
        assert np.array_equal(frame[top:bottom, left:right], first)
    if not theme:
        plain = "\n".join(["H" * (size[0] // 6)] * (size[1] // 8))
        assert glass.frame(plain, 241).sum() == Mono(*size).frame(plain).sum()


def test_pixel_shift_in_colour_uses_the_margin():
    glass = Color(80, 60, pixel_shift=True)
    assert np.array_equal(glass.frame("H", 241), np.roll(Color(80, 60).frame("H"), (2, 2), (0, 1)))


WITH_A_FILE_FOR_A_BUS = """
import fcntl, sys
from lcmkit._cli import main

fcntl.ioctl = lambda fd, request, argument: request == 0x0705 and setattr(argument, "value", 1)
print(main(sys.argv[1:]), "numpy" in sys.modules)
"""


def test_dots_need_no_numpy(tmp_path):
    (bus := tmp_path / "i2c-1").touch()
    words = ["monitor", "ssd1306-128x64", f"i2c:{bus}", "--seconds", "1"]
    said = subprocess.check_output([sys.executable, "-c", WITH_A_FILE_FOR_A_BUS, *words], text=True)
    assert said == "0 False\n" and len(bus.read_bytes()) > 1024
