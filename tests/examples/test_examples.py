"""Every example runs as a user would run it, only for a shorter time."""

import ast
import runpy
import subprocess
import sys
from pathlib import Path

import pytest

from lcmkit._cli import main

EXAMPLES = Path(__file__).parents[2] / "examples"
I2C = "sim:i2c:/dev/i2c-1?addr=0x27"
RUNS = {
    "system_monitor.py": (["--seconds", "0"], "Disk"),
    "now_playing.py": (["--seconds", "0.1"], "Debussy"),
    "weather.py": (["--module", "16x2"], "14 km/h"),
    "menu.py": ([I2C, "--keys", "up,ok"], "You chose"),
    "thermostat.py": ([], "19.0°C"),
    "with_trio.py": ([I2C, "--seconds", "0.05"], "Build is done"),
    "with_asyncio.py": ([I2C, "--seconds", "0.05"], "Order 6 is ready"),
    "button_callback.py": ([], "Ding dong!"),
    "own_chip.py": (["--seconds", "0"], "⣿"),
    "own_transport.py": ([], "Hello over UDP"),
}
RECIPES = ["plain_loop.py", "with_flask.py", "with_fastapi.py"]
SCRIPTS = {"welcome.toml": "We are open", "departures.toml": "Kraków"}


@pytest.mark.parametrize("name", RUNS)
@pytest.mark.slow
def test_a_program(name, monkeypatch, capsys):
    arguments, words = RUNS[name]
    monkeypatch.setattr(sys, "argv", [name, *arguments])
    runpy.run_path(str(EXAMPLES / name), run_name="__main__")
    assert words in capsys.readouterr().out


@pytest.mark.parametrize("name", SCRIPTS)
def test_a_script(name, capsys):
    assert main(["play", str(EXAMPLES / name), "--seconds", "0.05"]) == 0
    assert SCRIPTS[name] in capsys.readouterr().out


def test_a_users_tests(tmp_path):
    (tmp_path / "test_app.py").write_bytes((EXAMPLES / "test_thermostat.py").read_bytes())
    command = [sys.executable, "-m", "pytest", "-q", "-p", "no:hypothesispytest"]
    assert "2 passed" in subprocess.check_output(command, cwd=tmp_path, text=True)


def test_none_is_left_out():
    names = {path.name for path in EXAMPLES.iterdir() if path.suffix in (".py", ".toml")}
    assert names == {*RUNS, *SCRIPTS, *RECIPES, "test_thermostat.py", "displays.toml"}
    assert all(name in (EXAMPLES / "README.md").read_text() for name in names)


@pytest.mark.parametrize("name", [*RUNS, *RECIPES, "test_thermostat.py"])
def test_only_public_names_are_used(name):
    for node in ast.walk(ast.parse((EXAMPLES / name).read_text("utf-8"))):
        if isinstance(node, ast.ImportFrom):
            assert "._" not in node.module
        if isinstance(node, ast.Attribute) and node.attr.startswith("_"):
            assert ast.unparse(node.value) == "self"
