"""The wheel built from the sdist, and a git install, each in a fresh venv outside the checkout."""

import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import lcmkit
from tests.support.mosquitto import Mosquitto

pytestmark = [pytest.mark.rig, pytest.mark.timeout(600)]
ROOT = Path(__file__).parents[3]


class Install:
    def __init__(self, folder):
        self.folder = folder

    def attempt(self, program, *words):
        command = [self.folder / "venv/bin" / program, *map(str, words)]
        return subprocess.run(command, cwd=self.folder, capture_output=True, text=True, timeout=300)

    def run(self, program, *words):
        result = self.attempt(program, *words)
        assert result.returncode == 0, result.stdout + result.stderr
        return result.stdout

    def add(self, requirement):
        self.run("pip", "install", "-q", "--no-compile", requirement)

    def packages(self):
        return {line.split("==")[0] for line in self.run("pip", "list", "--format=freeze").split()}


@pytest.fixture(scope="module", params=["wheel", "git"])
def base(request, tmp_path_factory):
    folder = tmp_path_factory.mktemp(request.param)
    source = f"git+{ROOT.as_uri()}"
    if request.param == "wheel":
        subprocess.run([sys.executable, "-m", "build", "--outdir", folder, ROOT], check=True)
        [source] = folder.glob("*.whl")
    subprocess.run([sys.executable, "-m", "venv", folder / "venv"], check=True)
    shutil.copytree(ROOT / "tests/support", folder / "tests/support")
    shutil.copy(Path(__file__).with_name("jobs.py"), folder)
    with pytest.MonkeyPatch.context() as patch:
        patch.delenv("PYTHONPATH", raising=False)
        patch.delenv("LCMKIT_FONT_PATH")
        install = Install(folder)
        install.add(source)
        yield install


@pytest.fixture
def install(base):
    """The base install, and nothing that an earlier test added."""
    before = base.packages()
    yield base
    if added := base.packages() - before:
        base.run("pip", "uninstall", "-q", "-y", *added)


def check_job(install, extra, *words):
    assert install.attempt("python", "jobs.py", extra, *words).returncode, "It needs no extra."
    install.add(f"lcmkit[{extra}]")
    install.run("python", "jobs.py", extra, *words)


def test_the_base_install(base):
    assert lcmkit.__version__ in base.run("lcmkit", "--version")
    assert "Hello" in base.run("lcmkit", "show", "16x2", "sim:", "Hello")
    base.run("lcmkit", "demo", "--seconds", "1")
    assert "RAM" in base.run("lcmkit", "monitor", "20x4", "sim:", "--seconds", "1")
    base.run("lcmkit", "firmware", "sketch")
    assert list(base.folder.glob("sketch/**/*.ino"))


@pytest.mark.parametrize("extra", ["gpio", "ble", "trio", "text", "icons", "http"])
def test_an_extra_does_its_job(install, extra):
    check_job(install, extra)


def test_the_mqtt_extra_does_its_job(install, tmp_path):
    with Mosquitto(tmp_path).start() as broker:
        broker.publish("lcd/door/rows/0", "Hello", "-r")
        ask_for_text = f"mosquitto_sub -h 127.0.0.1 -p {broker.port} -t lcd/door/text -C 1 -W 1"
        check_job(install, "mqtt", broker.url, *ask_for_text.split())


def test_an_old_pytest_starts_and_has_the_fixture(install):
    install.add("pytest==6.2.5")
    (install.folder / "test_app.py").write_text("def test(lcd): lcd.show('Hi')")
    assert "1 passed" in install.run("pytest", "-p", "no:anyio", "test_app.py")
