"""Nothing ends the server, and nobody waits for another."""

from contextlib import AsyncExitStack
from unittest import mock

import anyio
import pytest
import segno

import lcmkit
from lcmkit._drawing.pixels import MonoRenderer
from lcmkit._loading import cache
from lcmkit._panels.mono import MonoPanel
from lcmkit._serve.http import connections, uploads
from lcmkit.widgets import Column, Marquee, QrCode, Row, Text
from tests.support.serving import connect, picture, served

pytestmark = pytest.mark.anyio
LCD = "/displays/lcd"
STALLED = (
    f"PUT {LCD} HTTP/1.1\nHost: localhost\nContent-Type: image/png\nContent-Length: 8000000\n\n"
)


@pytest.mark.parametrize("room", [uploads._ROOM, 300_000], ids=["roomy", "full"])
async def test_stalled_uploads_hold_up_no_other_picture(monkeypatch, room):
    monkeypatch.setattr(uploads, "BODY_SECONDS", 3600)
    monkeypatch.setattr(uploads, "_ROOM", room)
    async with served("ssd1306-128x32") as (_, client), AsyncExitStack() as stack:
        for _ in range(6):
            stream = await stack.enter_async_context(await connect(client, STALLED))
            await stream.send(bytes(140_000))
        await client.get("/displays")
        answer = await client.put(LCD, content=picture("white", (300, 300), "BMP"), timeout=30)
    assert answer.status_code == 204


async def test_when_the_room_is_full_only_one_upload_goes_on(monkeypatch):
    monkeypatch.setattr(uploads, "_ROOM", 100_000)
    room = uploads.Uploads()
    with room.holding() as second:
        with room.holding() as first:
            await room.add(first, bytes(200_000))
            with anyio.move_on_after(0.05) as waiting:
                await room.add(second, bytes(70_000))
        await room.add(second, bytes(70_000))
    assert waiting.cancelled_caught


async def test_an_idle_http_2_connection_is_closed(monkeypatch):
    monkeypatch.setattr(connections, "IDLE_SECONDS", 0.1)
    async with served() as (_, client), await connect(client, "PRI * HTTP/2.0\n\nSM\n\n") as stream:
        await stream.send(bytes.fromhex("000000 04 00 00000000"))  # SETTINGS (RFC 9113, 6.5)
        with anyio.fail_after(30):
            assert [data async for data in stream]


async def test_a_codec_for_host_names_is_no_charset():
    async with served() as (_, client):
        headers = {"content-type": "text/plain; charset=punycode"}
        assert "Unknown encoding" in (await client.put(LCD, content="a-", headers=headers)).text


async def test_many_qr_codes_are_each_encoded_once():
    codes = [Row(*(QrCode(f"{row}/{n}") for n in range(5))) for row in range(5)]
    with mock.patch("segno.make_qr", wraps=segno.make_qr) as encode:
        cache.forget_all()
        async with lcmkit.open_display("st7789-240x320") as lcd:
            for frame in "ab":
                await lcd.show(Column(frame, *codes))
    assert encode.call_count == 25


@pytest.mark.parametrize(
    ("kind", "method", "status"),
    [(Text, "draw", 503), (MonoRenderer, "render", 503), (MonoPanel, "_changes", 204)],
)
async def test_lack_of_memory_fails_one_request_at_most(kind, method, status):
    def once(*arguments):
        if failures:
            raise failures.pop()
        return real(*arguments)

    failures, real = [MemoryError()], getattr(kind, method)
    async with served("ssd1306-128x32") as (lcd, client):
        with mock.patch.object(kind, method, once):
            answer = await client.put(LCD, json={"text": "Large"})
        assert (answer.status_code, "out of memory" in answer.text) == (status, status == 503)
        assert (await client.put(LCD, content="Next")).status_code == 204
        assert lcd.emulator.pixels().getbbox()


def test_the_cache_keeps_the_newest_within_its_budget(monkeypatch):
    monkeypatch.setattr(cache, "BUDGET", 100_000)
    make = mock.Mock(side_effect=lambda number: number)
    get = cache.cached(make, lambda _: 30_000)
    for number in 1, 2, 3, 1, 4, 1, 3, 2:
        assert get(number) == number
    assert [call.args[0] for call in make.call_args_list] == [1, 2, 3, 4, 2]


async def test_text_is_the_same_when_nothing_can_be_kept(monkeypatch):
    text = Column(Marquee("Large Жук", scale=4), Text("ab", font="monospace", scale=4), "small")
    async with lcmkit.open_display("st7789-240x320") as lcd:
        await lcd.show(text)
    monkeypatch.setattr(cache, "BUDGET", 0)
    cache.forget_all()
    async with lcmkit.open_display("st7789-240x320") as forgetful:
        await forgetful.show(text)
    assert forgetful.emulator.pixels() == lcd.emulator.pixels()
