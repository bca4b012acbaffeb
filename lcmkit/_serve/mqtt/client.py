"""paho's client in its own thread, so that no broker can hold up the event loop."""

import secrets
import ssl
import sys
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager
from typing import Any

import anyio
from paho.mqtt.client import Client, MQTTMessage
from paho.mqtt.enums import CallbackAPIVersion

from lcmkit._errors import InputError
from lcmkit._files.serve_tables import MqttSettings
from lcmkit._runtime.logs import get_logger
from lcmkit._serve.errors import one_line
from lcmkit_transports.runtime import off_loop

KEEP_ALIVE = 10
"""Seconds. A frozen broker is given up after twice that."""
_SLOWEST_RETRY = 5
_LEAVING_SECONDS = 1.0
_logger = get_logger("lcmkit.serve")


def make_tls(settings: MqttSettings) -> ssl.SSLContext | None:
    if not settings.broker.tls:
        if settings.ca_file:
            raise InputError("A ca_file is for TLS. Start the broker's URL with mqtts://")
        return None
    try:
        return ssl.create_default_context(cafile=settings.ca_file)
    except (OSError, ValueError) as error:
        raise InputError(
            f"Cannot load {settings.ca_file} ({error}). Give a file of certificates in PEM form."
        ) from None


class BrokerClient:
    """Joins a broker, and rejoins it. `PREFIX/status` says whether it is there."""

    def __init__(
        self, settings: MqttSettings, password: str | None, tls: ssl.SSLContext | None
    ) -> None:
        self._broker = broker = settings.broker
        self.status_topic = f"{broker.prefix}/status"
        self._problem: str | None = None
        self._leaving = False
        self._paho = Client(CallbackAPIVersion.VERSION2, f"lcmkit{secrets.token_hex(8)}")
        self._paho.suppress_exceptions = True  # or one would end its thread
        self._paho.will_set(self.status_topic, "offline", retain=True)
        self._paho.reconnect_delay_set(1, _SLOWEST_RETRY)
        if broker.user:
            self._paho.username_pw_set(broker.user, password)
        if tls:
            self._paho.tls_set_context(tls)

    @property
    def is_connected(self) -> bool:
        return self._paho.is_connected()

    def publish(self, topic: str, payload: str | bytes, *, retain: bool = True) -> None:
        """It never waits. With no broker it is dropped, since all states are sent on joining."""
        if self.is_connected:
            self._paho.publish(topic, payload, retain=retain)

    @asynccontextmanager
    async def running(
        self,
        topics: list[str],
        on_join: Callable[[], None],
        on_message: Callable[[str, bytes, bool], None],
    ) -> AsyncIterator[None]:
        """Both functions are called in paho's thread."""
        paho = self._paho

        def on_connect(client: Any, data: Any, flags: Any, reason: Any, properties: Any) -> None:
            if reason.is_failure:
                self._complain(f"It refused us: {reason}. Check the user and the password.")
                return
            self._problem = None
            _logger.info("Joined %s", self._broker)
            for topic in topics:  # one by one, so that what is retained comes in this order
                paho.subscribe(topic)
            paho.publish(self.status_topic, "online", retain=True)
            on_join()

        def on_paho_message(client: Any, data: Any, message: MQTTMessage) -> None:
            on_message(message.topic, bytes(message.payload), message.retain)

        paho.on_connect, paho.on_message = on_connect, on_paho_message
        paho.on_connect_fail = lambda *_: self._complain(_why_not_connected())
        paho.on_disconnect = lambda *_: self._complain(self._problem or "The connection was lost.")
        paho.connect_async(*self._broker.address, KEEP_ALIVE)
        paho.loop_start()
        try:
            yield
        finally:
            self._leaving = True
            self.publish(self.status_topic, "offline")  # a clean leave sends no will
            paho.disconnect()
            with anyio.move_on_after(_LEAVING_SECONDS, shield=True):
                await off_loop(paho.loop_stop)

    def _complain(self, problem: str) -> None:
        if problem != self._problem and not self._leaving:
            self._problem = problem
            _logger.warning("%s: %s Trying again.", self._broker, one_line(problem))


def _why_not_connected() -> str:
    """paho does not pass the error on, but calls back while it is being handled."""
    error = sys.exception()
    if isinstance(error, ssl.SSLCertVerificationError):
        return (
            f"Its certificate is not trusted: {error.verify_message}. Check ca_file and the host."
        )
    return f"Cannot connect: {getattr(error, 'strerror', None) or error}."
