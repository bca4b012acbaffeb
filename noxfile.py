"""`nox` runs the quick sessions. `nox -t heavy` runs those that need system packages or time.

Sessions use the environment that nox runs in, which needs `pip install -e ".[dev]"`.
"""

import sys
from pathlib import Path

import nox

nox.options.default_venv_backend = "none"

TRANSPORTS = ["gpio", "i2c", "spi", "serial", "tcp", "ble"]


def tool(session, name, *arguments, **options):
    session.run(sys.executable, "-m", name, *arguments, **options)


def pytest(session, *arguments, **options):
    tool(session, "pytest", "-q", *arguments, *session.posargs, **options)


@nox.session
def lint(session):
    tool(session, "ruff", "check")
    tool(session, "ruff", "format", "--check")


@nox.session
def types(session):
    tool(session, "mypy")


@nox.session
def imports(session):
    """Hold the layers apart."""
    session.run(str(Path(sys.executable).with_name("lint-imports")))


@nox.session
@nox.parametrize("part", ["core", *TRANSPORTS], ids=["core", *TRANSPORTS])
def tests(session, part):
    """The tests that go through one transport, or through none."""
    if part == "core":
        pytest(session, "-n", "auto", "-m", f"not ({' or '.join(['rig', *TRANSPORTS])})")
    else:
        pytest(session, "-m", f"{part} and not rig")
