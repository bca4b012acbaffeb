"""What the other hosts share: a Python to run, and the libraries that it needs."""

import os
import subprocess
import sys
import tomllib
from dataclasses import dataclass

from packaging.requirements import Requirement

from tests.rigs.packages import PROJECT, run

SOURCES = [PROJECT, PROJECT / "protocols", PROJECT / "transports"]
# Later releases of Hypothesis have native code.
TEST_TOOLS = ["pytest", "pytest-timeout", "hypothesis==6.140.0"]


@dataclass
class Host:
    """Another machine's Python, which imports lcmkit from this checkout."""

    command: list
    environment: dict
    identity: str  # the platform, the machine and the bits of a pointer
    requirements: dict  # as `requirements` returns them
    test_slice: list  # pytest's arguments

    def python(self, *arguments, stdin="", timeout=90):
        """Run Python, which must succeed, and return its output."""
        inherited = {
            name: value
            for name, value in os.environ.items()
            if not name.startswith(("PYTHON", "PYTEST"))
        }
        done = subprocess.run(
            [*self.command, *arguments],
            cwd=PROJECT,
            env=inherited | self.environment,
            input=stdin,
            capture_output=True,
            encoding="utf-8",
            errors="replace",
            timeout=timeout,
        )
        assert done.returncode == 0, done.stdout + done.stderr
        return done.stdout

    def lcmkit(self, *words, **options):
        return self.python("-m", "lcmkit", *words, **options)


def requirements(*extras, **markers):
    """lcmkit's version bounds by package, on a host that these environment markers describe.

    pip would judge the markers by the machine that it runs on.
    """
    project = tomllib.loads((PROJECT / "pyproject.toml").read_text())["project"]
    optional = [line for extra in extras for line in project["optional-dependencies"][extra]]
    return {
        each.name: each.specifier
        for each in map(Requirement, project["dependencies"] + optional)
        if not each.marker or each.marker.evaluate(markers)
    }


def pip(*arguments):
    run(sys.executable, "-m", "pip", *arguments)


def install(site, *arguments):
    """Install wheels into the folder `site`."""
    pip("install", "--target", site, "--only-binary=:all:", "--no-compile", *arguments)
