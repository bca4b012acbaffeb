"""Each route, through a real socket. The emulated chip says what reached the glass."""

import io
import json
from base64 import b64decode

import pytest
from PIL import Image

import lcmkit
from lcmkit._serve import served as core
from lcmkit._serve.http.feed import Feed
from lcmkit.emulator import Emulator
from tests.support.serving import picture, served, until

pytestmark = pytest.mark.anyio
LCD = "/displays/lcd"


async def test_text_rows_widgets_and_messages_are_on_the_glass_when_the_call_returns():
    async with served() as (lcd, client):
        glass = lcd.emulator
        assert (await client.put(LCD, content="Привет\n21.5°C\n")).status_code == 204
        assert glass.shows("Привет\n21.5°C")
        await client.put(f"{LCD}/rows/0", content="Top\r\n")
        assert glass.shows("Top\n21.5°C")
        await client.put(f"{LCD}/rows/1")
        assert glass.shows("Top")
        await client.put(LCD, json={"column": [{"text": "a", "align": "right"}, "b"]})
        assert glass.shows(f"{'a':>16}\nb")
        await client.put(f"{LCD}/rows/1", content="Over")
        await client.post(f"{LCD}/message?seconds=60", content="Ding")
        assert glass.shows("Ding")
        await client.post(f"{LCD}/message")
        assert glass.shows(f"{'a':>16}\nOver")
        await client.put(f"{LCD}/rows/1")
        await client.post(f"{LCD}/message?seconds=0.01", json={"text": "Dong"})
        await until(lambda: glass.shows(f"{'a':>16}\nb"))


async def test_a_body_is_text_in_the_charset_that_it_names():
    form = "application/x-www-form-urlencoded"
    async with served() as (lcd, client):
        for kind, body, text in [
            (form, b"a+b=50%25&c", "a+b=50%25&c"),
            (form, b'{"bar": 1}', '{"bar": 1}'),
            (form, b"GIF89a or BMP?", "GIF89a or BMP?"),
            ('text/plain; Charset="windows-1251"', "Привет".encode("cp1251"), "Привет"),
            (f"{form};charset=ISO-8859-1", b"5\xb0C", "5°C"),
            ("text/plain", "one\r\ntwo\r\n".encode("utf-16"), "one\ntwo"),
            ("application/octet-stream", "BOM".encode("utf-8-sig"), "BOM"),
            ("application/json; charset=utf-16", '"JSON"'.encode("utf-16"), "JSON"),
        ]:
            answer = await client.put(LCD, content=body, headers={"Content-Type": kind})
            assert lcd.emulator.shows(text), answer.text


async def test_pictures_and_rows_on_graphic_glass():
    async with served("st7735-128x160") as (lcd, client):
        for kind, color in ("PNG", (255, 0, 0)), ("BMP", (0, 255, 0)), ("GIF", (0, 0, 255)):
            await client.put(LCD, content=picture(color, (128, 160), kind))
            assert lcd.emulator.pixels().getcolors() == [(128 * 160, color)]
        await client.put(f"{LCD}/rows/0", content="Caption")
        assert lcd.emulator.pixels().crop((0, 0, 128, 12)).getcolors() != [(128 * 12, color)]
        assert lcd.emulator.pixels().crop((0, 30, 128, 160)).getcolors() == [(128 * 130, color)]
        await client.put(LCD, content="one\ntwo\nthree")
        await client.put(f"{LCD}/rows/1", content="2")
        edited = lcd.emulator.pixels()
        await lcd.show("one\n2\nthree")
        assert lcd.emulator.pixels() == edited


async def test_the_glass_is_read_back_on_a_link_that_is_not_emulated():
    chip = Emulator("16x2", "i2c:")
    async with served("16x2", chip.link) as (_, client):
        await client.put(LCD, content="Grüße")
        text = await client.get(f"{LCD}/text")
        assert text.content.decode() == f"{'Grüße':16}\n{'':16}\n"
        assert text.headers["content-type"] == "text/plain; charset=utf-8"
        png = Image.open(io.BytesIO((await client.get(f"{LCD}/glass.png")).content))
        assert png.tobytes() == chip.image().tobytes()
        [facts] = (await client.get("/displays")).json()
        wanted = {"name": "lcd", "size": [16, 2], "rows": 2, "state": "up", "emulated": False}
        assert facts.items() >= wanted.items()


async def test_each_form_of_the_backlight():
    async with served("grove-lcd-rgb", "sim:i2c:") as (lcd, client):
        for body, level, color in [
            ("off\n", 0, None),
            ("ON", 1, None),
            (".5", 0.5, None),
            ('{"color": "red"}', 0.5, (255, 0, 0)),
            ('{"state": "OFF"}', 0, (255, 0, 0)),
            ('{"state": "ON"}', 0.5, (255, 0, 0)),
            ('{"state":"ON","brightness":51,"color":{"r":0,"g":9,"b":0}}', 0.2, (0, 9, 0)),
            ('{"level": 1, "color": [0, 0, 255]}', 1, (0, 0, 255)),
        ]:
            answer = await client.put(f"{LCD}/backlight", content=body)
            assert (lcd.glass.backlight, lcd.glass.backlight_color) == (level, color), answer.text
        assert lcd.emulator.backlight_color == (0, 0, 255)


async def test_a_key_is_pressed():
    async with served() as (lcd, client), lcd.keys() as keys:
        await client.post(f"{LCD}/keys/up")
        await client.post(f"{LCD}/keys/enter?hold=true")
        heard = [" ".join(await keys.get(0)) for _ in range(6)]
        assert heard[1::3] == ["up click", "enter hold"]


