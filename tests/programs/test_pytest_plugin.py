"""A user's suite, with the fixtures that lcmkit ships."""

import re
import subprocess
import sys

import pytest

SUITE = """
import sys, pytest, lcmkit
from lcmkit_protocols import DATA, Write

def test_plain(lcd):
    lcd.show("plain")
    assert lcd.emulator.shows("plain")

@pytest.mark.anyio
@pytest.mark.lcmkit("st7789-135x240", "spi:?dc=25", rotate=90)
async def test_anyio(lcd):
    await lcd.show("anyio")
    assert lcd.size == (240, 135)

@pytest.mark.asyncio
async def test_pytest_asyncio(lcd, lcd_emulator):
    await lcd.show("asyncio")
    assert lcd_emulator.shows("asyncio")

@pytest.mark.anyio
async def test_an_app_that_opens_its_own(lcd_emulator):
    async with lcmkit.open_display("16x2", lcd_emulator) as lcd:
        await lcd.show("own")
    assert lcd_emulator.shows("own")

def test_wrong_text(lcd):
    lcd.show("Seen on" + " glass")
    assert lcd.size == ()

def test_too_fast(lcd):
    lcd.send([Write(DATA, b"no pause", "text")])
"""


def run(folder, suite):
    (folder / "test_app.py").write_text(suite)
    command = [sys.executable, "-m", "pytest", "-q", "-p", "no:hypothesispytest"]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True).stdout


@pytest.mark.slow
def test_the_fixtures(tmp_path):
    output = run(tmp_path, SUITE)
    assert re.findall(r"(?:FAILED|ERROR) \S+::(\w+)", output) == [
        "test_wrong_text",
        "test_too_fast",
    ]
    assert "2 failed, 6 passed" in output
    assert "Seen on glass" in output
    assert "A strobe came while the chip was busy" in output


def test_a_suite_that_does_not_use_them_gets_no_warning_and_imports_nothing_of_lcmkit(tmp_path):
    (tmp_path / "pytest.ini").write_text(
        "[pytest]\nfilterwarnings = error\nasyncio_default_fixture_loop_scope = function\n"
    )
    check = "assert 'pytest_lcmkit' in sys.modules and 'lcmkit' not in sys.modules"
    suite = f"import sys\ndef test(): {check}"
    assert "1 passed" in run(tmp_path, suite)


def test_pytest_asyncios_longer_loops(tmp_path):
    (tmp_path / "pytest.ini").write_text("[pytest]\nasyncio_default_test_loop_scope = session\n")
    test = "@pytest.mark.asyncio{}\nasync def test_{}(lcd): await lcd.show('Hi')\n"
    marks = ["", '(loop_scope="module")', '(loop_scope="function")']
    suite = "import pytest\n" + "".join(test.format(mark, n) for n, mark in enumerate(marks))
    assert "3 passed" in run(tmp_path, suite)
