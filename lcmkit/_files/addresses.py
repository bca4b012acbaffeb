"""A host and a port, as people type them."""

import re
from ipaddress import ip_address
from typing import NamedTuple

from lcmkit._errors import InputError
from lcmkit._files.node import Node

_LABEL = "[A-Za-z0-9_-]{1,63}"
_SIX = r"[0-9A-Fa-f:]{2,39}(?:\.[0-9]{1,3}){0,3}"
HOST = rf"\[(?P<six>{_SIX})\]|(?P<name>{_LABEL}(?:\.{_LABEL}){{0,9}})\.?"


class Address(NamedTuple):
    """Where a front end listens. Port 0 is any free one."""

    host: str
    port: int

    def __str__(self) -> str:
        return f"[{self.host}]:{self.port}" if ":" in self.host else f"{self.host}:{self.port}"

    @property
    def is_loopback(self) -> bool:
        try:
            return ip_address(self.host).is_loopback
        except ValueError:
            return self.host == "localhost"


def parse_address(text: str, usual_port: int) -> Address:
    """`HOST:PORT`, or either alone. With no host it is loopback."""
    typed = f":{text}" if text.isdecimal() else text
    found = re.fullmatch(rf"(?:{HOST})?(?::(?P<port>[0-9]{{1,5}}))?", typed)
    if not typed or not found or int(found["port"] or 0) > 0xFFFF:
        shown = "This" if "@" in text else f"{text!r:.80}"  # it may hold a password
        raise InputError(f"{shown} is no address. Give HOST:PORT, such as 127.0.0.1:{usual_port}.")
    host = found["six"] or found["name"] or "127.0.0.1"
    return Address(host.lower(), int(found["port"] or usual_port))


def read_address(table: Node, usual_port: int) -> Address:
    """The `address` of a front end's table."""
    if "address" not in table:
        return Address("127.0.0.1", usual_port)
    text = table["address"].of(str)
    with table["address"].blamed():
        return parse_address(text, usual_port)
