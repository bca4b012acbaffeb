"""Take the readings of a file's values. Each source has its own task and thread."""

from collections.abc import Callable
from contextlib import aclosing
from functools import partial

import anyio

from lcmkit._errors import InputError
from lcmkit._files.serve_tables import MqttSettings
from lcmkit._files.value_files import read_value_file
from lcmkit._values.definition import FileSource, MqttSource, NoReadingError, SystemSource
from lcmkit._values.store import Values
from lcmkit._values.system import READINGS
from lcmkit_transports.runtime import Worker, off_loop


async def run_sources(values: Values, mqtt: MqttSettings | None) -> None:
    topics: dict[str, list[str]] = {}
    async with anyio.create_task_group() as tasks:
        for name, definition in values.definitions.items():
            match source := definition.source:
                case SystemSource(reading, which):
                    tasks.start_soon(_poll, values, name, READINGS[reading].begin(which))
                case FileSource():
                    read = partial(read_value_file, source, whole=bool(definition.key))
                    tasks.start_soon(_poll, values, name, read)
                case MqttSource(topic):
                    topics.setdefault(topic, []).append(name)
        if topics:
            await _subscribe(values, topics, mqtt)


async def _poll(values: Values, name: str, read: Callable[[], object]) -> None:
    """If a reading hangs, so does only this, and the value goes stale."""
    every = values.definitions[name].every
    async with aclosing(Worker(f"value {name}")) as worker:
        while True:
            try:
                values.put(name, await worker.run(read))
            except NoReadingError as error:
                values.lose(name, str(error))
            except OSError as error:
                values.lose(name, f"Cannot read {error.filename or 'it'}: {error.strerror}.")
            except Exception as error:  # No fault of one source's may end the others.
                values.lose(name, repr(error))
            # In step with the others, so that they make one frame together.
            await anyio.sleep(every - anyio.current_time() % every)


async def _subscribe(
    values: Values, topics: dict[str, list[str]], mqtt: MqttSettings | None
) -> None:
    try:
        if not mqtt:
            raise InputError('There is no broker. Add one, as in serve.mqtt.url = "mqtt://HOST".')
        from lcmkit._serve.server import make_login

        login = await off_loop(partial(make_login, mqtt))
    except InputError as error:
        for names in topics.values():
            for name in names:
                values.lose(name, str(error))
        return
    from lcmkit._serve.mqtt.values import follow_topics

    await follow_topics(login, topics, values)
