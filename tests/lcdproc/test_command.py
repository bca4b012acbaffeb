"""The file's table, and `lcmkit serve --lcdproc`."""

import signal
import socket
import subprocess
import sys

import pytest

from lcmkit import InputError
from lcmkit._files.addresses import Address
from lcmkit._files.lcdproc_tables import LcdprocSettings
from lcmkit._files.script import read_script

DISPLAYS = 'version = 1\n[displays.a]\nmodule = "16x2"\n[displays.b]\nmodule = "20x4"\n'


def saved(folder, table=None):
    path = folder / "displays.toml"
    path.write_text(DISPLAYS + ("" if table is None else f"[serve.lcdproc]\n{table}\n"), "utf-8")
    return path


def settings(folder, table):
    return read_script(saved(folder, table), sim=True, check_only=True).serve.lcdproc


def test_the_table(tmp_path):
    assert settings(tmp_path, "").address == ("127.0.0.1", 13666)
    table = 'address = "localhost"\ndisplay = "b"\nsize = "16×2"\nseconds = 5\nencoding = "a00"\n'
    table += "rotation = false\nheartbeat = false\nbacklight = false"
    assert settings(tmp_path, table) == LcdprocSettings(
        Address("localhost", 13666), "b", (16, 2), 5, False, False, False, "0A"
    )


def test_a_name_may_be_composed_either_way(tmp_path):
    table = 'display = "e\u0301"\n[displays."\u00e9"]\nmodule = "16x2"'
    assert settings(tmp_path, table).display == "\u00e9"


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ('display = "c"', "display"),
        ('size = "0x4"', "columns by rows"),
        ("seconds = 0", "from 0.125"),
        ('heartbeat = "off"', "true or false"),
        ("port = 13666", "port"),
        *((f'encoding = "{name}"', "includes ASCII") for name in ("x", "utf-16", "hex", "idna")),
    ],
)
def test_mistakes(table, message, tmp_path):
    with pytest.raises(InputError, match=f"line 7.*{message}"):
        settings(tmp_path, table)


@pytest.mark.skipif(sys.platform == "win32", reason="It is stopped by SIGTERM.")
def test_the_command_needs_no_extra_and_stops_with_a_client_connected(tmp_path):
    without_extras = "import sys; sys.modules.update(starlette=None, anycorn=None, paho=None)"
    program = f"{without_extras}; from lcmkit._cli import script; script()"
    arguments = ["serve", saved(tmp_path, 'display = "b"'), "--lcdproc", "127.0.0.1:0"]
    with subprocess.Popen(
        [sys.executable, "-c", program, *arguments], stdout=subprocess.PIPE
    ) as server:
        try:
            port = int(server.stdout.readline().removeprefix(b"Serving on lcdproc://127.0.0.1:"))
            with socket.create_connection(("127.0.0.1", port), 20) as client:
                client.sendall(b"hello\n")
                assert b"wid 20 hgt 4" in client.recv(100)
                server.send_signal(signal.SIGTERM)
                assert server.wait(20) == 0
        finally:
            server.kill()


def test_other_front_ends_import_none_of_it(tmp_path):
    program = (
        "import sys, lcmkit._cli.serve, lcmkit._serve.server as s, lcmkit._files.script as f;"
        "s.make_front_ends(f.read_script(f.Path(sys.argv[1]), check_only=True).serve);"
        "sys.exit([name for name in sys.modules if 'lcdproc' in name] or 0)"
    )
    (path := saved(tmp_path)).write_text(DISPLAYS + "[serve.http]\n")
    subprocess.run([sys.executable, "-c", program, path], check=True)
