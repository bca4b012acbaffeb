"""`lcmkit serve`, its table in the file, and the other ways to the page."""

import signal
import socket
import subprocess
import sys
from pathlib import Path

import anyio
import httpx
import pytest

import lcmkit
import lcmkit.blocking
from lcmkit._cli import main
from lcmkit._files.script import read_script
from lcmkit._files.serve_tables import ServeSettings
from lcmkit._serve.server import make_front_ends
from tests.support.serving import TOKEN, ask, command, eventually, text_on

FILE = 'version = 1\n[displays.door]\nmodule = "16x2"\n'
SECRET = "hunter2hunter2"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("d.toml").write_text(FILE)


@pytest.fixture
def refusal(monkeypatch, capsys):
    """What `serve` says of a mistake. It fails the test in place of opening any socket."""
    monkeypatch.setattr("lcmkit._cli.serve.run", lambda *_: pytest.fail("It began to serve"))
    monkeypatch.setattr("lcmkit._cli.play.run", lambda *_: pytest.fail("It began to play"))

    def refuse(table, *words):
        Path("d.toml").write_text(FILE + table)
        assert main(words if "demo" in words else ["serve", "d.toml", *words]) == 2
        return capsys.readouterr().err

    return refuse


@pytest.mark.skipif(sys.platform == "win32", reason="It has no SIGTERM")
@pytest.mark.parametrize("backend", ["asyncio", "trio"])
def test_it_serves_as_the_file_says_until_sigterm(backend):
    Path("token").write_bytes(f"{TOKEN}\r\n".encode("utf-8-sig"))
    table = '[serve.http]\naddress = "localhost:0"\ntoken_file = "token"\nhosts = ["LCD.example"]'
    Path("d.toml").write_text(FILE + table)
    headers = {"Authorization": f"Bearer {TOKEN}", "Host": "lcd.example"}
    with command("serve", "d.toml", "--backend", backend) as server:
        url = server.url.replace("localhost", "127.0.0.1")
        assert ask("PUT", f"{url}/displays/door", content="Hi").status_code == 401
        ask("PUT", f"{url}/displays/door", content="Hi", headers=headers)
        assert ask("GET", f"{url}/displays/door/text", headers=headers).text.split() == ["Hi"]
        with httpx.stream("GET", f"{url}/events", headers=headers, trust_env=False, verify=False):
            server.send_signal(signal.SIGTERM)
            assert server.communicate(timeout=10) == ("", "")
        assert server.returncode == 0


def test_with_no_front_end_named_it_is_http_on_loopback():
    [front_end] = make_front_ends(ServeSettings())
    assert front_end.settings.address == ("127.0.0.1", 8162)


@pytest.mark.parametrize("address", ["0.0.0.0:8162", "[::]:1", "192.0.2.7", "lcd.example:1"])
def test_any_other_address_needs_a_token(address, refusal, monkeypatch):
    monkeypatch.setenv("LCMKIT_TOKEN", "")
    assert "needs a token" in refusal("", "--http", address)
    assert "needs a token" in refusal(f'[serve.http]\naddress = "{address}"')
    assert "needs a token" in refusal("", "demo", "--http", address)
    monkeypatch.setenv("LCMKIT_TOKEN", TOKEN)
    settings = ServeSettings(http=ServeSettings().http_on(address))
    assert TOKEN not in repr(make_front_ends(settings))


