"""Turn the bytes that a client sends into text, a picture or a widget. They can name no file."""

import re
from base64 import b64decode
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any, NoReturn

from lcmkit._drawing.checks import FONTS, MAX_FONTS, built_in_font
from lcmkit._errors import InputError
from lcmkit._files.decoding import Decoder
from lcmkit._files.json_nodes import parse_json
from lcmkit._files.json_widgets import JsonReader
from lcmkit._files.node import Node
from lcmkit._loading.libraries import explaining_imports
from lcmkit._serve.errors import TooLargeError
from lcmkit.widgets import Picture, Widget

MAX_TEXT_BYTES = 64 << 10
MAX_PICTURE_BYTES = 8 << 20
MAX_WIDGETS = 200
MAX_LAYERS = 8
"""In all. Other widgets share the glass out, but each layer takes the memory of the whole."""
_MEGAPIXELS = {"JPEG": 64, "still": 16, "animation": 2}
"""A JPEG is decoded at a fraction of its size, and an animation holds several frames."""
_PICTURE_MARKS = re.compile(
    rb"\x89PNG\r\n|\xff\xd8\xff|GIF8[79]a.{0,800}?\0|RIFF....WEBP|BM....\0{4}|\0...ftyp|II\*\0|MM\0\*",
    re.DOTALL,
)
_BASE64_START = (
    rb"(?:data:image\\?/[\w.+-]+;base64,)?"
    # PNG, JPEG, GIF, WebP, BMP
    rb"(?=iVBORw0KGg|(?:\\?/|_)9j(?:\\?/|_)\S{8}|R0lGOD[dl]|UklGR|Qk[0-3]\S{5}AAAA)"
)
_BASE64 = re.compile(rb"\s*" + _BASE64_START + rb"([\w+/=\s-]*)\Z")
_IN_JSON = re.compile(rb'"picture"\s*:\s*"(' + _BASE64_START + rb'[^"]*)')


def check_size(size: int, *, picture: bool) -> None:
    if size > (MAX_PICTURE_BYTES if picture else MAX_TEXT_BYTES):
        raise TooLargeError(
            f"Text and JSON may have {MAX_TEXT_BYTES >> 10} KiB, and a picture "
            f"{MAX_PICTURE_BYTES >> 20} MiB. Send less."
        )


def is_picture(data: bytes) -> bool:
    """By its start: a file, or one in base64."""
    return bool(_PICTURE_MARKS.match(data) or _BASE64.match(data[:1024]))


def holds_picture(data: bytes) -> bool:
    """Whether JSON that starts so may be as large as a picture."""
    return bool(_IN_JSON.search(data, 0, MAX_TEXT_BYTES))


def read_text(data: bytes, charset: str | None = None) -> str:
    """Without the line end that `echo` and most files have, or the NUL that ends a C string."""
    check_size(len(data), picture=False)
    remedy = "Send UTF-8, or over HTTP name the charset, as in text/plain; charset=cp1252."
    try:
        text = Decoder("The text", remedy, charset).decode(data, final=True)
        text.encode()  # a few codecs can make half of a surrogate pair
    except UnicodeError:
        raise InputError(f"The text is not valid in its charset. {remedy}") from None
    return text.rstrip("\0").removesuffix("\n")


@explaining_imports()
def read_picture(data: bytes, **options: Any) -> Picture:
    """It decodes the first frame, so call it in a thread."""
    from lcmkit._drawing.image_files import open_file, plain_errors
    from lcmkit._drawing.image_forms import WORKING_SIZE
    from lcmkit._drawing.image_memory import ALWAYS_ALLOWED, check_memory, decoding_bytes

    check_size(len(data), picture=True)
    if found := _BASE64.match(data):
        with suppress(ValueError):  # it is then refused as no picture
            data = b64decode(found[1] + b"==", b"-_")
    with plain_errors("The data"), open_file(data, "The data") as image:
        kind = "animation" if getattr(image, "is_animated", False) else "still"
        most = _MEGAPIXELS["JPEG" if image.format in ("JPEG", "MPO") else kind]
        if image.width * image.height > most * 10**6:
            raise TooLargeError(
                f"The picture is {image.width}x{image.height}, and one of its kind may have "
                f"{most} million pixels. Scale it down."
            )
        full = image.size
        image.draft(None, (WORKING_SIZE, WORKING_SIZE))
        check_memory("The data", full, len(data) + decoding_bytes(image, full), ALWAYS_ALLOWED)
    return Picture(data, **options)


def read_widget(data: bytes, charset: str | None = None) -> str | Widget:
    """A script's widget as JSON, or a notice. Some take time to make, so call it in a thread."""
    check_size(len(data), picture=holds_picture(data))
    picture = None
    if found := _IN_JSON.search(data):  # it is kept from the parser, which is for small texts
        picture = re.sub(rb"\\[nr]?", b"", found[1])
        data = data[: found.start(1)] + data[found.end(1) :]
    node = parse_json(read_text(data, charset).strip() or '""')
    reader = _ClientsReader(picture)
    if isinstance(node.value, dict) and "message" in node:
        node.check_keys(["message"], ["title"])
        lines = (node[key] for key in ("title", "message") if node.value.get(key) is not None)
        return "\n".join(filter(None, map(reader._plain_text, lines)))
    return "" if node.value in ("", {"text": ""}) else reader.read_screen(node)


class _ClientsReader(JsonReader):
    """It reads no file, and has limits."""

    def __init__(self, picture: bytes | None) -> None:
        super().__init__()
        self._layers, self._sent_picture = 0, picture

    def read(self, node: Node) -> Widget:
        self._layers += node.place[-2:-1] == ("layers",)
        if self._count >= MAX_WIDGETS or self._layers > MAX_LAYERS:
            raise TooLargeError(
                f"A screen holds {MAX_WIDGETS} widgets and {MAX_LAYERS} layers at most."
            )
        return super().read(node)

    def fonts(self, node: Node) -> list[str] | str:
        for each in node.items(MAX_FONTS) if isinstance(node.value, list) else [node]:
            if not built_in_font(each.of(str)):
                raise each.error(f"A client can name no file. Choose from: {', '.join(FONTS)}.")
        return super().fonts(node)

    def file(self, node: Node, advise: Callable[[str], str] | None = None) -> NoReturn:
        raise node.error("A client can name no file. Send the picture itself, or one in base64.")

    def _picture(self, node: Node, options: dict[str, Any]) -> Widget:
        picture, self._sent_picture = self._sent_picture, None
        if picture is None or node["picture"].value != "":
            self.file(node["picture"])
        return node.build(partial(read_picture, picture), options, node["picture"])
