"""Nobody gets in who should not, and nobody who does can do harm."""

import builtins
import io
import json
import logging
import os
import random
import socket
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import anyio
import httpx
import pytest
from PIL import Image
from starlette.responses import Response

import lcmkit
from lcmkit._files.addresses import Address
from lcmkit._files.serve_tables import HttpSettings
from lcmkit._files.widget_tables import WIDGETS, options_of
from lcmkit._serve import content
from lcmkit._serve.http import connections, feed, gate, uploads
from lcmkit._serve.served import ServedDisplay
from lcmkit.widgets import Text, Widget
from tests.support.serving import TOKEN, connect, picture, served, until

pytestmark = pytest.mark.anyio
LCD = "/displays/lcd"


async def test_a_page_of_another_site_can_neither_write_nor_read():
    async with served() as (lcd, client), lcd.keys() as keys:
        port = client.base_url.port
        for headers in [
            {"Host": f"rebound.example:{port}"},
            {"Host": f"rebound.example:{port}", "Origin": f"http://rebound.example:{port}"},
            {"Host": "localhost.example"},
            {"Host": "127.0.0.1.example"},
            {"Host": f"0.0.0.0:{port}"},
            {"Origin": "https://other.example"},
            {"Origin": f"http://127.0.0.1:{port + 1}"},
            {"Origin": "null"},
        ]:
            for method, path in ("POST", "message"), ("POST", "keys/up"), ("GET", "text"):
                answer = await client.request(method, f"{LCD}/{path}", content="x", headers=headers)
                assert answer.status_code == 403, headers
        assert lcd.emulator.shows("")
        assert await keys.get(0) is None
        for host in f"localhost:{port}", "[::1]:1", "LOCALHOST":
            headers = {"Host": host, "Origin": f"http://{host}"}
            assert (await client.put(LCD, content="x", headers=headers)).status_code == 204
        assert (
            "frame-ancestors 'none'" in (await client.get("/")).headers["content-security-policy"]
        )


async def test_on_a_network_its_names_are_numbers_its_own_and_those_listed():
    """The gate alone, with no socket."""
    settings = HttpSettings(Address("0.0.0.0", 1), hosts=("lcd.example",))
    transport = httpx.ASGITransport(gate.Gate(Response(), settings, TOKEN))
    async with httpx.AsyncClient(transport=transport, base_url="http://localhost") as client:
        hosts = {
            "192.0.2.7:1": 200,
            socket.gethostname(): 200,
            "lcd.example": 200,
            "a.example": 403,
        }
        for host, status in hosts.items():
            headers = {"Host": host, "Authorization": f"Bearer {TOKEN}"}
            assert (await client.get("/displays", headers=headers)).status_code == status


async def test_a_token_guards_all_but_the_empty_page_and_reaches_no_log(caplog, capfd):
    caplog.set_level(logging.DEBUG)
    logging.getLogger("httpx").setLevel(logging.WARNING)
    async with served(token=TOKEN) as (lcd, client):
        for given in None, "Bearer", f"Bearer {TOKEN}x", f"Bearer {TOKEN[:-1]}", f"Basic {TOKEN}":
            headers = {"Authorization": given} if given else {}
            for path in "/displays", "/events", f"{LCD}/text", f"{LCD}/glass.png", "/nowhere":
                answer = await client.get(path, headers=headers)
                assert (answer.status_code, TOKEN[:-1] in answer.text) == (401, False)
            assert (await client.put(LCD, content="x", headers=headers)).status_code == 401
        assert (await client.get("/")).status_code == 200
        assert lcd.emulator.shows("")
        await client.put(LCD, content="In", headers={"Authorization": f"bearer {TOKEN}"})
        assert lcd.emulator.shows("In")
        broken = f"GET / HTTP/1.1\nHost: localhost\nAuthorization : Bearer {TOKEN}\n\n"
        async with await connect(client, broken) as stream:
            assert b" 400 " in await stream.receive()
    assert TOKEN not in caplog.text + "".join(capfd.readouterr())


FIRST = {"bar": 1, "gauge": 1, "sparkline": [1], "spinner": True, "icon": "play"}
LISTS = ("log", "menu", "row", "column", "layers", "pages")


