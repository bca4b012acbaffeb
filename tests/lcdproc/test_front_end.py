import socket

import anyio
import pytest

import lcmkit
from lcmkit._files.addresses import Address
from lcmkit._files.lcdproc_tables import LcdprocSettings
from lcmkit._serve import served
from lcmkit._serve.lcdproc import connection, front_end
from lcmkit._serve.lcdproc.server import LcdprocServer
from lcmkit_protocols import Cursor
from tests.lcdproc.serving import serving

pytestmark = pytest.mark.anyio
CLOSED = (anyio.IncompleteRead, anyio.BrokenResourceError)


@pytest.fixture(autouse=True)
def quick_ticks(monkeypatch):
    monkeypatch.setattr(front_end, "TICKS_PER_SECOND", 100)


async def test_a_screen_lies_between_other_content_and_a_message():
    async with serving() as site:
        await site.served.show("From HTTP")
        peer = await site.connect()
        await peer.show("Café", "screen_set s -cursor under -cursor_x 3")
        await site.until(lambda: site.glass.cursor == Cursor(2, 0, True, False))
        await site.served.set_row(1, "Meanwhile")
        assert site.glass.text.strip() == "Café"
        await site.served.show_message("Ring")
        assert (site.glass.text.strip(), site.glass.cursor) == ("Ring", None)
        await site.served.show_message("")
        assert site.glass.text.strip() == "Café"
        await peer.stream.aclose()
        await site.until(lambda: not site.glass.cursor)
        assert site.glass.shows("From HTTP\nMeanwhile")


async def test_text_sent_again_costs_no_traffic_and_a_still_screen_no_work(monkeypatch):
    calls, look, handle = [], LcdprocServer.look, LcdprocServer.handle
    monkeypatch.setattr(LcdprocServer, "look", lambda *a: calls.append("look") or look(*a))
    monkeypatch.setattr(LcdprocServer, "handle", lambda *a: calls.append("line") or handle(*a))
    async with serving() as site:
        peer = await site.connect()
        await peer.show("Still")
        await site.shows("Still")
        await anyio.wait_all_tasks_blocked()
        traffic = len(site.glass.log)
        await peer.say("widget_set s w 1 1 Still")
        await site.until(lambda: calls[-1] == "look")
        calls.clear()
        await anyio.sleep(0.1)
        assert (len(site.glass.log), calls) == (traffic, [])


async def test_clients_carry_on_while_the_display_is_unplugged():
    async with serving(link="sim:i2c:") as site:
        peer = await site.connect()
        site.glass.unplug()
        await peer.show("Lost")
        await site.lcd.wait_for(lcmkit.LinkState.DOWN)
        assert await peer.say("widget_set s w 1 1 Found") == ["success"]
        site.glass.plug()
        await site.shows("Found")


async def test_keys_reach_a_client_and_its_menu():
    async with serving("20x4") as site:
        peer = await site.connect()
        menu = ["client_set -name Demo", 'menu_add_item "" fan checkbox Fan']
        await peer.show("Screen", "client_add_key Up", *menu)
        await site.shows("Screen")
        await site.lcd.press_key("up")
        await peer.hear("key Up")
        for key in "back", "enter", "enter":
            await site.lcd.press_key(key)
        await peer.hear("menuevent update fan on")
        await site.until(lambda: site.glass.rows[0].split() == [">Fan", "On"])


async def test_the_light_goes_back_to_what_others_set():
    async with serving(link="sim:serial:?backpack=matrix-orbital") as site:
        await site.served.set_backlight(0.4)
        peer, level = await site.connect(), site.glass.backlight
        await peer.show("Dark", "backlight off")
        await site.until(lambda: site.glass.backlight == 0)
        await peer.stream.aclose()
        await site.until(lambda: site.glass.backlight == level)


@pytest.mark.parametrize("anyio_backend", ["asyncio"])
@pytest.mark.parametrize(
    "board", ["matrix-orbital", "los-panel", "adafruit", "openlcd", "serlcd", "newhaven"]
)
async def test_a_blinking_light_writes_no_eeprom(board):
    async with serving(link=f"sim:serial:?backpack={board}&boot=0", heartbeat=True) as site:
        peer, written = await site.connect(), site.glass.eeprom_writes
        await peer.show("Alarm", "backlight flash")
        await site.shows("Alarm")
        if board in ("matrix-orbital", "los-panel"):
            for lit in False, True, False, True:
                await site.until(lambda lit=lit: (site.glass.backlight > 0.5) == lit)
        else:
            await anyio.sleep(0.25)
        assert site.glass.eeprom_writes == written


async def test_a_stored_light_comes_back_as_soon_as_it_may(monkeypatch):
    monkeypatch.setattr(served, "EEPROM_BURST", 1)
    monkeypatch.setattr(served, "EEPROM_SECONDS", 0.8)
    async with serving(link="sim:serial:?backpack=newhaven&boot=0") as site:
        peer = await site.connect()
        await peer.show("Dark", "backlight off")
        await site.until(lambda: site.served.light.level == 0)
        await peer.stream.aclose()
        await site.until(lambda: site.glass.backlight == 1 == site.served.light.level)


