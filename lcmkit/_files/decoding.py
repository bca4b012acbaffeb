"""Decode text in UTF-8, UTF-16, UTF-32 or a stated encoding, with any kind of line end."""

import codecs
import io
import re
from collections.abc import Callable
from contextlib import suppress

from lcmkit._errors import InputError

_MARKS = [  # UTF-32's first, because its little-endian mark starts with UTF-16's
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
]
_C_STRING = rb"[^\0-\x08\x0e-\x1f]*\0+"
_NO_CHARSETS = ("punycode", "idna")  # these are for host names, and take long
_END_OF_FILE = "\x1a"  # DOS tools still append it


class Decoder:
    """Decodes piece by piece, with every line end as `\\n`. A code page is never guessed."""

    def __init__(self, source: str, remedy: str, encoding: str | None = None) -> None:
        self._source = source
        self._remedy = remedy
        self._encoding = encoding and _text_encoding(encoding)
        self._start = b""
        self._decoder: io.IncrementalNewlineDecoder | None = None
        self._line = 1

    def decode(
        self, data: bytes, *, final: bool, warn: Callable[[Exception], None] | None = None
    ) -> str:
        """With `warn`, the first bad byte is told to it, and all of them become U+FFFD."""
        if self._decoder is None:
            data = self._start = self._start + data
            if len(data) < 4 and not final and b"\n" not in data:
                return ""
            self._encoding = _detect(data, self._encoding)
            self._codec = codecs.getincrementaldecoder(self._encoding)()
            self._decoder = io.IncrementalNewlineDecoder(self._codec, translate=True)
        before = self._decoder.getstate()
        try:
            text = self._decoder.decode(data, final)
        except UnicodeDecodeError as error:
            line = self._line + error.object[: error.start].count(b"\n")
            mistake = InputError(
                f"{self._source}, line {line}: the byte 0x{error.object[error.start]:02X} is not "
                f"{error.encoding.upper()}. {self._remedy}"
            )
            if warn is None:
                raise mistake from None
            warn(mistake)
            self._codec.errors = "replace"
            self._decoder.setstate(before)
            text = self._decoder.decode(data, final)
        self._line += text.count("\n")
        return text.replace(_END_OF_FILE, "")


def _detect(start: bytes, stated: str | None) -> str:
    for mark, encoding in _MARKS:
        if start.startswith(mark):
            return encoding
    if stated is None and re.fullmatch(_C_STRING, start):
        return "utf-8"
    # UTF-16 with no mark: each space, digit and line end has a zero byte, always on one side.
    even, odd = start[0:4096:2].count(0), start[1:4096:2].count(0)
    if stated in (None, "utf-16") and max(even, odd) > 4 * min(even, odd) + len(start[:4096]) // 32:
        return "utf-16-be" if even > odd else "utf-16-le"
    return "utf-16-le" if stated == "utf-16" else stated or "utf-8"


def _text_encoding(name: str) -> str:
    with suppress(LookupError, ValueError):
        "".encode(name)
        if (known := codecs.lookup(name).name) not in _NO_CHARSETS:
            return known
    raise InputError(f"Unknown encoding {name!r}. Give one such as utf-8 or cp1252.")