def test_no_argument_of_any_widget_at_any_depth_touches_a_file(tmp_path, monkeypatch):
    """It goes through the table of widgets, so a new widget or option is tried too."""

    from font_source_sans_pro import SourceSansPro

    monkeypatch.chdir(tmp_path)
    Path("canary.png").write_bytes(picture("red"))
    for name in "canary.ttf", "canary":
        Path(name).write_bytes(Path(SourceSansPro).read_bytes())
    touched = []

    def watch(owner, name):
        real = getattr(owner, name)

        def spy(path, *args, **kwargs):
            # A time zone's name is looked up in the zone database, and nowhere else.
            if "canary" in str(path) and "zoneinfo" not in str(path):
                touched.append(path)
            return real(path, *args, **kwargs)

        monkeypatch.setattr(owner, name, spy)

    for owner, name in (builtins, "open"), (io, "open"), (os, "open"), (os, "stat"):
        watch(owner, name)
    paths = ["canary", "canary.ttf", str(tmp_path / "canary.png"), f"../../../..{tmp_path}/canary"]
    values = [each for path in paths for each in (path, ["sans", path], {"font": path})]
    refusals = set()
    for name in WIDGETS:
        first = ["a"] if name in LISTS else FIRST.get(name, "a")
        for key in name, *options_of(name):
            for value in values:
                widget = {name: first, key: value}
                for tried in widget, {"pages": [{"layers": [{"row": [{"column": [widget]}]}]}]}:
                    try:
                        content.read_widget(json.dumps(tried).encode())
                    except lcmkit.InputError as error:
                        refusals.add((key, "can name no file" in str(error)))
    assert touched == []
    assert {("picture", True), ("font", True)} <= refusals
    assert content.read_widget(b'{"text": "a", "font": ["bold"]}') == Text("a", font=["bold"])


@dataclass(frozen=True)
class Failing(Widget):
    after: int

    def draw(self, canvas):
        if canvas.tick(0.02) >= self.after:
            raise OSError("\x1b[2J")


async def test_no_widget_ends_the_server_and_the_layers_keep_their_order(caplog):
    async with lcmkit.open_display("16x2") as lcd:
        core, glass = ServedDisplay("lcd", lcd), lcd.emulator
        await core.show("Screen")
        with pytest.raises(lcmkit.InputError, match="cannot be drawn"):
            await core.show(Failing(0))
        assert core.rows == ["Screen", ""]
        for show in core.cover, core.show_message, core.show:
            caplog.clear()
            await show(Failing(1))
            await until(lambda: "taken off the glass" in caplog.text)
            assert "\x1b" not in caplog.text
        await core.cover(Text("Cover"))
        await core.show("New")
        await core.set_row(1, "row")
        assert glass.shows("Cover")
        await core.show_message("Message", 60)
        await core.cover(None)
        assert glass.shows("Message")
        await core.show_message("")
        assert glass.shows("New\nrow")


@pytest.mark.parametrize("module", ["16x2", "ssd1306-128x32"])
@pytest.mark.parametrize("anyio_backend", ["asyncio"])
async def test_odd_widgets_are_shown_or_refused(module, anyio_backend):

    odd = [None, True, -1, 0, 1e308, 10**400, float("nan"), "", "\0\x1b", "%99999Y", [], [[]], {}]
    odd += [16, 0.01, "red", "right", ["a", {"spinner": True}], [1, 2], "\U000f0000" * 3]
    chance, statuses = random.Random(1), set()
    async with served(module) as (lcd, client):
        for name in [*WIDGETS] * 8:
            first = ["a", "b"] if name in LISTS else FIRST.get(name, "a")
            widget = {name: first, chance.choice([name, *options_of(name)]): chance.choice(odd)}
            headers = {"Content-Type": "application/json"}
            answer = await client.put(LCD, content=json.dumps(widget), headers=headers)
            assert answer.status_code in (204, 400), widget
            statuses.add(answer.status_code)
        assert (statuses, lcd.emulator.violations) == ({204, 400}, [])


