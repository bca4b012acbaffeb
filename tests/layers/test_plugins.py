"""A plug-in package, built and installed by pip, and used through the command."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("site")
    offline = ["--no-index", "--no-deps", "--no-build-isolation", "--target", folder]
    source = Path(__file__).with_name("plugin")
    subprocess.run([sys.executable, "-m", "pip", "install", "-q", *offline, source], check=True)
    return folder


@pytest.fixture
def lcmkit(site, tmp_path):
    def run(*words, python=()):
        path = os.pathsep.join([str(site), os.environ.get("PYTHONPATH", "")])
        command = [sys.executable, *python, "-m", "lcmkit", *words]
        options = {"env": {**os.environ, "PYTHONPATH": path}, "cwd": tmp_path}
        return subprocess.run(command, capture_output=True, text=True, **options)

    return run


def test_its_module_scheme_and_backpack_work_together(lcmkit, tmp_path):
    link = "file:out?backpack=tty&banner=baud%20"
    result = lcmkit("show", "Tiny-12x2", link, "Hello", "0123456789abcdef", "--png", "out.png")
    assert (result.returncode, result.stderr) == (0, "")
    assert (tmp_path / "out").read_text() == "baud 9600\nclear\n0,0 Hello\n0,1 0123456789ab\n"
    assert (tmp_path / "out.png").exists()


def test_they_work_in_a_file_and_in_the_other_commands(lcmkit, tmp_path):
    (tmp_path / "show.toml").write_text(
        'version = 1\n[displays.a]\nmodule = "tiny-12x2"\nlink = "file:out?backpack=tty"\n'
        '[[tracks]]\ndisplay = "a"\nscenes = [{ seconds = 0.1, show = "Hi" }]\n'
    )
    assert "Hi" in lcmkit("play", "show.toml", "--sim").stdout
    assert lcmkit("play", "show.toml").returncode == 0
    assert (tmp_path / "out").read_text().endswith("0,0 Hi\n")
    assert "tiny-12x2" in lcmkit("modules").stdout
    assert "at 9600 baud" in lcmkit("pins", "tiny-12x2", "file:out?backpack=tty").stdout
    assert "The link opens" in lcmkit("doctor", "tiny-12x2", "file:out?backpack=tty").stdout


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["tini-12x2", "sim:"], "Did you mean tiny-12x2?"),
        (["16x2", "fil:out"], "Did you mean file?"),
        (["broken", "sim:"], "The plug-in broken (tiny_plugin:MISSING) does not load"),
    ],
)
def test_mistakes(lcmkit, words, message):
    result = lcmkit("show", *words, "Hi")
    assert (result.returncode, message in result.stderr) == (2, True), result.stderr


def test_a_known_name_looks_at_no_entry_point(lcmkit):
    imports = lcmkit("show", "16x2", "sim:serial:?backpack=serlcd&boot=0", python=["-v"]).stderr
    assert "import 'lcmkit._loading.plugins'" in imports
    assert "importlib.metadata" not in imports
