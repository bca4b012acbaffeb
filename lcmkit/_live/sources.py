"""Take the readings of a file's values."""

from contextlib import aclosing
from functools import partial
from typing import TYPE_CHECKING

import anyio

from lcmkit._errors import InputError
from lcmkit._files.value_files import ValueFile
from lcmkit._runtime.tasks import background_tasks
from lcmkit._values.definition import (
    FileSource,
    MqttSource,
    NoReadingError,
    SystemSource,
    TooEarlyError,
)
from lcmkit._values.store import Values
from lcmkit._values.system import READINGS, Read
from lcmkit_transports.runtime import Worker, off_loop

if TYPE_CHECKING:
    from lcmkit._files.serve_tables import MqttSettings

_MOMENT = 0.25  # seconds
_LOOKING_SECONDS = 2


async def run_sources(values: Values, mqtt: "MqttSettings | None") -> None:
    topics: dict[str, list[str]] = {}
    async with aclosing(Worker("values")) as shared, anyio.create_task_group() as tasks:
        for name, definition in values.definitions.items():
            match source := definition.source:
                case SystemSource(reading, which) if not READINGS[reading].may_hang:
                    tasks.start_soon(_poll, values, name, READINGS[reading].begin(which), shared)
                case SystemSource(reading, which):
                    tasks.start_soon(_poll_apart, values, name, READINGS[reading].begin(which))
                case FileSource():
                    file = ValueFile(source, whole=bool(definition.key))
                    tasks.start_soon(_poll_file, values, name, file)
                case MqttSource(topic):
                    topics.setdefault(topic, []).append(name)
        if topics:
            await _subscribe(values, topics, mqtt)


async def _poll_apart(values: Values, name: str, read: Read) -> None:
    """If a reading hangs, so does only its own thread, and the value goes stale."""
    async with aclosing(Worker(f"value {name}")) as worker:
        await _poll(values, name, read, worker)


async def _poll_file(values: Values, name: str, file: ValueFile) -> None:
    """A read that hangs is given up once there is another file to read."""
    while True:
        async with aclosing(Worker(f"value {name}")) as worker, background_tasks() as tasks:
            tasks.start_soon(_poll, values, name, file.read, worker)
            while not (worker.busy.locked() and await off_loop(file.is_replaced)):  # noqa: ASYNC110
                await anyio.sleep(_LOOKING_SECONDS)


async def _poll(values: Values, name: str, read: Read, worker: Worker) -> None:
    while definition := values.definitions.get(name):
        try:
            values.put(name, await worker.run(read))
        except TooEarlyError:
            await anyio.sleep(_MOMENT)
            continue
        except NoReadingError as error:
            values.lose(name, str(error))
        except OSError as error:
            values.lose(name, f"Cannot read {error.filename or 'it'}: {error.strerror}.")
        except Exception as error:  # No fault of one source's may end the others.
            values.lose(name, repr(error))
        # In step with the others, so that they make one frame, but never too soon for a rate.
        every = definition.every
        await anyio.sleep(1.5 * every - (anyio.current_time() + every / 2) % every)


async def _subscribe(
    values: Values, topics: dict[str, list[str]], mqtt: "MqttSettings | None"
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
