"""The MQTT front end, by which Home Assistant also finds the displays."""

from collections.abc import AsyncIterator, Mapping
from contextlib import asynccontextmanager

import anyio

from lcmkit._errors import InputError
from lcmkit._files.serve_tables import MqttSettings
from lcmkit._runtime.tasks import background_tasks
from lcmkit._serve.mqtt.client import BrokerClient, make_tls
from lcmkit._serve.mqtt.discovery import describe_device
from lcmkit._serve.mqtt.mailbox import Mailbox
from lcmkit._serve.mqtt.topics import DisplayTopics, Turns
from lcmkit._serve.served import ServedDisplay


class MqttFrontEnd:
    def __init__(self, settings: MqttSettings, password: str | None) -> None:
        if password and not settings.broker.user:
            raise InputError("A password needs a user. Write mqtt://USER@HOST:PORT/PREFIX.")
        self._settings, self._password = settings, password
        self._tls = make_tls(settings)

    @asynccontextmanager
    async def __call__(self, displays: Mapping[str, ServedDisplay]) -> AsyncIterator[str]:
        prefix, discovery = self._settings.broker.prefix, self._settings.discovery
        client = BrokerClient(self._settings, self._password, self._tls)
        turns = Turns(anyio.Lock(), anyio.Lock())
        topics = {
            name: DisplayTopics(each, prefix, client, turns) for name, each in displays.items()
        }
        births = [f"{discovery}/status"] if discovery else []
        greetings = Mailbox()

        def on_message(topic: str, payload: bytes, replayed: bool) -> None:
            name, _, rest = topic.removeprefix(f"{prefix}/").partition("/")
            if topic in births:
                if payload == b"online" and not replayed:
                    greetings.put("birth", b"")
            elif name in topics:
                topics[name].hear(rest, payload, replayed)

        async def greet() -> None:
            """Send all that is retained again, for a broker or a Home Assistant that is new."""
            while True:
                await greetings.get()
                for each in topics.values():
                    if discovery:
                        device, config = describe_device(
                            each.served, each.base, client.status_topic
                        )
                        client.publish(f"{discovery}/device/{device}/config", config)
                    each.publish_again()
                await anyio.sleep(1)

        wanted = [topic for each in topics.values() for topic in each.subscriptions] + births
        async with (
            client.running(wanted, lambda: greetings.put("join", b""), on_message),
            background_tasks() as tasks,
        ):
            tasks.start_soon(greet)
            for each in topics.values():
                tasks.start_soon(each.run)
            yield str(self._settings.broker)