async def test_a_display_that_is_down_gives_503_and_keeps_the_content(monkeypatch):
    monkeypatch.setattr(core, "_FAULT_SECONDS", 0.01)
    async with served(timeout=None) as (lcd, client):
        lcd.emulator.unplug()
        for answer in [
            await client.put(LCD, content="Kept"),
            await client.put(f"{LCD}/rows/1", content="too"),
            await client.get(f"{LCD}/text"),
        ]:
            assert (answer.status_code, answer.text[:20]) == (503, "lcd is out of reach.")
        assert (await client.get("/displays")).json()[0]["state"] == "down"
        lcd.emulator.plug()
        await lcd.wait_for(lcmkit.LinkState.UP)
        assert lcd.emulator.shows("Kept\ntoo")


JSON = {"Content-Type": "application/json"}
MISTAKES = [
    ("PUT /displays/lcdd", "x", {}, 404, "Did you mean lcd?"),
    ("GET /nowhere", "", {}, 404, "/openapi.json"),
    ("POST ~", "x", {}, 405, "curl -X PUT"),
    ("PUT ~/rows/2", "x", {}, 400, "rows 0 to 1"),
    ("PUT ~/rows/-1", "x", {}, 400, "rows 0 to 1"),
    ("PUT ~/rows/0", "a\nb", {}, 400, "one line"),
    ("PUT ~/rows/0", picture("red"), {}, 415, "takes text"),
    ("PUT ~/rows/0", '{"bar": 1}', JSON, 415, "takes text"),
    ("PUT ~", b"caf\xe9", {}, 400, "0xE9 is not UTF-8"),
    ("PUT ~", "x", {"Content-Type": "text/plain; charset=rot13"}, 400, "Unknown encoding"),
    ("PUT ~", "+2AA-", {"Content-Type": "text/plain; charset=utf-7"}, 400, "not valid"),
    ("PUT ~", "x", {"Content-Type": "multipart/form-data; boundary=a"}, 415, "--data-binary"),
    ("PUT ~", "x", {"Content-Encoding": "gzip"}, 415, "Content-Encoding"),
    ("PUT ~", "x", {"Content-Type": "image/png"}, 400, "not a picture"),
    ("PUT ~", picture("red")[:60], {}, 400, "cut short"),
    ("PUT ~", "{bar: 1}", JSON, 400, "not valid JSON"),
    ("PUT ~", '"\\ud800"', JSON, 400, "not valid JSON"),
    ("PUT ~", '{"row": [{"bar": 1, "colour": 1}]}', JSON, 400, "row[0].colour: Unknown key"),
    ("PUT ~", '{"\\u009b2J\\n": 1}', JSON, 400, r"\x9b2J\n"),
    ("POST ~/message?seconds=nan", "x", {}, 400, "from 0.01 to 86400"),
    ("POST ~/message?seconds=soon", "x", {}, 400, "must be a number"),
    ("POST ~/message?second=1", "x", {}, 400, "Did you mean seconds?"),
    ("PUT ~/backlight", "50", {}, 400, "a level from 0 to 1"),
    ("PUT ~/backlight", "0.5", {}, 400, "can only switch"),
    ("PUT ~/backlight", '{"color": "red"}', {}, 400, "no RGB backlight"),
    ("POST ~/keys/entr", "", {}, 400, "Did you mean enter?"),
]


async def test_a_mistake_gets_a_status_and_one_plain_line_and_changes_nothing():
    async with served("16x2", "sim:i2c:") as (lcd, client):
        await client.put(LCD, content="Before")
        for request, body, headers, status, words in MISTAKES:
            method, path = request.replace("~", LCD).split()
            answer = await client.request(method, path, content=body, headers=headers)
            assert (answer.status_code, words in answer.text) == (status, True), answer.text
            assert answer.text[:-1].isprintable()
            assert answer.headers["content-type"].startswith("text/plain")
        assert lcd.emulator.shows("Before")
        assert lcd.emulator.backlight == 1


async def test_a_viewer_is_sent_the_glass_and_then_each_change(monkeypatch):
    feeds, run = [], Feed.run
    monkeypatch.setattr(Feed, "run", lambda feed: feeds.append(feed) or run(feed))
    async with served("ssd1306-128x32") as (lcd, client):
        for text in "First visit", "Second visit":
            await until(lambda: feeds and not feeds[0]._viewers)
            await lcd.show(text)
            await until(lambda: not feeds[0]._events)  # the last visit's picture is dropped
            async with client.stream("GET", "/events") as answer:
                lines = answer.aiter_lines()
                for _ in range(2):
                    while not (line := await anext(lines)).startswith('data: {"name"'):
                        pass
                    dots = Image.open(io.BytesIO(b64decode(json.loads(line[6:])["dots"])))
                    assert dots.tobytes() == lcd.emulator.pixels().tobytes()
                    await lcd.show("Changed")
                async for _ in lines:
                    await lines.aclose()


async def test_openapi_is_valid_and_each_of_its_operations_works():
    from openapi_spec_validator import validate

    async with served() as (_, client):
        description = (await client.get("/openapi.json")).json()
        validate(description)
        for path, operations in description["paths"].items():
            url = path.format(name="lcd", row=0, key="up")
            for method, operation in operations.items():
                async with client.stream(method, url, content="on" * (method != "get")) as answer:
                    unnamed = path == "/values/{name}"  # These displays have no file.
                    assert str(answer.status_code) in (
                        ["404"] if unnamed else operation["responses"]
                    )
        assert len(description["paths"]) == 11