@pytest.mark.parametrize("backpack", ["openlcd", "adafruit"])
async def test_no_client_wears_out_the_eeprom(backpack):
    link = f"sim:serial:?backpack={backpack}&boot=0&baud=115200"
    async with served("16x2", link) as (lcd, client):
        before = lcd.emulator.eeprom_writes
        for step in range(21):
            answer = await client.put(f"{LCD}/backlight", content=f"0.{step % 2 + 1}")
            assert answer.status_code == (204 if step < 20 else 429)
        assert 3500 < int(answer.headers["retry-after"]) <= 3600
        spent = lcd.emulator.eeprom_writes
        assert 20 <= spent - before <= 3 * 20
        for body in "0.2", "off", "0.2", "off", "0.2":
            answer = await client.put(f"{LCD}/backlight", content=body)
            assert answer.is_success == (backpack == "adafruit" or body == "0.2")
        commands = "|+\xff\0\0 \xfe\x99\x01" + "".join(
            f"{lcmkit.Glyph.from_rom(n)}" for n in (254, 124, 43)
        )
        await client.put(LCD, content=f"{commands}\nЖЩЮЯ")
        assert lcd.emulator.eeprom_writes == spent


async def test_keys_that_wake_a_stored_light_count_too(monkeypatch):
    monkeypatch.setattr("lcmkit._serve.served.EEPROM_BURST", 1)
    link = "sim:serial:?backpack=openlcd&boot=0&baud=115200"
    async with served("16x2", link, backlight_timeout=0.1) as (lcd, client):
        for status in 204, 429:
            await until(lambda: lcd.glass.backlight == 0)
            assert (await client.post(f"{LCD}/keys/up")).status_code == status
            await until(lambda: lcd.glass.backlight or status == 429)  # noqa: B023


async def test_a_board_that_stores_its_glyphs_is_not_served():
    with pytest.raises(lcmkit.UnsupportedError, match="glyphs = true"):
        async with served("16x2", "sim:serial:?backpack=openlcd&boot=0", glyphs=True):
            pass


async def test_what_is_too_large_or_too_deep_is_refused():
    async def endless():
        for _ in range(64):
            yield b"x" * (1 << 16)

    vast = io.BytesIO()
    Image.new("1", (5000, 4000)).save(vast, "PNG")
    as_json = {"Content-Type": "application/json"}
    async with served() as (lcd, client):
        for body, headers, status, words in [
            (b"x" * (64 << 10), {}, 204, ""),
            (b"y" * (64 << 10) + b"y", {}, 413, "64 KiB"),
            (endless(), {}, 413, "64 KiB"),
            (picture("red") + bytes(8 << 20), {}, 413, "8 MiB"),
            (vast.getvalue(), {}, 413, "16 million pixels"),
            ("[" * 60_000, as_json, 400, "nests too deeply"),
            ('{"row":[' * 21 + '"a"' + "]}" * 21, as_json, 400, "20"),
            ('{"row":[' + '"a",' * 199 + '"a"]}', as_json, 413, "200 widgets"),
            (json.dumps({"row": [{"layers": [*"abc"]}] * 3}), as_json, 413, "8 layers"),
        ]:
            answer = await client.put(LCD, content=body, headers=headers)
            assert (answer.status_code, words in answer.text) == (status, True), answer.text
        assert lcd.emulator.shows("x" * 16)
        promise = f"PUT {LCD} HTTP/1.1\nHost: localhost\nContent-Length: {10**12}\n\n"
        async with await connect(client, promise) as stream:
            assert b" 413 " in await stream.receive()


async def test_a_body_that_nobody_reads_holds_nothing_up():
    chunks = "1\nx\n" * 50 + "0\n\n"
    async with served() as (_, client):
        for request in f"GET {LCD}/glass.png", f"POST {LCD}/keys/up", "PUT /displays/none":
            head = f"{request} HTTP/1.1\nHost: localhost\nConnection: close\n"
            async with await connect(
                client, f"{head}Transfer-Encoding: chunked\n\n{chunks}"
            ) as stream:
                with anyio.fail_after(3):
                    assert b"".join([data async for data in stream]).startswith(b"HTTP/1.1 ")


async def test_a_slow_or_broken_body_shows_nothing(monkeypatch):
    monkeypatch.setattr(uploads, "BODY_SECONDS", 0.05)
    half = f"PUT {LCD} HTTP/1.1\nHost: localhost\nContent-Length: 9\n\nHalf"
    async with served() as (lcd, client):
        await (await connect(client, half)).aclose()
        async with await connect(client, half) as stream:
            assert b" 408 " in await stream.receive()
        assert lcd.emulator.shows("")


