"""Values that other people's topics give."""

import anyio

from lcmkit._errors import InputError
from lcmkit._serve.content import read_text
from lcmkit._serve.mqtt.client import BrokerClient, Login
from lcmkit._values.store import Values


async def follow_topics(login: Login, topics: dict[str, list[str]], values: Values) -> None:
    """`topics` has the names of each one's values. With no broker, nobody knows what they are."""
    # After a save, the broker repeats what is retained. That is no news.
    heard = {name for name in values.definitions if values.age(name) is not None}

    def hear(topic: str, payload: bytes, replayed: bool) -> None:
        for name in topics.get(topic, ()):
            if replayed and name in heard:
                continue
            try:
                values.put(name, read_text(payload))
            except InputError as error:
                values.lose(name, str(error))

    def lose_all() -> None:
        heard.clear()
        for name, reading in values.readings().items():
            if reading.text is not None and any(name in names for names in topics.values()):
                values.lose(name, None)  # The client logs why.

    async with BrokerClient(login).running([*topics], lambda: None, hear, lose_all):
        await anyio.sleep_forever()
