"""Turn the bytes that a client sends into text, a widget or a light. They can name no file."""

import json
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any, NoReturn

from lcmkit._drawing.checks import FONTS, MAX_FONTS, built_in_font
from lcmkit._errors import InputError, unknown
from lcmkit._files.decoding import Decoder
from lcmkit._files.node import Node
from lcmkit._files.places import describe
from lcmkit._files.widget_tables import WidgetReader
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
_SWITCH = {"on": 1, "true": 1, "off": 0, "false": 0}
_LIGHT_FORMS = 'Give on, off, a level from 0 to 1, or JSON such as {"level": 1, "color": "red"}.'


def check_size(size: int, *, picture: bool) -> None:
    if size > (MAX_PICTURE_BYTES if picture else MAX_TEXT_BYTES):
        raise TooLargeError(
            f"Text and JSON may have {MAX_TEXT_BYTES >> 10} KiB, and a picture "
            f"{MAX_PICTURE_BYTES >> 20} MiB. Send less."
        )


def is_picture(data: bytes) -> bool:
    return bool(_PICTURE_MARKS.match(data))


def read_text(data: bytes, charset: str | None = None) -> str:
    """Without the line end that `echo` and most files have."""
    check_size(len(data), picture=False)
    remedy = "Send UTF-8, or over HTTP name the charset, as in text/plain; charset=cp1252."
    try:
        text = Decoder("The text", remedy, charset).decode(data, final=True)
        text.encode()  # a few codecs can make half of a surrogate pair
    except UnicodeError:
        raise InputError(f"The text is not valid in its charset. {remedy}") from None
    return text.removesuffix("\n")


@explaining_imports()
def read_picture(data: bytes) -> Picture:
    """It decodes the first frame, so call it in a thread."""
    from lcmkit._drawing.image_files import open_file, plain_errors

    check_size(len(data), picture=True)
    with plain_errors("The data"), open_file(data, "The data") as image:
        kind = "animation" if getattr(image, "is_animated", False) else "still"
        most = _MEGAPIXELS["JPEG" if image.format in ("JPEG", "MPO") else kind]
        if image.width * image.height > most * 10**6:
            raise TooLargeError(
                f"The picture is {image.width}x{image.height}, and one of its kind may have "
                f"{most} million pixels. Scale it down."
            )
    return Picture(data)


def read_widget(data: bytes, charset: str | None = None) -> Widget:
    """A script's widget, written as JSON. Some take time to make, so call it in a thread."""
    try:
        return _NoFilesReader({}).read(_JsonNode(_parse(read_text(data, charset)), Path(), ""))
    except RecursionError:
        raise InputError("The JSON nests too deeply. Flatten it.") from None


def read_light(text: str, lit_level: float) -> tuple[float, object]:
    """The level and any colour. JSON that gives no level means `lit_level`."""
    word = text.strip().lower()
    if word in _SWITCH:
        return _SWITCH[word], None
    try:
        value = _parse(text if "{" in text else re.sub(r"^\.", "0.", word))
    except (InputError, RecursionError):
        value = None
    if isinstance(value, str) and value.lower() in _SWITCH:
        return _SWITCH[value.lower()], None
    if isinstance(value, dict) and value:
        return _light_from_json(_JsonNode(value, Path(), ""), lit_level)
    if isinstance(value, int | float) and 0 <= value <= 1:
        return value, None
    raise InputError(f"{text!r:.60} is no backlight. {_LIGHT_FORMS}")


def _light_from_json(node: Node, level: float) -> tuple[float, object]:
    """`state`, `brightness` and a colour with `r`, `g` and `b` are Home Assistant's form."""
    node.check_keys([], ["level", "color", "state", "brightness", "color_mode"])
    if "level" in node:
        given = node["level"]
        level = given.value if isinstance(given.value, bool) else given.between(0, 1)
    if "brightness" in node:
        level = node["brightness"].between(0, 255) / 255
    if "state" in node:
        if (state := node["state"].of(str).lower()) not in _SWITCH:
            raise unknown("state", state, ["ON", "OFF"])
        level *= _SWITCH[state]
    color = node.value.get("color")
    return level, [color.get(part) for part in "rgb"] if isinstance(color, dict) else color


def _parse(text: str) -> Any:
    try:
        value = json.loads(text, parse_int=_whole_number)
        json.dumps(value, ensure_ascii=False).encode()  # "\ud800" is JSON, but no text
    except ValueError as error:
        raise InputError(f"This is not valid JSON: {error}") from None
    return value


def _whole_number(digits: str) -> float:
    """One that is too long for a float counts as infinite, which every check knows."""
    return int(digits) if len(digits) < 20 else float(digits)


class _JsonNode(Node):
    def error(self, message: object, kind: type[InputError] = InputError) -> InputError:
        return kind(f"{describe(self.place)}: {message}" if self.place else str(message))


class _NoFilesReader(WidgetReader):
    _layers = 0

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
        raise node.error("A client can name no file. Send the picture itself.")
