"""The real command, on a broker."""

import io
import signal
from contextlib import contextmanager
from functools import partial

from PIL import Image

from tests.support.serving import command, eventually, text_on

FILE = """version = 1
serve.message_seconds = 60
displays.door = { module = "grove-lcd-rgb" }
displays.panel = { module = "st7735-128x160" }
"""
PASSWORD = "s3cret/pass word"


@contextmanager
def serve(broker, *words, **options):
    with command("serve", "d.toml", "--http", 0, "--mqtt", broker.url, *words, **options) as server:
        server.door = partial(text_on, server, "door")
        yield server


def wait_online(broker, seconds=15):
    eventually(lambda: broker.retained("lcd/panel/status"), b"online", seconds)


def stop(server):
    server.send_signal(signal.SIGTERM)
    log = server.communicate(timeout=5)[1]
    assert server.returncode == 0
    return log


def middle_of(png):
    image = Image.open(io.BytesIO(png)) if png else Image.new("RGB", (1, 1))
    return image.getpixel((image.width // 2, image.height // 2))
