"""Run front ends on one set of displays."""

import os
from collections.abc import AsyncIterator, Callable, Iterable, Mapping
from contextlib import AbstractAsyncContextManager, AsyncExitStack, asynccontextmanager
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias

from lcmkit._display.display import Display
from lcmkit._errors import InputError
from lcmkit._files.decoding import Decoder
from lcmkit._files.serve_tables import MESSAGE_SECONDS, HttpSettings, MqttSettings, ServeSettings
from lcmkit._serve.served import Served, ServedDisplay
from lcmkit._values.store import Values

if TYPE_CHECKING:
    from lcmkit._serve.mqtt.client import Login

FrontEnd: TypeAlias = Callable[[Served], AbstractAsyncContextManager[str]]
"""Serves the displays for the length of a block, and yields the URL at which it does."""

TOKEN_VARIABLE, PASSWORD_VARIABLE = "LCMKIT_TOKEN", "LCMKIT_MQTT_PASSWORD"
PASSWORD_CREDENTIAL = "lcmkit-mqtt-password"
_LONGEST_SECRET = 1000


def make_front_ends(settings: ServeSettings) -> list[FrontEnd]:
    """Check their settings and load their libraries, before any device or socket is opened."""
    front_ends: list[FrontEnd] = []
    if settings.http:
        front_ends.append(make_http(settings.http))
    if settings.mqtt:
        front_ends.append(_make_mqtt(settings.mqtt))
    if settings.lcdproc:
        from lcmkit._serve.lcdproc.front_end import LcdprocFrontEnd

        front_ends.append(LcdprocFrontEnd(settings.lcdproc))
    return front_ends or [make_http(HttpSettings())]


@asynccontextmanager
async def serving(
    displays: Mapping[str, Display],
    front_ends: Iterable[FrontEnd],
    message_seconds: float = MESSAGE_SECONDS,
    values: Values | None = None,
) -> AsyncIterator[list[str]]:
    """Yield each front end's URL."""
    named = {name: ServedDisplay(name, lcd, message_seconds) for name, lcd in displays.items()}
    served = Served(named, values)
    async with AsyncExitStack() as stack:
        yield [await stack.enter_async_context(front_end(served)) for front_end in front_ends]


def make_http(settings: HttpSettings, token: str | None = None) -> FrontEnd:
    token = token or _secret("token", settings.token_file, TOKEN_VARIABLE)
    if not (token or settings.address.is_loopback):
        raise InputError(
            f"Other computers can reach {settings.address}, so it needs a token. Put one in a "
            f"file and give --token-file, or set {TOKEN_VARIABLE}. To make one: "
            "python3 -c 'import secrets; print(secrets.token_urlsafe())' > token"
        )
    if token and not (token.isascii() and token.isprintable() and " " not in token):
        raise InputError("A token is one word of ASCII letters, digits and signs. Make another.")
    _require("HTTP", "http", "starlette", "anycorn")
    from lcmkit._serve.http import HttpFrontEnd

    return HttpFrontEnd(settings, token)


def make_login(settings: MqttSettings) -> "Login":
    password = _secret("password", settings.password_file or _credential(), PASSWORD_VARIABLE)
    _require("MQTT", "mqtt", "paho")
    from lcmkit._serve.mqtt import checked_login

    return checked_login(settings, settings.broker.password or password)


def _make_mqtt(settings: MqttSettings) -> FrontEnd:
    login = make_login(settings)
    from lcmkit._serve.mqtt import MqttFrontEnd

    return MqttFrontEnd(login, settings.discovery)


def _credential() -> Path | None:
    """The password that systemd has loaded for the service, if any."""
    folder = os.environ.get("CREDENTIALS_DIRECTORY")
    return path if folder and (path := Path(folder, PASSWORD_CREDENTIAL)).exists() else None


def _require(what: str, extra: str, *packages: str) -> None:
    if not all(map(find_spec, packages)):
        raise InputError(f"{what} is an extra. Run: pip install 'lcmkit[{extra}]'")


def _secret(what: str, path: Path | None, variable: str) -> str | None:
    """From a file, or else the environment. No error repeats it, nor a path that may be it."""
    if path is None:
        return os.environ.get(variable, "").strip("\r\n") or None
    try:
        with path.open("rb") as file:
            data = file.read(4 * _LONGEST_SECRET + 16)
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or "Its name is not valid"
        raise InputError(f"Cannot read the {what} file: {reason}. Check its path.") from None
    try:
        text = Decoder("", "").decode(data, final=True).strip()
    except InputError:
        text = ""
    if not 0 < len(text) <= _LONGEST_SECRET or "\n" in text:
        raise InputError(f"{path} must hold the {what} on one line of UTF-8, and nothing else.")
    return text
