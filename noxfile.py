"""`nox` runs the quick sessions. CONTRIBUTING.md lists the others, and what they need.

Most use the environment that nox itself runs in, which needs `pip install -e ".[dev]"`.
"""

import sys
import tempfile
from itertools import chain
from pathlib import Path

import nox

nox.options.default_venv_backend = "none"
nox.options.sessions = ["lint", "types", "imports", "tests(quick)"]

ROOT = Path(__file__).parent.resolve()
TRANSPORTS = ["gpio", "i2c", "spi", "serial", "tcp", "ble"]
PARTS = {"all": "", "quick": "not slow", "slow": "slow"} | {name: name for name in TRANSPORTS}
_LONG = (
    "backpacks bridge cli conformance diagnostics examples lcdproc life micropython programs serve"
)
LONG = [f"tests/{name}" for name in _LONG.split()]
"""Folders that start many programs or emulate much. They run with the slow tests."""
PARALLEL = ["-n", "4"]  # more than the cores of a small machine, since many tests mostly wait


def tool(session, name, *arguments, **options):
    session.run(sys.executable, "-m", name, *arguments, **options)


def pytest(session, *arguments, **options):
    session.env["PYTHONDONTWRITEBYTECODE"] = ""  # or each program that a test starts compiles anew
    tool(session, "pytest", "-q", *arguments, *session.posargs, **options)


def rig(session, name, *arguments):
    pytest(session, "-m", "rig", f"tests/rigs/{name}", *arguments)


@nox.session
def lint(session):
    """Run ruff on all code."""
    tool(session, "ruff", "check")
    tool(session, "ruff", "format", "--check")


@nox.session
def types(session):
    """Run mypy on the source."""
    tool(session, "mypy")
    tool(session, "mypy", "tests/programs/typed.py")


@nox.session
def imports(session):
    """Hold the layers apart."""
    session.run(str(Path(sys.executable).with_name("lint-imports")), silent=True)


@nox.session
@nox.parametrize("part", [nox.param(part, id=part) for part in PARTS])
def tests(session, part):
    """Run all the tests, the quick or the slow ones, or those that go through one transport."""
    ignored = [f"--ignore={folder}" for folder in ["tests/rigs", *LONG * (part == "quick")]]
    pytest(session, *PARALLEL, "-m", PARTS[part], *ignored)
    if part == "slow":
        pytest(session, *PARALLEL, "-m", "not slow", *LONG)


@nox.session
def bluez(session):
    """Run every BLE test again, with bleak on a stand-in BlueZ on a private D-Bus."""
    only = ["-m", "ble", "--ignore", "tests/rigs/kernel"]
    pytest(session, *PARALLEL, *only, env={"LCMKIT_TEST_BLUEZ": "1"})


@nox.session
def avr(session):
    """Run the compiled bridge sketch in simavr."""
    rig(session, "avr")


@nox.session
def pico(session):
    """Build MicroPython for a Pico, and run the agent on it in rp2040js."""
    rig(session, "pico", "-s")


@nox.session
def lcdd(session):
    """Check the emulated backpacks against LCDproc."""
    rig(session, "lcdd")


@nox.session
def lcdproc(session):
    """Compare the LCDproc server with LCDd, and run real clients. LCMKIT_SEEDS=20 tries more."""
    tool(session, "pip", "install", "-q", "pylcddc")
    rig(session, "lcdproc", *PARALLEL)


@nox.session
def gpsim(session):
    """Check the emulated SED1520 against gpsim's."""
    rig(session, "gpsim")


@nox.session
def peers(session):
    """Check the emulated chips against their makers' drivers."""
    tool(session, "pip", "install", "-q", "st7789")
    parts = ("busdevice", "framebuf", "rgb-display", "ssd1306", "st7565")
    drivers = [f"adafruit-circuitpython-{part}" for part in parts]
    drivers += ["lcd-st7032", "seeed-grove-py", "sparkfun-qwiic-serlcd"]
    tool(session, "pip", "install", "-q", "--no-deps", *drivers)  # the tests stand in for the rest
    rig(session, "peers")


@nox.session
def fonts(session):
    """Check each script in Debian's Noto fonts against Pillow's raqm layout."""
    rig(session, "fonts")


@nox.session
def page(session):
    """Work the HTTP server with curl and through nginx, and its live page in Chromium."""
    tool(session, "pip", "install", "-q", "playwright")
    rig(session, "page")


@nox.session
def mqtt(session):
    """Run the server beside mosquitto."""
    rig(session, "mqtt")


