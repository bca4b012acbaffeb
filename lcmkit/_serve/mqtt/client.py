"""paho's client in its own thread, so that no broker can hold up the event loop."""

import math
import secrets
import ssl
import time
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager, suppress
from typing import Any, NamedTuple

import anyio
from paho.mqtt.client import Client, MQTTMessage
from paho.mqtt.enums import CallbackAPIVersion, MQTTErrorCode, MQTTProtocolVersion

from lcmkit._errors import InputError
from lcmkit._files.serve_tables import Broker, MqttSettings
from lcmkit._runtime.logs import get_logger
from lcmkit._serve.errors import one_line, out_of_memory
from lcmkit._serve.mqtt.problems import why_closed, why_not_connected, why_refused
from lcmkit_transports.runtime import off_loop

KEEP_ALIVE = 10
"""Seconds. A frozen broker is given up after twice that."""
_SLOWEST_RETRY = 5
_LEAVING_SECONDS, _ASKING_SECONDS = 1.0, 2.0
_HEADER_BYTES = 7
_logger = get_logger("lcmkit.serve")


def make_tls(settings: MqttSettings) -> ssl.SSLContext | None:
    if not settings.broker.tls:
        if settings.ca_file:
            raise InputError("A ca_file is for TLS. Start the broker's URL with mqtts://")
        return None
    try:
        context = ssl.create_default_context(cafile=settings.ca_file)
    except (OSError, ValueError) as error:
        raise InputError(
            f"Cannot load {settings.ca_file} ({error}). Give a file of certificates in PEM form."
        ) from None
    # Python 3.13 would refuse an authority that was made as `man mosquitto-tls` says.
    context.verify_flags &= ~ssl.VERIFY_X509_STRICT
    return context


class _Paho(Client):
    def loop_read(self, max_packets: int = 1) -> MQTTErrorCode:
        """A message for which there is no memory would end paho's thread. This makes it rejoin."""
        try:
            return super().loop_read(max_packets)
        except MemoryError:
            _logger.warning("An MQTT message was lost. %s", out_of_memory())
            return MQTTErrorCode.MQTT_ERR_NOMEM


class Login(NamedTuple):
    broker: Broker
    password: str | None
    tls: ssl.SSLContext | None

    def make_client(self, protocol: MQTTProtocolVersion = MQTTProtocolVersion.MQTTv311) -> Client:
        name = f"lcmkit{secrets.token_hex(8)}"
        client = _Paho(CallbackAPIVersion.VERSION2, name, protocol=protocol)
        client.suppress_exceptions = True  # or one would end its thread
        if self.broker.user:
            client.username_pw_set(self.broker.user, self.password)
        if self.tls:
            client.tls_set_context(self.tls)
        return client

    def ask_largest_packet(self) -> float:
        """A broker hangs up on a larger one, and tells its limit only in MQTT 5. This blocks."""
        client, answers = self.make_client(MQTTProtocolVersion.MQTTv5), []
        client.on_connect = lambda *told: answers.append(told[-1])
        deadline = time.monotonic() + _ASKING_SECONDS
        with suppress(OSError):
            client.connect(*self.broker.address, KEEP_ALIVE)
            while not (answers or client.loop(0.1) or time.monotonic() > deadline):
                pass
            client.disconnect()
        return getattr(answers and answers[0], "MaximumPacketSize", math.inf)