@pytest.mark.parametrize(
    ("table", "words", "said"),
    [
        ("[serve.htp]", "", "line 4, serve.htp: Unknown key 'htp'. Did you mean http?"),
        ("[serve.http]\naddress = 'http://a'", "", "line 5, serve.http.address: 'http://a' is no"),
        ("[serve.http]\nhosts = ['a:80']", "", "a name with no port"),
        (f"[serve.http]\ntoken = '{SECRET}'", "", "name that with token_file"),
        (f"[serve.http]\ntoken_file = '{SECRET}'", "", "Cannot read the token file"),
        ("[serve.http]\ntoken_file = 'd.toml'", "", "on one line"),
        ("[serve]\nmessage_seconds = 0", "", "from 0.01 to 86,400"),
        (f"[serve]\nmqtt = 'mqtt://u:{SECRET}@localhost'", "", "as in [serve.mqtt]"),
        (f"[serve.mqtt]\nurl = ['mqtt://u:{SECRET}@localhost']", "", "not valid"),
        ("[serve.mqtt]\nurl = 'mqtt://localhost'\nca_file = 'ca'", "", "mqtts://"),
        ("[serve.mqtt]\nurl = 'mqtts://localhost'\nca_file = 'd.toml'", "", "PEM"),
        ("[serve.mqtt]\nurl = 'mqtt://localhost'\ndiscovery = '#'", "", "line 6, serve.mqtt.disc"),
        ("", "--http 127.0.0.1:65536", "is no address"),
        ("", "--mqtt localhost", "mqtt://HOST:PORT/PREFIX"),
        ("", "--mqtt mqtt://localhost/a/+", "no + or #"),
        ("", "--mqtt mqtt://a..b", "not valid"),
        ("", f"--mqtt mqtt://u:{SECRET}/x@localhost", "not valid"),
        ("", f"--mqtt mqtt://u:12/{SECRET}@localhost", "%2F"),
        ("", f"--mqtt mqtt://u:{SECRET}@localhost:port", "not valid"),
        ("", f"--mqtt mqtt://:{SECRET}@localhost", "needs a user"),
        ("[displays.'a/b']\nmodule = '16x2'", "", "Rename the display"),
        ("[displays.'a+b']\nmodule = '16x2'", "--mqtt mqtt://localhost", "Rename the display"),
    ],
)
def test_a_mistake_is_told_with_no_secret_before_anything_is_opened(table, words, said, refusal):
    told = refusal(table, *words.split())
    assert said in told
    assert SECRET not in told


def test_a_brokers_url():
    url = "mqtts://me%40home:p%2Fw@[::1]/house/lcds/"
    Path("d.toml").write_text(f"{FILE}[serve.mqtt]\nurl = '{url}'\ndiscovery = false")
    mqtt = read_script(Path("d.toml")).serve.mqtt
    assert (mqtt.broker.user, mqtt.broker.password, mqtt.discovery) == ("me@home", "p/w", None)
    assert str(mqtt.broker) == "mqtts://[::1]:8883/house/lcds"
    assert "p/w" not in repr(mqtt)


@pytest.mark.parametrize(("package", "extra"), [("anycorn", "http"), ("paho", "mqtt")])
def test_a_missing_extra_gives_its_pip_line(package, extra, refusal, monkeypatch):
    monkeypatch.setitem(sys.modules, package, None)
    told = refusal("", "--http", "0", "--mqtt", "mqtt://localhost")
    assert f"pip install 'lcmkit[{extra}]'" in told


def test_a_port_that_is_taken(capsys):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert main(["serve", "d.toml", "--http", str(taken.getsockname()[1])]) == 1
    assert "Cannot listen on 127.0.0.1:" in capsys.readouterr().err


def test_a_program_that_does_not_serve_loads_none_of_it():
    code = (
        "import sys, lcmkit.blocking, lcmkit._cli as cli; cli.main(['play', 'd.toml', '--check'])\n"
        "lcmkit.blocking.open_display('16x2').show('a'); print(*sys.modules)"
    )
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True)
    assert "lcmkit._cli" in loaded
    for name in "lcmkit._serve", "serve_tables", "starlette", "anycorn", "paho":
        assert name not in loaded


def test_a_script_plays_on_the_page():
    scenes = '[[tracks]]\ndisplay = "door"\nscenes = [{ seconds = 60, show = "Playing" }]'
    Path("d.toml").write_text(FILE + scenes)
    with command("play", "d.toml", "--sim", "--http", "0") as player:
        eventually(lambda: text_on(player, "door"), "Playing")


def test_with_no_async():
    with lcmkit.blocking.open_displays("d.toml") as displays:
        with lcmkit.blocking.serve_http(displays, "0") as server:
            ask("PUT", f"{server.url}/displays/door", content="Plain")
            with pytest.raises(lcmkit.DeviceError, match="Cannot listen"):
                lcmkit.blocking.serve_http(displays["door"], server.url.removeprefix("http://"))
        assert displays["door"].emulator.shows("Plain")
        with lcmkit.blocking.open_display("16x2") as other, pytest.raises(lcmkit.InputError):
            lcmkit.blocking.serve_http({"a": other, "b": displays["door"]}, "0")
        outliving = lcmkit.blocking.serve_http(displays, "0")
    outliving.close()


def test_only_open_displays_are_served():
    async def serve():
        async with lcmkit.serve_http("16x2", "0"):
            pass

    with pytest.raises(lcmkit.InputError, match="Give a Display"):
        anyio.run(serve)
