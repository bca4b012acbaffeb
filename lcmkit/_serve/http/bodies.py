"""Read a request's body within the limits, and make content of it."""

from email.message import Message
from functools import partial
from typing import NamedTuple

import anyio
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect, Request

from lcmkit._errors import InputError
from lcmkit._serve import content
from lcmkit._serve.http import forms
from lcmkit._serve.http.uploads import Upload, Uploads
from lcmkit.widgets import Widget
from lcmkit_transports.runtime import off_loop


class _Body(NamedTuple):
    data: bytes
    kind: str
    charset: str | None

    @property
    def is_json(self) -> bool:
        return self.kind == "application/json" or self.kind.endswith("+json")

    @property
    def is_picture(self) -> bool:
        """By its type. `curl` labels a file as a form, so a picture is also known by its start."""
        if self.is_json or self.kind.startswith("text/"):
            return False
        return self.kind.startswith("image/") or content.is_picture(self.data)

    @property
    def may_be_large(self) -> bool:
        holds_picture = self.is_json and content.holds_picture(self.data)
        return self.is_picture or holds_picture or self.kind.startswith("multipart/")


class Bodies:
    """Bodies share a limited room, and one picture is decoded at a time, so memory stays flat."""

    def __init__(self) -> None:
        self._uploads = Uploads()
        self._decoding = anyio.Lock()

    async def content(self, request: Request) -> str | Widget:
        with self._uploads.holding() as upload:
            body = await self._read(request, upload)
            read = partial(content.read_widget, body.data, body.charset)
            if body.is_picture or (body.is_json and b'"picture"' in body.data):
                async with self._decoding:
                    return await off_loop(
                        partial(content.read_picture, body.data) if body.is_picture else read
                    )
        return await off_loop(read) if body.is_json else content.read_text(body.data, body.charset)

    async def text(self, request: Request, *, json: bool) -> str:
        with self._uploads.holding() as upload:
            body = await self._read(request, upload)
        if body.is_picture:
            raise HTTPException(415, "This takes text. Send a picture to the whole screen.")
        if body.is_json and not json:
            raise HTTPException(415, "A row takes text. Send a widget to the whole screen.")
        return content.read_text(body.data, body.charset)

    async def _read(self, request: Request, upload: Upload) -> _Body:
        if request.headers.get("content-encoding", "identity").lower() != "identity":
            raise HTTPException(415, "Send the body as it is, with no Content-Encoding.")
        header = Message()
        header["content-type"] = request.headers.get("content-type", "")
        body, more = _labelled(b"", header), True
        stated = int(request.headers.get("content-length", 0))
        content.check_size(stated, picture=not body.kind.startswith("text/"))
        with self._uploads.arriving(upload):
            while more:
                message = await request.receive()
                if message["type"] == "http.disconnect":
                    raise ClientDisconnect
                more = message["more_body"]
                await self._uploads.add(upload, message["body"])
                if len(body.data) < content.MAX_TEXT_BYTES < len(upload.data):
                    body = body._replace(data=bytes(upload.data[: content.MAX_TEXT_BYTES]))
                content.check_size(len(upload.data), picture=body.may_be_large)
        body = body._replace(data=bytes(upload.data))
        if body.kind.startswith("multipart/"):
            header, data = forms.from_multipart(body.data, header.get_boundary())
            return _labelled(data, header)
        if body.kind == "application/x-www-form-urlencoded":
            return body._replace(data=forms.from_urlencoded(body.data))
        return body


def _labelled(data: bytes, header: Message) -> _Body:
    kind = header.get_content_type() if header["content-type"] else "application/octet-stream"
    try:
        return _Body(data, kind, header.get_content_charset() or None)
    except ValueError:
        raise InputError("The charset's name is not valid. Give one such as utf-8.") from None
