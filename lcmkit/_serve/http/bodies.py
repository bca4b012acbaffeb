"""Read a request's body within the limits, and make content of it."""

from contextlib import AsyncExitStack
from email.message import Message
from functools import partial

import anyio
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect, Request

from lcmkit._errors import InputError
from lcmkit._serve import content
from lcmkit.widgets import Widget
from lcmkit_transports.runtime import off_loop

BODY_SECONDS = 30.0
_LARGE_AT_ONCE = 4


class Bodies:
    """Only a few large bodies are held at a time, and one picture decoded, so memory stays flat."""

    def __init__(self) -> None:
        self._large = anyio.Semaphore(_LARGE_AT_ONCE)
        self._decoding = anyio.Lock()

    async def content(self, request: Request) -> str | Widget:
        """By its type. `curl` labels a file as a form, so a picture is also known by its start."""
        kind, charset = _content_type(request)
        async with AsyncExitStack() as stack:
            data, is_picture = await self._read(request, kind, stack)
            if is_picture:
                async with self._decoding:
                    return await off_loop(partial(content.read_picture, data))
        if _is_json(kind):
            return await off_loop(partial(content.read_widget, data, charset))
        return content.read_text(data, charset)

    async def text(self, request: Request) -> str:
        kind, charset = _content_type(request)
        async with AsyncExitStack() as stack:
            data, is_picture = await self._read(request, kind, stack)
        if is_picture:
            raise HTTPException(415, "This takes text. Send a picture to the whole screen.")
        return content.read_text(data, charset)

    async def row(self, request: Request) -> str:
        if _is_json(_content_type(request)[0]):
            raise HTTPException(415, "A row takes text. Send a widget to the whole screen.")
        return await self.text(request)

    async def _read(self, request: Request, kind: str, stack: AsyncExitStack) -> tuple[bytes, bool]:
        may_be_picture = not (kind.startswith("text/") or _is_json(kind))
        content.check_size(int(request.headers.get("content-length", 0)), picture=may_be_picture)
        data, is_picture, more, is_large = bytearray(), False, True, False
        with anyio.move_on_after(BODY_SECONDS):
            while more:
                message = await request.receive()
                if message["type"] == "http.disconnect":
                    raise ClientDisconnect
                data += message["body"]
                more = message["more_body"]
                is_picture = kind.startswith("image/") or (
                    may_be_picture and content.is_picture(bytes(data[:1024]))
                )
                content.check_size(len(data), picture=is_picture)
                if len(data) > content.MAX_TEXT_BYTES and not is_large:
                    is_large = True
                    await stack.enter_async_context(self._large)
            return bytes(data), is_picture
        raise HTTPException(408, f"The body did not arrive in {BODY_SECONDS:g} s. Send it again.")


def _content_type(request: Request) -> tuple[str, str | None]:
    header = Message()
    header["content-type"] = request.headers.get("content-type", "application/octet-stream")
    kind = header.get_content_type()
    if kind.startswith("multipart/"):
        raise HTTPException(415, "Send the content as the whole body: curl --data-binary @FILE")
    if request.headers.get("content-encoding", "identity").lower() != "identity":
        raise HTTPException(415, "Send the body as it is, with no Content-Encoding.")
    try:
        return kind, header.get_content_charset() or None
    except ValueError:
        raise InputError("The charset's name is not valid. Give one such as utf-8.") from None


def _is_json(kind: str) -> bool:
    return kind == "application/json" or kind.endswith("+json")
