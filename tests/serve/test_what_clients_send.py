"""Each of these has one plain meaning."""

import json
from base64 import b64encode, encodebytes, urlsafe_b64encode

import pytest

import lcmkit
from lcmkit._cli import main
from lcmkit._serve.content import is_picture, read_text, read_widget
from lcmkit._serve.lights import read_light
from lcmkit.widgets import Bar, Column, Gauge, Sparkline, Text
from tests.support.serving import ask, command, picture, served, text_on

pytestmark = pytest.mark.anyio
LCD = "/displays/lcd"
FORM = {"content-type": "application/x-www-form-urlencoded"}


@pytest.mark.parametrize(
    ("sent", "meant"),
    [
        ({"bar": None}, Bar(None)),
        ({"bar": "0.4"}, Bar(0.4)),
        ({"gauge": " 40", "high": "100"}, Gauge(40, high=100)),
        ({"sparkline": [1, None, "3"]}, Sparkline([1, None, 3])),
        ({"column": [None, {"text": None}]}, Column("--", "--")),
        ({"column": ["a", "b"], "sizes": ["2", "*"]}, Column("a", "b", sizes=[2, "*"])),
        ({"text": "a", "scale": "1.5"}, Text("a", scale=1.5)),
        ({"text": 21.5}, Text("21.5")),
        ({"column": [7, "days"]}, Column("7", "days")),
        ({"message": "Door open"}, "Door open"),
        ({"title": "Hall", "message": 3}, "Hall\n3"),
        *((empty, "") for empty in ("", {"message": ""}, {"message": None}, {"text": ""})),
    ],
)
def test_json(sent, meant):
    assert read_widget(json.dumps(sent).encode()) == meant


@pytest.mark.parametrize("sent", [{"bar": "unavailable"}, {"bar": True}, {"text": ["a"]}])
def test_what_has_no_plain_meaning_is_still_refused(sent):
    with pytest.raises(lcmkit.InputError, match="must be"):
        read_widget(json.dumps(sent).encode())


def test_home_assistants_lights():
    assert read_light('{"state": "OFF", "transition": 2}', 0.5) == (0, None)
    assert read_light('{"state": "ON", "brightness": "51"}', 0.5) == (0.2, None)
    assert read_light('{"state": "ON", "flash": "short"}', 0.5) == (0.5, None)


@pytest.mark.parametrize("text", ["Hello", "Hi", "Привет\n", "7"])
def test_a_c_string_is_not_taken_for_utf_16(text):
    assert (
        read_text(text.encode() + b"\0")
        == read_text(text.encode().ljust(32, b"\0"))
        == text.strip()
    )
    assert read_text(f"{text} 1".encode("utf-16-le")) == f"{text} 1"


@pytest.mark.parametrize(
    ("options", "shown"),
    [
        ({"data": {"message": "Door 1 + 2 °C"}}, "Door 1 + 2 °C"),
        ({"data": {"text": "50% & up"}}, "50% & up"),
        ({"content": "text=1+1 is 2", "headers": FORM}, "1+1 is 2"),
        ({"content": "a=1+1%20", "headers": FORM}, "a=1+1%20"),
        ({"content": "text=a&b=c", "headers": FORM}, "text=a&b=c"),
        ({"content": "text=a+b", "headers": {"content-type": "text/plain"}}, "text=a+b"),
        ({"files": {"message": (None, "In a form")}}, "In a form"),
        ({"files": {"a": ("a.json", '{"text": 5}', "application/json")}}, "5"),
    ],
)
async def test_forms(options, shown):
    async with served() as (lcd, client):
        assert (await client.post(f"{LCD}/message", **options)).status_code == 204
        assert lcd.emulator.shows(shown)


@pytest.mark.parametrize("anyio_backend", ["asyncio"])
async def test_a_picture_in_a_form_or_in_base64():
    large = picture("red", (300, 300), "BMP")
    async with served("st7735-80x160") as (lcd, client):
        for options in [
            {"files": {"file": ("a.bmp", large, "application/octet-stream")}},
            {"content": encodebytes(large)},
            {"content": b64encode(picture("red")), "headers": {"content-type": "image/png"}},
            {"content": b"data:image/gif;base64," + b64encode(picture("red", kind="GIF"))},
            {"json": {"picture": encodebytes(large).decode(), "fit": "cover"}},
            {"json": {"layers": [{"picture": b64encode(picture("red")).decode()}]}},
        ]:
            await lcd.clear()
            answer = await client.put(LCD, **options)
            assert (answer.text, lcd.emulator.pixels().getpixel((40, 80))) == ("", (255, 0, 0))
        padded = {"picture": b64encode(picture("red")).decode(), "fit": "x" * 70_000}
        assert (await client.put(LCD, json=padded)).status_code == 413
        two = {"a": (None, "one"), "b": (None, "two")}
        assert "one text or one file" in (await client.put(LCD, files=two)).text


async def test_an_empty_json_message_takes_the_message_away_and_hold_has_any_case():
    async with served() as (lcd, client), lcd.keys() as keys:
        await client.put(LCD, content="Screen")
        for empty in b'""', b'{"message": ""}', b"":
            await client.post(f"{LCD}/message", content="Ding")
            await client.post(
                f"{LCD}/message", content=empty, headers={"content-type": "application/json"}
            )
            assert lcd.emulator.shows("Screen")
        await client.post(f"{LCD}/keys/up", params={"hold": "True"})
        assert [(await keys.get()).kind for _ in range(2)] == ["press", "hold"]


async def test_a_wrong_origin_names_both_values():
    async with served() as (_, client):
        headers = {"Host": "localhost", "Origin": "http://localhost:8080"}
        answer = await client.put(LCD, content="x", headers=headers)
    assert "'http://localhost:8080', and the Host is 'localhost'" in answer.text


@pytest.mark.parametrize(
    "words",
    [
        ["--mqt=mqtt://me:s3 cr@et@host"],
        ["16x2", "sim:", "mqtt://me:s3cr@host"],
        ["mqtt://me:s3cr@host"],
    ],
)
def test_a_usage_error_does_not_repeat_a_password(words, capsys):
    assert main(["serve", *words]) == 2
    assert "s3" not in capsys.readouterr().err


def test_one_module_is_served_with_no_file(capsys):
    with command("serve", "16x2", "i2c:", "--sim", "--http", 0) as server:
        ask("PUT", f"{server.url}{LCD}", content="No file")
        assert text_on(server, "lcd") == "No file"
    assert (main(["serve", "16x2"]), "serve 16x2 sim:" in capsys.readouterr().err) == (2, True)


def test_only_base64_is_taken_for_a_picture_and_it_may_come_late_in_json():
    assert not is_picture(b"/9j/ hello")
    assert is_picture(urlsafe_b64encode(picture("red", (8, 8), "JPEG")))
    large = encodebytes(picture("red", (300, 300), "BMP")).decode()
    sent = json.dumps({"column": ["a" * 2000, {"picture": large}]})
    assert len(read_widget(sent.encode()).children) == 2