@nox.session
def home_assistant(session):
    """Have the real Home Assistant find and work the displays. It needs python3.13 on the PATH."""
    tool(session, "pip", "install", "-q", "uv")  # pip would take over ten minutes
    with tempfile.TemporaryDirectory() as folder:
        python = f"{folder}/bin/python"
        tool(session, "uv", "venv", "-q", "--no-python-downloads", "-p", "3.13", folder)
        wanted = "homeassistant==2025.4.4", "paho-mqtt==2.1.0"
        tool(session, "uv", "pip", "install", "-q", "-p", python, *wanted)
        session.env["LCMKIT_HOME_ASSISTANT_PYTHON"] = python
        rig(session, "home_assistant")


@nox.session
def kernel(session):
    """Run lcmkit on a real kernel and bluetoothd, in QEMU."""
    tool(session, "pip", "install", "-q", "bumble")
    rig(session, "kernel")


def replay(session, name):
    """Run a rig on others' files, in the folder that the session's first argument names."""
    if not session.posargs:
        session.error(f"Name the folder of {name}: nox -s {name} -- FOLDER")
    folder = Path(session.invoked_from, session.posargs.pop(0)).resolve()
    if not folder.is_dir():
        session.error(f"{folder} is not a folder. Name the one that holds the {name}")
    session.env[f"LCMKIT_{name.upper()}"] = str(folder)
    rig(session, name)


@nox.session
def captures(session):
    """Replay captures of real chips into the emulator: `nox -s captures -- FOLDER`."""
    replay(session, "captures")


@nox.session
def recordings(session):
    """Replay u8g2's and real MAX7219s' traffic into the emulator: `nox -s recordings -- FOLDER`."""
    replay(session, "recordings")


@nox.session
def arm(session):
    """Run the command and a slice of the tests on 32-bit ARM, under qemu-user."""
    rig(session, "hosts", "-k", "on_arm")


@nox.session
def windows(session):
    """Run the command and a slice of the tests on Python for Windows, under wine."""
    rig(session, "hosts", "-k", "on_windows")


@nox.session
def systemd(session):
    """Check the examples' units with systemd-analyze."""
    rig(session, "systemd")


@nox.session
def containers(session):
    """Run as a container's first process, and lock a device across containers. It needs root."""
    rig(session, "containers")


@nox.session
def lives(session):
    """Run 1,000 seeded programs that use a display from several threads or tasks, and end."""
    tool(session, "tests.endurance.lives", *session.posargs)


@nox.session
def campaign(session):
    """Inject 10,000 seeded faults, and a tenth as many on a MicroPython board."""
    faults, *seed = session.posargs or ["10000"]
    tool(session, "tests.endurance.campaign", faults, *seed)
    tool(session, "tests.endurance.board_campaign", str(int(faults) // 10), *seed)


@nox.session
def soak(session):
    """Show a million frames."""
    tool(session, "tests.endurance.soak", *session.posargs)


@nox.session
def month(session):
    """Run the monitor for a simulated month, with new readings each minute."""
    tool(session, "tests.endurance.month", *session.posargs)


@nox.session
def bench(session):
    """Time lcmkit beside the peers."""
    tool(session, "pip", "install", "-q", "st7789")
    tool(session, "benchmarks", *session.posargs)


@nox.session
def pictures(session):
    """Redraw the manual's pictures."""
    for script in sorted(ROOT.glob("docs/make_*.py")):
        session.run(sys.executable, script)


@nox.session
def docs(session):
    """Build the manual and the API reference as a site, in build/site."""
    wanted = "mkdocs>=1.6.1,<2", "mkdocs-material>=9.7", "mkdocstrings-python>=2"
    tool(session, "pip", "install", "-q", *wanted)
    tool(session, "mkdocs", "build", "--strict", env={"NO_MKDOCS_2_WARNING": "1"})


@nox.session
def package(session):
    """Install a wheel and a git URL, and have the base and each extra do their main job."""
    rig(session, "package")


@nox.session(venv_backend="venv", python=["3.12", "3.13"], download_python="never")
def pythons(session):
    """Run the tests on a newer Python."""
    session.install("-e", ".[dev]")
    session.run("pytest", "-q", *PARALLEL, *session.posargs)


@nox.session(venv_backend="venv")
def oldest(session):
    """Run the tests with each dependency at its lower bound."""
    project = nox.project.load_toml("pyproject.toml")["project"]
    names = "gpio", "ble", "trio", "text", "icons", "http", "mqtt"
    extras = (project["optional-dependencies"][extra] for extra in names)
    bounds = chain(project["dependencies"], *extras)
    session.install("-e", ".[dev]", *(bound.replace(">=", "==") for bound in bounds))
    session.run("pytest", "-q", *PARALLEL, *session.posargs)
