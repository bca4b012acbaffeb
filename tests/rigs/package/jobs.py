"""The main job of each extra: `python jobs.py EXTRA`. It runs where pytest is not installed."""

import subprocess
import sys
import time
from pathlib import Path
from urllib.request import ProxyHandler, Request, build_opener

import anyio

import lcmkit
from lcmkit import blocking
from lcmkit.emulator import Emulator
from lcmkit.widgets import Text


def gpio():
    from tests.support.kernel import Kernel

    emulator = Emulator("16x2", "gpio:?rs=25&e=24&data=23,17,18,22")
    with (
        Kernel(Path.cwd()) as kernel,
        blocking.open_display("16x2", kernel.attach(emulator)) as lcd,
    ):
        lcd.show("Hello")
    assert emulator.shows("Hello")


def ble():
    from tests.support.ble_adapter import Adapter, in_range

    adapter = Adapter()
    with in_range(adapter), blocking.open_display("16x2", "ble:LCD?backpack=serlcd") as lcd:
        lcd.show("Hello")
    assert b"Hello" in adapter.uart


def trio():
    async def main():
        async with lcmkit.open_display("16x2", "sim:") as lcd:
            await lcd.show("Hello")
            assert lcd.emulator.shows("Hello")

    anyio.run(main, backend="trio")


def icons():
    from lcmkit.widgets import Icon

    with blocking.open_display("ssd1306-128x64", theme="modern") as lcd:
        lcd.show(Icon("mdi:water-boiler"))
        assert lcd.emulator.pixels().getbbox()


def text():
    """Hebrew reads from the right, so its first letter is drawn last."""
    with blocking.open_display("st7735-128x160", "sim:") as lcd:

        def dots(words):
            lcd.show(Text(words, font="DejaVu Sans", color="white"))
            ink = lcd.glass.image().convert("L").point(lambda level: 255 * (level > 200))
            return ink.crop(ink.getbbox())

        alef, line = dots("א"), dots("א   י")
    assert line.crop((line.width - alef.width, 0, line.width, alef.height)) == alef


def http():
    send = build_opener(ProxyHandler({})).open
    with blocking.open_display("16x2", "sim:") as lcd:
        server = blocking.serve_http(lcd, "127.0.0.1:0")
        send(Request(f"{server.url}/displays/lcd", b"Hello", method="PUT"))
        assert lcd.emulator.shows("Hello")
        assert all(send(f"{server.url}/{file}").read() for file in ("", "page.js", "page.css"))
        server.close()


def mqtt():
    """The broker already holds a retained row for the display."""
    Path("door.toml").write_text('version = 1\ndisplays.door.module = "16x2"\n')
    url, *ask_for_text = sys.argv[2:]
    words = [sys.executable, "-m", "lcmkit", "serve", "door.toml", "--sim", "--mqtt", url]
    with subprocess.Popen(words) as server:
        try:
            while b"Hello" not in subprocess.run(ask_for_text, capture_output=True).stdout:
                assert server.poll() is None
                time.sleep(0.2)
        finally:
            server.terminate()


if __name__ == "__main__":
    globals()[sys.argv[1]]()
