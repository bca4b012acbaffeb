"""Keys in whole programs: with no async, on the command line, and in a terminal."""

import os
import subprocess
import sys
import threading
from functools import partial
from pathlib import Path

import anyio
import pytest

from lcmkit import ClosedError, Keys, blocking
from lcmkit._cli import main
from lcmkit.menu import Submenu, Switch
from tests.support.recorder import nothing_left_behind
from tests.support.virtual_time import virtual_time

THERMOSTAT = Path(__file__).parents[2] / "examples/thermostat.py"
UP, DOWN = "\x1b[A", "\x1b[B"


def test_blocking_keys_and_a_menu_whose_handler_uses_the_display():
    def on_event(event):
        threads.add(threading.current_thread())
        lcd.show(f"Eco is {event.value}" if event.kind == "change" else event.kind)
        if name := {"enter": "enter", "change": "back"}.get(event.kind):
            lcd.press_key(name)

    threads = set()
    with nothing_left_behind(), blocking.open_display("16x2") as lcd, lcd.keys() as keys:
        lcd.press_key("up")
        assert [next(keys).kind, keys.get().kind, keys.get(1).kind] == ["press", "click", "release"]
        menu = lcd.run_menu(Submenu("", [Switch("Eco")]), on_event)
        assert (menu.values, lcd.emulator.text, keys.get(0)) == ({"Eco": True}, "leave\n", None)
    assert (threads, list(keys)) == ({threading.current_thread()}, [])
    with pytest.raises(ClosedError):
        lcd.keys()


def test_closing_ends_another_threads_loop():
    with nothing_left_behind():
        keys = blocking.open_keys("sim:gpio:?up=5")
        reader = threading.Thread(target=list, args=[keys.listen()])
        reader.start()
        assert (keys.names, keys.get(0.02)) == (("up",), None)
        keys.close()
        reader.join()


@pytest.fixture
def typed(tmp_path, monkeypatch):
    """The command runs in virtual time, as a press that the host stalls for 0.6 s is a hold."""
    with (tmp_path / "typed").open("w+") as file, virtual_time("asyncio") as options:
        monkeypatch.setattr(anyio, "run", partial(anyio.run, backend_options=options))
        monkeypatch.setattr(sys, "stdin", file)
        yield lambda text: (file.write(text), file.seek(0))


@pytest.mark.parametrize(
    ("link", "names"),
    [
        ("sim:gpio:?enter=13&encoder=17,27&bell=4", ["ccw", "enter", "bell"]),
        ("sim:i2c:?board=adafruit-rgb", ["up", "enter"]),
    ],
)
def test_the_command_prints_events(link, names, typed, capsys):
    typed(f"{UP}\n1q\n")
    assert main(["keys", link]) == 0
    kinds = "press", "click", "release"
    assert capsys.readouterr().out == "".join(f"{n} {kind}\n" for n in names for kind in kinds)


def test_the_command_prints_all_that_it_heard_before_it_ends(typed, capsys, monkeypatch):
    async def late(keys, seconds):
        await anyio.sleep(min(seconds, 1))
        return await real(keys, seconds)

    real = Keys._next
    monkeypatch.setattr(Keys, "_next", late)
    typed("\nq")
    assert main(["keys", "sim:gpio:?enter=13"]) == 0
    assert capsys.readouterr().out == "enter press\nenter click\nenter release\n"


def test_the_command_stops_after_its_seconds(typed, capsys):
    typed("\n" * 9)
    assert main(["keys", "sim:gpio:?enter=13", "--seconds", "0.09"]) == 0
    assert capsys.readouterr().out.count("press") == 1


def test_the_command_says_that_a_display_has_no_keys(capsys):
    assert main(["keys", "sim:i2c:"]) == 2
    assert "Name them with keys=" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("arguments", "lines"),
    [
        (["16x2", "i2c:?board=adafruit-rgb"], ["enter MCP23017 GPA0, and ground"]),
        (["pirate-audio"], ["x GPIO16, header pin 36, and ground"]),
        (["20x4", "serial:p?backpack=matrix-orbital&keys=up:B"], ["up keypad code B"]),
        (
            ["16x2", "i2c:", "--keys", "gpio:?encoder=17,27&up=2&pull=down"],
            ["encoder B (DT) GPIO27, header pin 13", "encoder C 3.3 V", "GPIO2 is this bus's SDA"],
        ),
    ],
)
def test_pins_includes_the_keys(arguments, lines, capsys):
    assert main(["pins", *arguments]) == 0
    output = " ".join(capsys.readouterr().out.split())
    assert [line for line in lines if line not in output] == []


def test_the_thermostat_in_a_terminal():
    termios = pytest.importorskip("termios")
    ours, theirs = os.openpty()
    before = termios.tcgetattr(theirs)
    environment = {**os.environ, "TERM": "xterm", "PYTHONUTF8": "1"}
    command = [sys.executable, THERMOSTAT]
    with subprocess.Popen(command, stdin=theirs, stdout=theirs, env=environment) as app:
        try:
            for wanted, keys in [
                ("Q: quit", ""),
                ("Heat", "\r"),
                (">Target", f"\r{UP}{UP}{DOWN}"),
                ("[21.5°C]", "\r\x1b"),
                ("Heat          21.5°C", "q"),
            ]:
                screen = b""
                while wanted.encode() not in screen:
                    screen += os.read(ours, 4096)
                os.write(ours, keys.encode())
            assert (app.wait(20), termios.tcgetattr(theirs)) == (0, before)
        finally:
            app.kill()
            os.close(ours)
            os.close(theirs)


NO_KEYS = """
import sys, lcmkit.blocking
for link in "sim:", "sim:i2c:?board=adafruit-rgb", "sim:serial:p?backpack=matrix-orbital&boot=0":
    with lcmkit.blocking.open_display("16x2", link) as lcd:
        lcd.show("Hello")
print(*sys.modules)
"""


def test_a_program_with_no_keys_loads_none_of_them():
    loaded = subprocess.check_output([sys.executable, "-c", NO_KEYS], text=True).split()
    ours = [name for name in loaded if name.startswith("lcmkit")]
    assert "lcmkit.blocking" in ours
    assert [name for name in ours if any(w in name for w in ("key", "inputs", ".menu"))] == []
