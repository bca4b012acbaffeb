"""A few of the seeded programs of `nox -s lives`, and that their judge can fail."""

import pytest

from tests.programs.conftest import process

SABOTAGE = """
from lcmkit._display.painter import Painter
Painter._paint_last = lambda *arguments: anyio.sleep(0)
"""


def run(programs, before=""):
    source = f"from tests.endurance.lives import anyio, main\n{before}\nmain({programs})"
    with process("-c", source) as app:
        return "".join(app.communicate())


@pytest.mark.i2c
def test_programs_end_as_the_model_says():
    assert run(24) == "24 of 24 programs ended as they should\n"


@pytest.mark.i2c
def test_the_model_notices_a_lost_last_picture():
    assert "the glass was left with" in run(4, SABOTAGE)