async def test_a_line_may_come_a_byte_at_a_time_and_hold_up_nobody():
    async with serving() as site:
        slow, other = await site.connect(), await site.connect()
        await slow.show("")
        for byte in "widget_set s w 1 1 é".encode():
            await slow.stream.send(bytes([byte]))
            await other.say("hello")
        assert await slow.say("") == ["success"]
        await site.shows("é")


async def test_a_client_that_never_reads_keeps_its_screen_and_little_memory(monkeypatch):
    made, make = [], connection.ClientConnection

    def with_a_small_buffer(stream):
        raw = stream.extra(anyio.abc.SocketAttribute.raw_socket)
        raw.setsockopt(socket.SOL_SOCKET, socket.SO_SNDBUF, 4096)
        made.append(make(stream))
        return made[-1]

    monkeypatch.setattr(front_end, "ClientConnection", with_a_small_buffer)
    monkeypatch.setattr(connection, "_LINES_PER_SECOND", 1e9)
    async with serving() as site:
        deaf, other = await site.connect(), await site.connect()
        await deaf.show("First")
        await deaf.stream.send(b"screen_set\n" * 6000 + b"widget_set s w 1 1 Last\n")
        assert await other.say("hello", "screen_add t")
        await site.shows("Last")
        assert len(made[0]._unsent) < 257 * 1024


async def test_a_flood_is_read_slowly_and_others_are_answered_first(monkeypatch):
    monkeypatch.setattr(connection, "_LINES_PER_SECOND", 10)
    async with serving() as site:
        flood, other = await site.connect(), await site.connect()
        start = b"hello\nscreen_add s\nscreen_set s priority alert\n"
        await flood.stream.send(b"noop\n" * 1000 + start)
        await other.show("Calm")
        await site.shows("Calm")
        await anyio.sleep(0.1)
        assert site.glass.shows("Calm")


async def test_a_flood_that_starts_before_it_is_accepted_is_not_stored():
    async with serving() as site:
        early = socket.create_connection(("127.0.0.1", site.port))
        early.sendall(b"noop\n" * 10_000)
        async with await anyio.abc.SocketStream.from_socket(early) as stream:
            with anyio.move_on_after(0.5) as held_back:
                for _ in range(64):
                    await stream.send(b"noop\n" * 200_000)
            assert held_back.cancelled_caught


async def test_a_script_that_sends_all_and_stops_gets_its_replies():
    async with serving() as site:
        peer = await site.connect()
        await peer.stream.send(b"hello\nnoop\n")
        await peer.stream.send_eof()
        await peer.hear("noop complete")
        with pytest.raises(CLOSED):
            await peer.line()


@pytest.mark.parametrize(
    ("data", "last_words"),
    [
        (b"x" * 8193, ["huh? A line holds 8192 bytes at most"]),
        (b"POST / HTTP/1.1\r\n\r\nhello\n", []),
        (b"bye\nhello\n", []),
        (b"hel", []),
    ],
    ids=["long line", "web page", "bye", "no hello"],
)
async def test_who_is_closed(data, last_words, monkeypatch):
    async with serving() as site:
        monkeypatch.setattr(connection, "_HELLO_SECONDS", 0.2 if data == b"hel" else 99)
        greeted, peer = await site.connect(), await site.connect()
        await greeted.say("hello")
        await peer.stream.send(data)
        assert [await peer.line() for _ in last_words] == last_words
        with pytest.raises(CLOSED):
            await peer.line()
        assert await greeted.say("screen_add s") == ["success"]


async def test_one_client_too_many(monkeypatch):
    monkeypatch.setattr(front_end, "_MOST_CLIENTS", 1)
    async with serving() as site:
        first = await site.connect()
        await first.show("Here")
        await site.shows("Here")
        assert await (await site.connect()).line() == "huh? The server takes 1 clients at most"
        await first.stream.aclose()
        await site.until(lambda: not site.glass.shows("Here"))
        await (await site.connect()).show("Next")


@pytest.mark.parametrize(("host", "warns"), [("0.0.0.0", True), ("127.0.0.1", False)])
def test_the_warning_comes_before_anything_listens(host, warns, caplog):
    front_end.LcdprocFrontEnd(LcdprocSettings(Address(host, 13666)))
    assert ("no login" in caplog.text) == warns


async def test_a_port_that_is_taken():
    async with serving() as site:
        second = front_end.LcdprocFrontEnd(LcdprocSettings(Address("127.0.0.1", site.port)))
        with pytest.raises(lcmkit.DeviceError, match="Cannot listen"):
            async with second({"lcd": site.served}):
                pass


@pytest.mark.parametrize("anyio_backend", ["asyncio"])
@pytest.mark.parametrize(
    ("module", "size", "told"),
    [
        ("ssd1306-128x64", None, "wid 21 hgt 8"),
        ("ssd1306-128x64", (10, 4), "wid 10 hgt 4"),
        ("st7789-240x240", None, "wid 20 hgt 8"),
    ],
)
async def test_the_grid_on_graphic_glass(module, size, told):
    async with serving(module, size=size) as site:
        assert told in (await (await site.connect()).say("hello"))[0]


async def test_a_grid_that_does_not_fit():
    with pytest.raises(lcmkit.InputError, match="room for 16x2"):
        async with serving(size=(20, 4)):
            pass
