"""LCDproc's server, which knows the real boards, writes to a pty in front of the emulated ones."""

import os
import select
import shutil
import socket
import subprocess
import time
import tty
from contextlib import contextmanager
from pathlib import Path

import pytest

from lcmkit.emulator import Emulator

pytestmark = pytest.mark.rig

DRIVERS = {
    "matrix-orbital": ("MtxOrb", "Type=lkd\nSpeed=19200\nhasAdjustableBacklight=yes"),
    "los-panel": ("hd44780", "ConnectionType=los-panel\nSpeed=9600\nBacklight=yes"),
}
CONFIG = """\
[server]
DriverPath={folder}/
Driver={driver}
Bind=127.0.0.1
Port={port}
# Only root changes user, and the pty belongs to whoever runs the test.
User=root
ServerScreen=blank
Heartbeat=off
ReportToSyslog=no
[{driver}]
Device={device}
Size={size}
{options}
"""
PATIENCE = 30


def find_lcdd(driver):
    program = shutil.which("LCDd", path=f"{os.environ['PATH']}:/usr/sbin")
    modules = [*Path("/usr/lib").glob(f"*/lcdproc/{driver}.so")]
    assert program and modules, "Install the Debian packages lcdproc and lcdproc-extra-drivers."
    return program, modules[0].parent


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


class Session:
    def __init__(self, glass, pty, server, port):
        self.glass, self._pty, self._server = glass, pty, server
        self.client = socket.socket()
        self.until(lambda: self.client.connect_ex(("127.0.0.1", port)) == 0)

    def say(self, *lines):
        self.client.sendall("".join(f"{line}\n" for line in lines).encode())

    def until(self, condition):
        """LCDd never goes quiet, so feed the board until the glass is right."""
        deadline = time.monotonic() + PATIENCE
        while not condition():
            assert self._server.poll() is None, "LCDd has ended."
            assert time.monotonic() < deadline, self.glass.rows
            if select.select([self._pty], [], [], 0.05)[0]:
                self.glass._hardware.write(os.read(self._pty, 4096))


@contextmanager
def lcdd(board, size, folder):
    driver, options = DRIVERS[board]
    program, drivers = find_lcdd(driver)
    pty, device = os.openpty()
    tty.setraw(device)
    port, config = free_port(), folder / "LCDd.conf"
    config.write_text(
        CONFIG.format(
            folder=drivers,
            driver=driver,
            port=port,
            device=os.ttyname(device),
            size=size,
            options=options,
        )
    )
    server = subprocess.Popen([program, "-f", "-c", config])
    try:
        session = Session(Emulator(size, f"serial:?backpack={board}"), pty, server, port)
        with session.client:
            session.say("hello", "screen_add s", "screen_set s -priority foreground")
            yield session
    finally:
        server.kill()
        server.wait()
        os.close(pty)
        os.close(device)


@pytest.mark.parametrize(("columns", "rows"), [(16, 2), (20, 4)])
@pytest.mark.parametrize("board", DRIVERS)
def test_text_bars_and_backlight(board, columns, rows, tmp_path):
    lines = [f"Row {row} of LCDproc...."[: columns - 1] + "#" for row in range(1, rows + 1)]
    with lcdd(board, f"{columns}x{rows}", tmp_path) as session:
        glass = session.glass
        for row, line in enumerate(lines, 1):
            session.say(f"widget_add s r{row} string", f'widget_set s r{row} 1 {row} "{line}"')
        session.until(lambda: glass.rows == lines)

        # A bar 12 dots long is two full cells and a glyph of two columns.
        session.say("widget_del s r1", "widget_add s bar hbar", "widget_set s bar 1 1 12")
        session.until(lambda: dots(glass, 3) == "#" * 12 + "." * (5 * columns - 12))
        assert glass.rows[1:] == lines[1:]

        session.say("screen_set s -backlight off")
        session.until(lambda: glass.backlight < 0.5)
        session.say("screen_set s -backlight on")
        session.until(lambda: glass.backlight == 1)
        assert (glass.violations, glass.eeprom_writes) == ([], 0)


def dots(glass, y):
    picture = glass.pixels()
    return "".join(".#"[not picture.getpixel((x, y))] for x in range(picture.width))
