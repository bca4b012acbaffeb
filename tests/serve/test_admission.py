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
