"""The examples that are no `main` to run: services, web apps and cron jobs."""

import os
import re
import subprocess
import sys
import time
from pathlib import Path

import pytest

from tests.programs.conftest import backpack, process  # noqa: F401

EXAMPLES = Path(__file__).parents[2] / "examples"


@pytest.mark.serial
def test_the_plain_loop_as_a_service(backpack):  # noqa: F811
    with process(EXAMPLES / "plain_loop.py", backpack.link) as app:
        while app.poll() is None and "GB free" not in backpack.glass().text:
            time.sleep(0.01)
        app.terminate()
        app.wait(30)
    assert (backpack.glass().text, backpack.glass().backlight) == ("Stopped\n", 0)


def test_flask():
    from examples.with_flask import app, display

    with display() as lcd:
        assert app.test_client().post("/show", data={"text": "Hello"}).status_code == 200
    assert lcd.emulator.text == "Hello\n"


def test_fastapi():
    from fastapi.testclient import TestClient

    from examples.with_fastapi import app

    with TestClient(app) as client:
        glass = app.state.lcd.emulator
        for route, text in ("/show", "Hello"), ("/message", "Ring"):
            assert client.post(route, params={"text": text}).status_code == 200
            assert glass.shows(text)
    assert glass.shows("Offline")


@pytest.mark.serial
def test_two_cron_jobs_that_start_together_get_a_row_each(backpack):  # noqa: F811
    lines = re.findall(r"^(?:\* ){5}(.*)", (EXAMPLES / "crontab").read_text(), re.M)
    names = {"LCMKIT": f"{sys.executable} -m lcmkit", "LINK": backpack.link, "LC_ALL": "C"}
    jobs = [
        subprocess.Popen(line.replace(r"\%", "%"), shell=True, env=os.environ | names)
        for line in lines
    ]
    assert [job.wait(60) for job in jobs] == [0, 0]
    assert re.fullmatch(r"\w{3} \d\d:\d\d\nLoad [\d.]+", backpack.glass().text)