class BrokerClient:
    """Joins a broker, and rejoins it. Any `status_topic` says `online` while it is there."""

    def __init__(self, login: Login, status_topic: str = "", *, quiet: bool = False) -> None:
        self.status_topic = status_topic
        self.largest_packet: float | None = None
        """None from each joining until it has been set."""
        self.status_was_heard = False
        """A broker silently drops what its access rules forbid, so only an echo is proof."""
        self._broker, self._quiet = login.broker, quiet
        self._problem: str | None = None
        self._joined = self._leaving = False
        self._subscriptions: dict[int | None, str] = {}
        self._paho = login.make_client()
        if status_topic:
            self._paho.will_set(status_topic, "offline", retain=True)
        self._paho.reconnect_delay_set(1, _SLOWEST_RETRY)

    @property
    def is_ready(self) -> bool:
        return self._paho.is_connected() and self.largest_packet is not None

    def fits(self, topic: str, payload: str | bytes) -> bool:
        size = len(topic.encode()) + len(payload.encode() if isinstance(payload, str) else payload)
        return _HEADER_BYTES + size <= (self.largest_packet or math.inf)

    def publish(self, topic: str, payload: str | bytes, *, retain: bool = True) -> None:
        """It never waits. With no broker it is dropped, since all states are sent on joining."""
        if not self.fits(topic, payload):
            self._complain(f"{topic} is too large for it. Raise its max_packet_size.", again=False)
        elif self._paho.is_connected():
            self._paho.publish(topic, payload, retain=retain)

    def ask_for_retained(self, topic: str) -> None:
        """Have the broker replay it, if it holds one."""
        self._paho.subscribe(topic)
        self._paho.unsubscribe(topic)

    @asynccontextmanager
    async def running(
        self,
        topics: list[str],
        on_join: Callable[[], None],
        on_message: Callable[[str, bytes, bool], None],
        on_loss: Callable[[], object] = int,
    ) -> AsyncIterator[None]:
        """The functions are called in paho's thread."""
        paho = self._paho

        def on_connect(client: Any, data: Any, flags: Any, reason: Any, properties: Any) -> None:
            if reason.is_failure:
                self._complain(why_refused(reason))
                return
            self._problem, self._joined, self.largest_packet = None, True, None
            if not self._quiet:
                _logger.info("Joined %s", self._broker)
            # One by one, so that what is retained comes in this order.
            wanted = filter(None, [self.status_topic, *topics])
            self._subscriptions = {paho.subscribe(topic)[1]: topic for topic in wanted}
            self._say("online")
            on_join()

        def on_subscribe(
            client: Any, data: Any, number: int, reasons: Any, properties: Any
        ) -> None:
            if (topic := self._subscriptions.pop(number, None)) and reasons[0].is_failure:
                self._subscriptions.clear()  # one line says enough
                problem = f"It does not let us read {topic}. Allow that in its access rules."
                self._complain(problem, again=False)

        def on_paho_message(client: Any, data: Any, message: MQTTMessage) -> None:
            if message.topic != self.status_topic:
                on_message(message.topic, bytes(message.payload), message.retain)
            elif message.payload == b"online":
                self.status_was_heard = True
            elif message.payload == b"offline" and not (message.retain or self._leaving):
                # Another server has left, or the will of our last run has only now come.
                self._say("online")

        def on_disconnect(*told: object) -> None:
            joined, self._joined = self._joined, False
            closed = self._problem or why_closed(tls=self._broker.tls)
            self._complain("The connection was lost." if joined else closed)
            if not self._leaving:
                on_loss()

        def on_connect_fail(*told: object) -> None:
            self._complain(why_not_connected())
            on_loss()

        paho.on_connect, paho.on_disconnect = on_connect, on_disconnect
        paho.on_subscribe, paho.on_message = on_subscribe, on_paho_message
        paho.on_connect_fail = on_connect_fail
        paho.connect_async(*self._broker.address, KEEP_ALIVE)
        paho.loop_start()
        try:
            yield
        finally:
            self._leaving = True
            self._say("offline")  # a clean leave sends no will
            paho.disconnect()
            with anyio.move_on_after(_LEAVING_SECONDS, shield=True):
                await off_loop(paho.loop_stop)

    def _say(self, status: str) -> None:
        if self.status_topic:
            self.publish(self.status_topic, status)

    def _complain(self, problem: str, *, again: bool = True) -> None:
        if problem != self._problem and not (self._leaving or self._quiet):
            self._problem = problem
            _logger.warning("%s: %s%s", self._broker, one_line(problem), " Trying again." * again)
