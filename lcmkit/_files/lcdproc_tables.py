"""The `serve.lcdproc` table of a file."""

import re
from collections.abc import Collection
from contextlib import suppress
from dataclasses import dataclass
from typing import Any
from unicodedata import normalize

from lcmkit._files.addresses import Address, read_address
from lcmkit._files.node import Node

LCDPROC_PORT = 13666
_SWITCHES = ("rotation", "heartbeat", "backlight")
_ROMS = {"A00": "0A", "A02": "A02"}
_ASCII = bytes(range(0x20, 0x7F))


@dataclass(frozen=True)
class LcdprocSettings:
    address: Address = Address("127.0.0.1", LCDPROC_PORT)  # noqa: RUF009 (a tuple)
    display: str | None = None
    """By default, the file's first."""
    size: tuple[int, int] | None = None
    seconds: float = 4
    rotation: bool = True
    heartbeat: bool = True
    backlight: bool = True
    encoding: str | None = None
    """The name of a ROM's chart, or of a codec."""


def read_lcdproc(table: Node, displays: Collection[str]) -> LcdprocSettings:
    table.check_keys([], ["address", "display", "size", "seconds", "encoding", *_SWITCHES])
    options: dict[str, Any] = {key: table[key].of(bool) for key in _SWITCHES if key in table}
    if "display" in table:
        names = {normalize(form, name): name for form in ("NFC", "NFD") for name in displays}
        options["display"] = table["display"].choice("display", names | {n: n for n in displays})
    if "size" in table:
        options["size"] = _size(table["size"])
    if "seconds" in table:
        options["seconds"] = table["seconds"].between(0.125, 86_400)
    if "encoding" in table:
        options["encoding"] = _encoding(table["encoding"])
    return LcdprocSettings(read_address(table, LCDPROC_PORT), **options)


def _size(node: Node) -> tuple[int, int]:
    if found := re.fullmatch(r"([1-9][0-9]{0,2}) ?[xX×] ?([1-9][0-9]{0,2})", node.of(str).strip()):
        return int(found[1]), int(found[2])
    raise node.refusal('columns by rows, such as "20x4"')


def _encoding(node: Node) -> str:
    """Commands are ASCII, so only an encoding that keeps it will do."""
    name = node.of(str).strip()
    if name.upper() in _ROMS:
        return _ROMS[name.upper()]
    with suppress(LookupError, ValueError):
        if "escape" not in name.lower() and _ASCII.decode(name, "replace") == _ASCII.decode():
            return name
    raise node.refusal('an encoding that includes ASCII, such as "cp1251", or "A00" or "A02"')
