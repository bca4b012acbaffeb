"""One server on a broker that other servers may share.

A connection has only one will, so there are two. The main one's is on a topic of this server's own,
by which Home Assistant judges its displays. The other's is on `PREFIX/status`, which all share.
"""

import hashlib
import secrets
import socket
from collections import deque
from collections.abc import AsyncIterator, Mapping
from contextlib import asynccontextmanager

import anyio

from lcmkit._runtime.logs import get_logger
from lcmkit._runtime.tasks import background_tasks
from lcmkit._serve.mqtt.client import BrokerClient, Login
from lcmkit._serve.mqtt.discovery import describe_device, device_id, platforms_in
from lcmkit._serve.mqtt.mailbox import Mailbox
from lcmkit._serve.mqtt.reports import Reports
from lcmkit._serve.mqtt.topics import COMMAND_TOPICS, CommandTopics
from lcmkit._serve.served import ServedDisplay
from lcmkit_transports.runtime import off_loop

_GREETING_SECONDS = 1.0
_ECHO_SECONDS = 5
_logger = get_logger("lcmkit.serve")

HELLO = "hello"


class Session:
    def __init__(
        self, login: Login, discovery: str | None, displays: Mapping[str, ServedDisplay]
    ) -> None:
        self._login, self._prefix = login, login.broker.prefix
        self._client = BrokerClient(login, _own_status(self._prefix, sorted(displays)))
        self._shared = BrokerClient(login, shared_status_topic(self._prefix), quiet=True)
        decoding, drawing = anyio.Lock(), anyio.Lock()
        self._reports = {
            name: Reports(served, f"{self._prefix}/{name}", self._client, drawing)
            for name, served in displays.items()
        }
        self._commands = {
            name: CommandTopics(reports, decoding, self._shared.ask_for_retained)
            for name, reports in self._reports.items()
        }
        self._births = [f"{discovery}/status"] if discovery else []
        self._devices = {
            f"{discovery}/device/{device_id(reports.base)}/config": reports
            for reports in self._reports.values()
            if discovery
        }
        self._announced: dict[str, dict[str, str]] = {topic: {} for topic in self._devices}
        self._greetings, self._hellos = Mailbox(), Mailbox()
        self._hello = f"{socket.gethostname()} {secrets.token_hex(4)}".encode()
        self._twins: deque[tuple[str, bytes]] = deque(maxlen=1000)
        self._availability = self._client.status_topic

    @asynccontextmanager
    async def running(self) -> AsyncIterator[None]:
        own = (HELLO, "order", *COMMAND_TOPICS)
        wanted = [f"{reports.base}/{topic}" for reports in self._reports.values() for topic in own]
        wanted += [*self._births, *self._devices, self._shared.status_topic]
        async with (
            self._shared.running([], lambda: None, self._hear_retained),
            self._client.running(wanted, lambda: self._greetings.put("join"), self._hear),
            background_tasks() as tasks,
        ):
            tasks.start_soon(self._greet)
            tasks.start_soon(self._warn_of_others)
            tasks.start_soon(self._check_own_status)
            for name, reports in self._reports.items():
                tasks.start_soon(reports.run)
                tasks.start_soon(self._commands[name].run)
            try:
                yield
            finally:
                for reports in self._reports.values():
                    reports.leave()

    def _hear(self, topic: str, payload: bytes, replayed: bool) -> None:
        """In paho's thread."""
        name, _, rest = topic.removeprefix(f"{self._prefix}/").partition("/")
        if topic in self._births:
            if payload == b"online" and not replayed:
                self._greetings.put("announce")
        elif topic == self._shared.status_topic:
            if payload == b"offline" and self._twins:  # Discovery may name the one that has left.
                self._greetings.put("announce")
        elif topic in self._devices:
            if replayed:
                self._announced[topic] = platforms_in(payload)
                self._greetings.put("announce")
        elif rest == HELLO:
            if payload != self._hello and not replayed:
                self._hellos.put(name, payload[:100])
        elif name in self._commands:
            self._commands[name].hear(rest, payload, replayed)

    def _hear_retained(self, topic: str, payload: bytes, replayed: bool) -> None:
        if replayed:
            self._commands[topic.split("/")[-2]].hear_that_show_is_retained()

    async def _greet(self) -> None:
        """Send all that is retained again, for a broker or a Home Assistant that is new."""
        while True:
            reason, *_ = await self._greetings.get()
            if reason == "join":
                self._client.largest_packet = await off_loop(self._login.ask_largest_packet)
            for topic, reports in self._devices.items():
                status, earlier = self._availability, self._announced[topic]
                if self._client.is_ready:
                    config = describe_device(reports.served, reports.base, status, earlier)
                    self._client.publish(topic, config)
            for reports in self._reports.values():
                reports.publish_again()
                if reason == "join":
                    self._client.publish(f"{reports.base}/{HELLO}", self._hello, retain=False)
            await anyio.sleep(_GREETING_SECONDS)

    async def _check_own_status(self) -> None:
        """Access rules may list only the other topics. Then the shared status has to do."""
        waited = 0
        while waited < _ECHO_SECONDS:
            await anyio.sleep(1)
            if self._client.status_was_heard:
                return
            waited = waited + 1 if self._client.is_ready else 0
        _logger.warning(
            "The broker drops %s. Allow it in the access rules, or Home Assistant will "
            "not see this server stop while another runs.",
            self._availability,
        )
        self._availability = self._shared.status_topic
        self._greetings.put("announce")

    async def _warn_of_others(self) -> None:
        """Each answers once, so that both warn."""
        while True:
            name, hello, _ = await self._hellos.get()
            if (name, hello) not in self._twins:
                self._twins.append((name, hello))
                reports, host = self._reports[name], hello.decode(errors="replace").split(" ")[0]
                reports.served.warn(
                    f"A server on {host} serves {reports.base} too, so both show what is sent "
                    "there. Rename one display, or give one server another prefix."
                )
                self._client.publish(f"{reports.base}/{HELLO}", self._hello, retain=False)


def shared_status_topic(prefix: str) -> str:
    return f"{prefix}/status"


def _own_status(prefix: str, names: list[str]) -> str:
    """Its displays tell a server from the others, where a host name may be cloned or change.

    The topic lies under the first of them, where a broker's access rules let it write.
    """
    return f"{prefix}/{names[0]}/server/{hashlib.sha256('/'.join(names).encode()).hexdigest()[:8]}"
