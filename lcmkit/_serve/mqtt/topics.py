"""One display's topics, in both directions."""

import json
from collections.abc import Awaitable, Callable
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

import anyio

from lcmkit._display.keeper import LinkState
from lcmkit._errors import DeviceError, InputError
from lcmkit._serve import content
from lcmkit._serve.errors import one_line
from lcmkit._serve.mqtt.client import BrokerClient
from lcmkit._serve.mqtt.discovery import color_mode
from lcmkit._serve.mqtt.mailbox import SCREENS, History, Mailbox
from lcmkit._serve.served import ServedDisplay, as_png
from lcmkit_transports.runtime import off_loop

if TYPE_CHECKING:
    from lcmkit._display.glass import Glass

COMMAND_TOPICS = (*SCREENS, "rows/+", "backlight/set", "message")
_STATE_SECONDS = 0.1
_PICTURE_SECONDS = 1.0
_DRAWING_SHARE = 0.1
"""Of the time, at most, goes to drawing pictures of the glass."""
_LONGEST_STATE = 255  # of a text in Home Assistant


class Turns(NamedTuple):
    """All the displays take turns at work on pictures, which bounds its memory and its CPU."""

    decoding: anyio.Lock
    drawing: anyio.Lock


class DisplayTopics:
    def __init__(
        self, served: ServedDisplay, prefix: str, client: BrokerClient, turns: Turns
    ) -> None:
        self.served = served
        self.base = f"{prefix}/{served.name}"
        self._client = client
        self._turns = turns
        self._mailbox, self._history = Mailbox(), History()
        self._published: dict[str, str] = {}
        self._pictured: Glass | None = None
        self._rows = {f"rows/{row}" for row in range(served.traits.rows)}
        self._changed = anyio.Event()

    @property
    def subscriptions(self) -> list[str]:
        return [f"{self.base}/{topic}" for topic in ("order", *COMMAND_TOPICS)]

    def hear(self, topic: str, payload: bytes, replayed: bool) -> None:
        """In paho's thread."""
        if topic == "order":
            if replayed:
                self._history.load(payload)
        elif topic == "message":
            if not replayed:  # or an old doorbell would ring at every start
                self._mailbox.put(topic, _cut(topic, payload))
        elif topic.startswith("rows/") and topic not in self._rows:
            self._mailbox.put("rows", topic.removeprefix("rows/")[:20].encode())
        elif not payload and topic in ("image", "widget", "backlight/set"):
            pass  # that is how a retained one is deleted
        elif self._history.admits(topic, payload, replayed=replayed):
            self._mailbox.put(topic, _cut(topic, payload))

    def publish_again(self) -> None:
        """The broker may have lost all that it held."""
        self._published, self._pictured = {}, None
        self._announce()

    async def run(self) -> None:
        async with anyio.create_task_group() as tasks:
            tasks.start_soon(self._take_commands)
            tasks.start_soon(self._report_keys)
            tasks.start_soon(self._watch_the_glass)
            tasks.start_soon(self._report, self._publish_states, _STATE_SECONDS)
            tasks.start_soon(self._report, self._publish_picture, _PICTURE_SECONDS)

    async def _take_commands(self) -> None:
        while True:
            topic, payload = await self._mailbox.get()
            try:
                await self._obey(topic, payload)
            except DeviceError:
                pass  # the display keeps it, and `status` tells of the fault
            except Exception as error:
                problem = f"{topic}: {error if isinstance(error, InputError) else repr(error)}"
                self.served.warn(problem)
                self._client.publish(f"{self.base}/error", one_line(problem), retain=False)
            del payload
            self._announce()

    async def _obey(self, topic: str, payload: bytes) -> None:
        served = self.served
        if topic in ("image", "widget"):
            read = content.read_picture if topic == "image" else content.read_widget
            async with self._turns.decoding:
                widget = await off_loop(partial(read, payload))
            await served.show(widget)
            return
        text = content.read_text(payload)
        if topic == "show":
            await served.show(text)
        elif topic == "message":
            await served.show_message(text)
        elif topic == "backlight/set":
            await served.set_backlight(*content.read_light(text, served.lit_level))
        else:
            row = text if topic == "rows" else topic.removeprefix("rows/")
            await served.set_row(served.find_row(row), text)

    async def _report_keys(self) -> None:
        async with self.served.display.keys() as keys:
            async for key in keys:
                self._client.publish(f"{self.base}/key", json.dumps(key._asdict()), retain=False)

    async def _watch_the_glass(self) -> None:
        glass = None
        while True:
            glass = await self.served.wait_for_change(glass)
            self._announce()
            await anyio.sleep(_STATE_SECONDS)

    async def _report(self, publish: Callable[[], Awaitable[None]], rest: float) -> None:
        while True:
            changed = self._changed
            if self._client.is_connected:
                await publish()
                await anyio.sleep(rest)
            await changed.wait()

    async def _publish_states(self) -> None:
        served, glass = self.served, self.served.display.glass
        states = {
            "status": "online" if glass.state is LinkState.UP else "offline",
            "text": json.dumps([row[:_LONGEST_STATE] for row in served.rows]),
            "backlight": served.traits.light.switch and json.dumps(self._light_state(glass)),
            "order": self._history.dump(),
        }
        for topic, state in states.items():
            if state and state != self._published.get(topic):
                self._published[topic] = state
                self._client.publish(f"{self.base}/{topic}", state)

    async def _publish_picture(self) -> None:
        if self.served.display.glass == self._pictured:
            return
        async with self._turns.drawing:
            glass = self._pictured = self.served.display.glass
            began = anyio.current_time()
            picture = await off_loop(lambda: as_png(glass.image()))
            self._client.publish(f"{self.base}/glass", picture)
            await anyio.sleep(min((anyio.current_time() - began) / _DRAWING_SHARE, 2))

    def _light_state(self, glass: "Glass") -> dict[str, object]:
        """In Home Assistant's form."""
        mode = color_mode(self.served.traits.light)
        state: dict[str, object] = {"state": "ON" if glass.backlight else "OFF", "color_mode": mode}
        if mode != "onoff":
            state["brightness"] = max(round(255 * self.served.lit_level), 1)
        if mode == "rgb":
            state["color"] = dict(zip("rgb", glass.backlight_color or (255,) * 3, strict=True))
        return state

    def _announce(self) -> None:
        self._changed.set()
        self._changed = anyio.Event()


def _cut(topic: str, payload: bytes) -> bytes:
    """No more of it than shows that it is too large."""
    return payload[
        : 1 + (content.MAX_PICTURE_BYTES if topic == "image" else content.MAX_TEXT_BYTES)
    ]
