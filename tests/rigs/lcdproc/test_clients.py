"""Real clients, against our server on an emulated display."""

import re
import subprocess
from contextlib import contextmanager

import anyio
import pytest

from lcmkit._serve.lcdproc.model import LcdprocClient
from tests.lcdproc.serving import serving
from tests.rigs.lcdd.test_lcdd import lcdd

pytestmark = [pytest.mark.rig, pytest.mark.anyio]
MENU = """\
[lcdexec]
DisplayName=Jobs
Shell=/bin/sh
[MainMenu]
Entry=Nothing
Entry=More
[Nothing]
Exec=true
[More]
Entry=Note
[Note]
DisplayName="Write a note"
Exec="echo chosen > {note}"
Feedback=yes
"""


@pytest.fixture(autouse=True)
def complaints(monkeypatch):
    """No real client may be refused anything."""
    heard = []
    monkeypatch.setattr(LcdprocClient, "complain", lambda _, reason: heard.append(str(reason)))
    yield
    assert heard == []


@contextmanager
def running(program, config, folder, *arguments):
    (folder / "client.conf").write_text(config)
    command = [program, "-f", "-c", folder / "client.conf", *map(str, arguments)]
    with subprocess.Popen(command) as process:
        try:
            yield
            assert process.poll() is None
        finally:
            process.kill()


def lcdproc(site, folder, *screens):
    return running("lcdproc", "[lcdproc]\n", folder, "-s", "127.0.0.1", "-p", site.port, *screens)


async def press(site, *keys):
    for key in keys:
        await site.lcd.press_key(key)


async def test_lcdproc_takes_turns_and_obeys_its_menu(tmp_path):
    async with serving("20x4", seconds=0.5) as site:
        with lcdproc(site, tmp_path, "C", "M"):
            await site.until(lambda: re.match(r"Usr +[\d.]+%", site.glass.rows[1]))
            await site.shows("Totl")
            await press(site, "back", "enter", *["down"] * 9)
            await site.shows(">Uptime")
            await press(site, "enter", "back", "back")
            await site.shows("UPTIME")
        await site.until(lambda: not site.glass.text.strip())
        assert site.glass.violations == []


@pytest.mark.parametrize("anyio_backend", ["asyncio"])
@pytest.mark.parametrize("module", ["16x2", "ssd1306-128x64", "st7789-240x240"])
async def test_lcdprocs_screens_on_each_glass(module, tmp_path, caplog):
    async with serving(module, seconds=0.25) as site:
        with lcdproc(site, tmp_path, *"CMLTAOKUGSDN"):
            pictures = set()
            await site.until(
                lambda: pictures.add(site.lcd.glass.pixels().tobytes()) or len(pictures) > 16
            )
    assert caplog.text == ""


async def test_lcdexec_runs_a_command_from_its_menu(tmp_path):
    note = tmp_path / "note"
    async with serving("20x4") as site:
        address = ["-a", "127.0.0.1", "-p", site.port]
        with running("lcdexec", MENU.format(note=note), tmp_path, *address):
            with anyio.fail_after(20):
                while "Jobs" not in site.glass.text:
                    await press(site, "back")
                    await anyio.sleep(0.3)
            await press(site, "enter", "down", "enter", "enter")
            await site.shows("successfully")
    assert note.read_text() == "chosen\n"


async def test_pylcddc():
    from pylcddc import client, screen, widgets  # only the nox session installs it

    down, across = widgets.Frame.Direction.VERTICAL, widgets.Scroller.Direction.HORIZONTAL
    lines = [widgets.String(f"line{y}", 1, y, text) for y, text in [(1, "one"), (2, "two")]]
    reading = widgets.String("reading", 1, 2, '21.5 C "dry"')
    parts = [
        widgets.Title("title", "pylcddc"),
        reading,
        widgets.Frame("frame", lines, 1, 3, 10, 1, 10, 2, down, 2),
        widgets.Scroller("news", 1, 4, 20, 1, across, 1, "A line that is too long to fit"),
    ]
    main = screen.Screen("main", parts)
    async with serving("20x4") as site:
        peer = await anyio.to_thread.run_sync(client.Client, "127.0.0.1", site.port)
        try:
            await anyio.to_thread.run_sync(peer.add_screen, main)
            for text in "██ pylcddc █", '21.5 C "dry"', "one", "two", "to fit":
                await site.shows(text)
            reading.text = "22.0 C"
            await anyio.to_thread.run_sync(peer.update_screens, [main])
            await site.shows("22.0 C")
        finally:
            await anyio.to_thread.run_sync(peer.close)


@pytest.mark.parametrize("anyio_backend", ["asyncio"])
@pytest.mark.parametrize("bar", ["hbar 2 1 13", "hbar 1 2 41", "vbar 3 2 11", "vbar 16 2 5"])
async def test_bars_have_the_dots_that_lcdd_gives_them(bar, tmp_path):
    kind, values = bar.split(" ", 1)
    lines = [f"widget_add s bar {kind}", f"widget_set s bar {values}"]
    async with serving() as site:
        await (await site.connect()).show("", *lines)
        await site.until(lambda: site.glass.text.strip())
        await site.lcd.refresh()
        ours = site.glass.pixels()
    with lcdd("matrix-orbital", "16x2", tmp_path) as session:
        session.say(*lines)
        session.until(lambda: session.glass.pixels() == ours)
