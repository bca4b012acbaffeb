"""Real Pico firmware in rp2040js. It runs slower than a Pico, so the times are its own clock's."""

import socket
import threading
from contextlib import asynccontextmanager, suppress
from dataclasses import replace
from pathlib import Path

import anyio
import pytest
from anyio.streams.stapled import StapledByteStream

from lcmkit import CharacterModule, InputError, Link, open_display
from lcmkit._micropython import board as session
from lcmkit._micropython import repl
from lcmkit.emulator import Emulator
from lcmkit.widgets import Column, Text
from tests.conformance.test_conformance import draw_pictures, draw_text
from tests.rigs.pico import firmware
from tests.support.board_wiring import BoardWiring
from tests.support.pictures import same

pytestmark = [pytest.mark.rig, pytest.mark.anyio, pytest.mark.timeout(900)]

SLOW = 20
"""Seconds that the host allows for what a real Pico does at once."""


@pytest.fixture(name="anyio_backend")
def only_asyncio(monkeypatch):
    for module, name in (
        (repl, "_ANSWER_SECONDS"),
        (session, "_ROUND_TRIP"),
        (session, "_COMPILE_SECONDS"),
    ):
        monkeypatch.setattr(module, name, SLOW)
    monkeypatch.setattr("lcmkit._links.parsed.ParsedLink.open_seconds", 200)
    return "asyncio"


class PicoWiring(BoardWiring):
    """The board's clock lags the host's, so the waits between bursts cannot be judged by it."""

    busy = 0.0

    def _busy(self, micros):
        self.busy += float(micros) / 1e6
        self.clock.advance(1)

    def _scan(self):
        return super()._scan() if self.bus else ""


class Usb(StapledByteStream):
    async def aclose(self):
        pass


@asynccontextmanager
async def pico(module, options=""):
    text = f"serial:?backpack=micropython&{options}"
    glass = Emulator(module, text)
    wiring = PicoWiring(glass)
    near, far = socket.socketpair()

    def serve_pins():
        with suppress(ConnectionError):  # the emulator has been ended
            for line in near.makefile():
                with glass._clock.lock, wiring.lock:
                    if line.endswith("\n") and (answer := wiring.take(line)) is not None:
                        near.sendall(answer.encode() + b"\n")

    command = ["node", Path(__file__).with_name("pico.mjs"), firmware.prepare(), str(far.fileno())]
    process = await anyio.open_process(command, stderr=None, pass_fds=[far.fileno()])
    far.close()
    (thread := threading.Thread(target=serve_pins, daemon=True)).start()
    usb, heard = Usb(process.stdin, process.stdout), b""

    async def connect():
        return usb

    try:
        with anyio.fail_after(120):
            while b">>> " not in heard:
                await usb.send(b"\r")
                with anyio.move_on_after(0.5):
                    heard += await usb.receive()
        yield glass, wiring, Link(text, connect=connect), usb
    finally:
        process.kill()
        await process.aclose()
        thread.join()
        near.close()


@pytest.mark.parametrize(
    ("module", "options"),
    [
        ("NPC1602LRS-JWT-H", ""),
        ("NPC1602LRS-JWT-H", "rs=8&e=9&data=4,5,6,7"),
        ("20x4", "sda=6&scl=7&read=true"),
        ("ssd1306-128x64", ""),
        ("PG12032LRS-DGB-H-Q", ""),
        ("st7920-128x64", "cs=17&clock=1000000"),
        ("PH240320T075-ZEA", ""),
    ],
)
async def test_the_right_glass_and_no_broken_rule(module, options):
    async with pico(module, options) as (glass, wiring, link, usb):
        async with open_display(module, link) as lcd:
            draw = draw_text if isinstance(lcd.module, CharacterModule) else draw_pictures
            is_right = await draw(lcd)
        print(f"\n{module} {options}: opened and drawn in {wiring.busy:.2f} s")
        assert is_right(glass)
        assert glass.violations == []
        await usb.send(b"print(6 * 7)\r")
        heard = b""
        with anyio.fail_after(SLOW):
            while b"42" not in heard:
                heard += await usb.receive()


async def test_a_screen_of_text_and_a_clocks_tick():
    """The times are printed for the manual, and are not checked."""
    lines = [f"Line {n} of the text" for n in range(10)]
    name = "st7789-240x320"
    async with (
        pico(name) as (glass, wiring, link, _),
        open_display(name, link, refresh=None) as lcd,
    ):
        for what, content in {
            "A screen of text": Column(*lines, background="#123"),
            "The first time": Text("12:34:56", scale=2),
            "A clock's tick": Text("12:34:57", scale=2),
        }.items():
            wiring.busy = 0
            await lcd.show(content)
            print(f"\n{what}: {wiring.busy * 1e3:.0f} ms")
            assert same(glass.pixels(), lcd.glass.pixels())
        assert glass.violations == []


async def test_keys_and_a_wrong_pin():
    name = "ssd1306-128x64"
    async with pico(name, "keys=enter:2,encoder:6+7") as (_, wiring, link, _):
        async with open_display(name, link) as lcd, lcd.keys() as keys:
            for pin, closed in [(6, True), (7, True), (6, False), (7, False)] * 10 + [(2, True)]:
                wiring.move(pin, closed=closed)
            heard = []
            with anyio.fail_after(60):
                while "enter" not in heard:
                    if (key := await anext(keys)).kind == "press":
                        heard.append(key.name)
            assert heard == ["cw"] * 10 + ["enter"]
        with pytest.raises(InputError, match="sda=5 and scl=4"):
            async with open_display(name, replace(link, text=f"{link.text}&sda=5&scl=4")):
                pytest.fail("it opened")
