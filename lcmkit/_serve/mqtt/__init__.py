"""The MQTT front end, by which Home Assistant also finds the displays."""

from collections.abc import AsyncIterator, Mapping
from contextlib import asynccontextmanager

from lcmkit._errors import InputError
from lcmkit._files.serve_tables import MqttSettings
from lcmkit._serve.mqtt.client import Login, make_tls
from lcmkit._serve.mqtt.session import Session
from lcmkit._serve.served import ServedDisplay


def checked_login(settings: MqttSettings, password: str | None) -> Login:
    if password and not settings.broker.user:
        raise InputError("A password needs a user. Write mqtt://USER@HOST:PORT/PREFIX.")
    return Login(settings.broker, password, make_tls(settings))


class MqttFrontEnd:
    def __init__(self, login: Login, discovery: str | None) -> None:
        self._login, self._discovery = login, discovery

    @asynccontextmanager
    async def __call__(self, displays: Mapping[str, ServedDisplay]) -> AsyncIterator[str]:
        async with Session(self._login, self._discovery, displays).running():
            yield str(self._login.broker)