async def test_requests_connections_and_viewers_are_limited(monkeypatch):
    monkeypatch.setattr(connections, "MAX_FROM_ONE", 3)
    monkeypatch.setattr(feed, "MAX_VIEWERS", 1)
    monkeypatch.setattr(gate, "REQUEST_BURST", 3)
    monkeypatch.setattr(gate, "REQUESTS_PER_SECOND", 0.1)
    async with (
        served() as (_, client),
        await connect(client, "GET /events HTTP/1.1\nHost: localhost\n\n") as viewer,
    ):
        assert b" 200 " in await viewer.receive()
        assert "viewers already" in (await client.get("/events")).text
        assert [(await client.get("/displays")).status_code for _ in range(2)] == [200, 429]
        async with await connect(client), await connect(client) as fourth:
            assert (await fourth.receive()).endswith(b"Too many connections. Try again.\n")


async def test_a_flood_skips_frames():
    async with served("16x2", "sim:serial:?backpack=matrix-orbital&boot=0&baud=2400") as (
        lcd,
        client,
    ):
        lcd.emulator.log.clear()
        async with anyio.create_task_group() as tasks:
            for number in range(40):
                tasks.start_soon(lambda n=number: client.put(LCD, content=chr(48 + n) * 16))
        assert 16 <= len(lcd.emulator.log) < 16 * 20


@pytest.mark.parametrize("stall", [0.1, 60])
async def test_a_viewer_that_never_reads_is_dropped_and_delays_no_stop(stall, monkeypatch):
    monkeypatch.setattr(connections, "STALL_SECONDS", stall)
    monkeypatch.setattr(feed, "MAX_VIEWERS", 1)
    with socket.socket() as deaf, anyio.fail_after(20):
        deaf.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 1024)
        async with served("st7789-240x320") as (lcd, client):
            await lcd.show(Image.frombytes("RGB", lcd.size, random.Random(0).randbytes(230_400)))
            deaf.connect((client.base_url.host, client.base_url.port))
            deaf.send(b"GET /events HTTP/1.1\r\nHost: localhost\r\n\r\n")
            await anyio.wait_readable(deaf)
            await anyio.sleep(0.3)
            while stall < 1:
                async with client.stream("GET", "/events") as answer:
                    if answer.is_success:
                        break
                await anyio.sleep(0.05)


async def test_a_connection_that_has_ended_no_longer_counts(monkeypatch):
    """Or a shell's loop of `curl` would be refused after a second."""
    monkeypatch.setattr(connections, "MAX_FROM_ONE", 4)
    async with served() as (_, client):
        for request in ["GET /displays HTTP/1.1\nHost: localhost\n\n", "nonsense\n\n"] * 5:
            async with await connect(client, request) as stream:
                assert b" 503 " not in await stream.receive()
            await anyio.sleep(0.01)  # for the loop to look at its sockets
            await anyio.wait_all_tasks_blocked()


async def test_a_viewer_that_asked_twice_and_left_frees_its_connection(monkeypatch):
    """With a second request waiting, anycorn reads no more, and so sees no end."""
    monkeypatch.setattr(connections, "MAX_FROM_ONE", 1)
    twice = "GET /events HTTP/1.1\nHost: localhost\n\n" * 2
    async with served() as (lcd, client):
        with anyio.fail_after(5):
            admitted = 0
            while admitted < 2:
                await lcd.show(str(anyio.current_time()))
                async with await connect(client) as stream:
                    with suppress(anyio.BrokenResourceError):
                        await stream.send(twice.replace("\n", "\r\n").encode())
                        admitted += b" 200 " in await stream.receive()
                await anyio.sleep(0.05)


async def test_a_viewer_that_stalls_above_its_socket_is_dropped_too(monkeypatch):
    """As one can with HTTP/2's flow control."""

    async def send(message):
        if message["type"] == "http.response.body":
            await anyio.sleep_forever()

    monkeypatch.setattr(feed, "_SLOWEST_SEND", 0.01)
    with anyio.move_on_after(3) as waiting:
        await feed.Feed({})({}, anyio.sleep_forever, send)
    assert not waiting.cancelled_caught
