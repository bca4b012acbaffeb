"""The one value in a form, as browsers, `curl -d` and `curl -F` send it."""

import re
from email.message import Message
from email.parser import BytesHeaderParser
from urllib.parse import unquote_to_bytes

from starlette.exceptions import HTTPException

_LONGEST_HEAD = 4096


def from_urlencoded(data: bytes) -> bytes:
    """`curl -d` calls any text a form, so only a lone `message` or `text` counts as a field."""
    if not (found := re.fullmatch(rb"(?:message|text)=([^&]*)", data)):
        return data
    if re.search(rb"\s", found[1].strip()):  # it was never encoded
        return found[1]
    return unquote_to_bytes(found[1].replace(b"+", b" "))


def from_multipart(data: bytes, boundary: str | None) -> tuple[Message, bytes]:
    """The headers and the content of its only part."""
    mark = b"--" + (boundary or "").encode(errors="replace")
    start = data.find(mark + b"\r\n")
    head_end = data.find(b"\r\n\r\n", start, start + _LONGEST_HEAD)
    end = data.find(b"\r\n" + mark, head_end + 2)
    if min(start, head_end, end) < 0 or not data.startswith(b"--", end + 2 + len(mark)):
        advice = "Send curl -F file=@FILE, or the content alone: curl --data-binary @FILE"
        raise HTTPException(415, f"A form holds one text or one file. {advice}")
    head = BytesHeaderParser().parsebytes(data[start + len(mark) + 2 : head_end + 2])
    return head, data[head_end + 4 : end]
