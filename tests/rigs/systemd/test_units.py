"""The examples' units, as systemd reads them."""

import re
import subprocess
import sys
from pathlib import Path

import pytest

from lcmkit._serve.server import PASSWORD_CREDENTIAL

pytestmark = pytest.mark.rig

UNITS = sorted((Path(__file__).parents[3] / "examples").glob("*.service"))


def complaints(text, folder):
    (unit := folder / "tried.service").write_text(text.replace("/opt/lcd/venv", sys.prefix))
    result = subprocess.run(["systemd-analyze", "verify", unit], capture_output=True, text=True)
    return result.returncode, result.stdout + result.stderr


@pytest.mark.parametrize("unit", UNITS, ids=lambda unit: unit.name)
def test_a_unit_is_sound(unit, tmp_path):
    assert complaints(unit.read_text(), tmp_path) == (0, "")
    assert "Restrat" in complaints(unit.read_text().replace("Restart=", "Restrat="), tmp_path)[1]


def test_the_servers_groups_are_ones_that_debian_has():
    """A missing one ends the service with status 216. systemd declares these, and udev `input`."""
    declared = re.findall(r"(?m)^g (\S+)", Path("/usr/lib/sysusers.d/basic.conf").read_text())
    [unit] = [unit.read_text() for unit in UNITS if "serve" in unit.name]
    wanted = " ".join(re.findall(r"(?m)^SupplementaryGroups=(.*)", unit)).split()
    assert set(wanted) - set(declared) == {"input"}
    assert f"LoadCredential={PASSWORD_CREDENTIAL}\n" in unit


def test_the_monitors_unit_runs_as_written_and_stops_cleanly():
    """With an emulator for its link, and the bare environment that systemd gives."""
    [unit] = [unit.read_text() for unit in UNITS if "monitor" in unit.name]
    line = re.search("ExecStart=(.*)", unit)[1].replace("/opt/lcd/venv", sys.prefix)
    words = [*line.replace(" i2c:", " sim:i2c:").split(), "--http", "0"]
    with subprocess.Popen(
        words, env={}, cwd="/", stdin=subprocess.DEVNULL, stdout=subprocess.PIPE
    ) as service:
        assert service.stdout.readline().startswith(b"Serving on")
        service.terminate()
    assert service.returncode == 0
