"""The examples' units, as systemd reads them."""

import subprocess
import sys
from pathlib import Path

import pytest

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
