"""The `serve` table of a file: which front ends to run. No secret is read here."""

import re
from collections.abc import Collection
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING
from urllib.parse import unquote, urlsplit

from lcmkit._errors import InputError
from lcmkit._files.addresses import HOST, Address, parse_address, read_address
from lcmkit._files.node import Node

if TYPE_CHECKING:
    from lcmkit._files.lcdproc_tables import LcdprocSettings

HTTP_PORT = 8162
MESSAGE_SECONDS = 5.0
MESSAGE_SPAN = (0.01, 86_400)
_MAX_HOSTS = 32
_MQTT_PORTS = {"mqtt": 1883, "mqtts": 8883}
_TOPIC = r"(?!\$)[^#+/\x00-\x1f\x7f-\x9f]{1,60}(/[^#+/\x00-\x1f\x7f-\x9f]{1,60}){0,7}"


@dataclass(frozen=True)
class Broker:
    """An MQTT broker, and the topic under which the displays are."""

    address: Address
    prefix: str
    tls: bool
    user: str | None
    password: str | None = field(repr=False)

    def __str__(self) -> str:
        return f"mqtt{'s' * self.tls}://{self.address}/{self.prefix}"


@dataclass(frozen=True)
class HttpSettings:
    address: Address = Address("127.0.0.1", HTTP_PORT)  # noqa: RUF009 (a tuple)
    token_file: Path | None = None
    hosts: tuple[str, ...] = ()
    """Further names by which clients may call this computer."""


@dataclass(frozen=True)
class MqttSettings:
    broker: Broker
    password_file: Path | None = None
    ca_file: Path | None = None
    discovery: str | None = "homeassistant"
    """The topic under which Home Assistant looks for devices."""


@dataclass(frozen=True)
class ServeSettings:
    """A front end that is None does not run."""

    http: HttpSettings | None = None
    mqtt: MqttSettings | None = None
    message_seconds: float = MESSAGE_SECONDS
    lcdproc: "LcdprocSettings | None" = None

    def http_on(self, address: str | None) -> HttpSettings:
        """The settings of HTTP, with an address that was typed in place of the file's."""
        http = self.http or HttpSettings()
        return http if address is None else replace(http, address=parse_address(address, HTTP_PORT))


def parse_broker(text: str) -> Broker:
    """No error repeats any of the text, which may hold a password."""
    form = "Write mqtt://HOST:PORT/PREFIX, or mqtts:// for TLS. USER@ may come before the host."
    try:
        url = urlsplit(text)
        port = _MQTT_PORTS[url.scheme]
        address = parse_address(url.netloc.rpartition("@")[2], port)
    except (KeyError, ValueError):
        raise InputError(f"The broker's URL is not valid. {form}") from None
    # An @ further on means that a / or a ? in the password has cut the host short.
    if "@" in url.path or "?" in text or "#" in text or not (url.hostname and address.port):
        raise InputError(f"The broker's URL is not valid. {form} Write / ? # as %2F %3F %23.")
    user, password = (part and unquote(part) for part in (url.username, url.password))
    prefix = _topic(unquote(url.path).strip("/") or "lcmkit")
    return Broker(address, prefix, url.scheme == "mqtts", user or None, password)


def read_serve(node: Node, displays: Collection[str]) -> ServeSettings:
    node.check_keys([], ["http", "mqtt", "lcdproc", "message_seconds"])
    lcdproc = None
    if "lcdproc" in node:
        from lcmkit._files.lcdproc_tables import read_lcdproc

        lcdproc = read_lcdproc(node["lcdproc"], displays)
    seconds = node["message_seconds"].between(*MESSAGE_SPAN) if "message_seconds" in node else None
    return ServeSettings(
        http=_read_http(node["http"]) if "http" in node else None,
        mqtt=_read_mqtt(node["mqtt"]) if "mqtt" in node else None,
        message_seconds=seconds or MESSAGE_SECONDS,
        lcdproc=lcdproc,
    )


def _read_http(table: Node) -> HttpSettings:
    _check_keys(table, [], ["address", "token_file", "hosts"], secret="token")
    hosts = table["hosts"].items(_MAX_HOSTS) if "hosts" in table else []
    for host in hosts:
        if not re.fullmatch(HOST, host.of(str)):
            raise host.refusal('a name with no port, such as "pi.example.net"')
    names = tuple(host.value.lower().rstrip(".") for host in hosts)
    return HttpSettings(read_address(table, HTTP_PORT), _path(table, "token_file"), names)


def _read_mqtt(table: Node) -> MqttSettings:
    _check_keys(table, ["url"], ["password_file", "ca_file", "discovery"], secret="password")
    with table["url"].blamed():
        broker = parse_broker(str(table["url"].value))
    discovery = MqttSettings.discovery
    if "discovery" in table and table["discovery"].value is not True:
        topic = table["discovery"].value is not False and table["discovery"].of(str)
        with table["discovery"].blamed():
            discovery = None if topic is False else _topic(str(topic))
    return MqttSettings(broker, _path(table, "password_file"), _path(table, "ca_file"), discovery)


def _check_keys(table: Node, required: list[str], optional: list[str], *, secret: str) -> None:
    if not isinstance(table.value, dict):  # `refusal` would repeat it, with any password in it
        raise table.error(f"This must be a table, as in [serve.{table.place[-1]}].")
    if secret in table:
        raise table[secret].error(
            f"Keep the {secret} in a file of its own, and name that with {secret}_file."
        )
    table.check_keys(required, optional)


def _path(table: Node, key: str) -> Path | None:
    return table.path.parent / table[key].of(str).replace("\\", "/") if key in table else None


def _topic(text: str) -> str:
    if not re.fullmatch(_TOPIC, text):
        raise InputError("A topic is a few short words joined by /, with no + or # and no $ first.")
    return text
