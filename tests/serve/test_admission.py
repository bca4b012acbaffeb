"""What the server refuses, as seen through HTTP alone."""

import anyio
import pytest

from tests.support.serving import connect, picture, served

pytestmark = pytest.mark.anyio
LCD = "/displays/lcd"


@pytest.mark.parametrize(
    ("start", "limit"), [(b"Text", 64 << 10), (picture("red"), 8 << 20)], ids=["text", "picture"]
)
async def test_a_streamed_body_is_refused_before_it_ends(start, limit):
    head = f"PUT {LCD} HTTP/1.1\nHost: localhost\nTransfer-Encoding: chunked\n\n{limit + 1:x}\n"
    async with served() as (_, client), await connect(client, head) as stream:
        with anyio.fail_after(10):
            await stream.send(start.ljust(limit + 1) + b"\r\n")  # and never the last chunk
            assert (await stream.receive()).startswith(b"HTTP/1.1 413 ")


@pytest.mark.parametrize(
    ("host", "origin", "status"),
    [
        ("localhost:8080", "http://localhost:8080", 204),
        ("localhost:8080", "https://localhost:8080", 204),
        ("localhost:8080", "http://localhost:808", 403),
        ("localhost:8080", "http://localhost", 403),
        ("localhost", "http://localhost:8080", 403),
        ("localhost", "http://localhost.example", 403),
    ],
)
async def test_an_origin_must_match_in_full(host, origin, status):
    """To a browser, another port or a longer name is another site."""
    async with served() as (lcd, client):
        answer = await client.put(LCD, content="In", headers={"Host": host, "Origin": origin})
        assert (answer.status_code, lcd.emulator.shows("In")) == (status, status == 204)
