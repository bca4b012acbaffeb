"""Servers for tests, all on loopback: in the test's own event loop, or as the real command."""

import io
import os
import subprocess
import sys
import time
from contextlib import asynccontextmanager, contextmanager
from urllib.parse import urlsplit

import anyio
import httpx
from PIL import Image

import lcmkit

TOKEN = "correct-horse-battery-staple"


@asynccontextmanager
async def served(module="16x2", link="sim:", *, token=None, **options):
    """A display named lcd, and a client of its server whose paths start at the server's root."""
    async with (
        lcmkit.open_display(module, link, **options) as lcd,
        lcmkit.serve_http(lcd, "127.0.0.1:0", token=token) as url,
        httpx.AsyncClient(base_url=url, trust_env=False, verify=False) as client,
    ):
        yield lcd, client


async def connect(client, request=""):
    """A bare connection, for what no well-behaved client would do."""
    url = urlsplit(str(client.base_url))
    stream = await anyio.connect_tcp(url.hostname, url.port)
    if request:
        await stream.send(request.replace("\n", "\r\n").encode())
    return stream


async def until(condition, seconds=10):
    with anyio.fail_after(seconds):
        while not condition():  # noqa: ASYNC110
            await anyio.sleep(0.01)


def eventually(read, wanted=True, seconds=15):
    deadline = time.monotonic() + seconds
    while (found := read()) != wanted and time.monotonic() < deadline:
        time.sleep(0.05)
    assert found == wanted, f"{found!r:.300} is not {wanted!r:.300}"


def picture(color, size=(32, 32), kind="PNG"):
    file = io.BytesIO()
    Image.new("RGB", size, color).save(file, kind)
    return file.getvalue()


@contextmanager
def command(*words, env=None):
    """`lcmkit WORDS` in a process, with the first address that it serves on as `url`."""
    with subprocess.Popen(
        [sys.executable, "-m", "lcmkit", *map(str, words)],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        env={**os.environ, **(env or {})},
    ) as process:
        try:
            line = process.stdout.readline()
            assert line.startswith("Serving on "), line + process.stderr.read()
            process.url = line.split()[-1]
            yield process
        finally:
            process.kill()


def ask(method, url, **options):
    return httpx.request(method, url, trust_env=False, verify=False, **options)


def text_on(server, name):
    return "\n".join(
        map(str.rstrip, ask("GET", f"{server.url}/displays/{name}/text").text.split("\n"))
    ).rstrip()
