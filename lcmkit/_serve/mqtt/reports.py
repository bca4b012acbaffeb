"""What the server says on one display's topics."""

import json
from collections.abc import Awaitable, Callable
from contextlib import suppress
from typing import TYPE_CHECKING

import anyio

from lcmkit._display.keeper import LinkState
from lcmkit._serve.errors import one_line
from lcmkit._serve.mqtt.client import BrokerClient
from lcmkit._serve.mqtt.discovery import color_mode
from lcmkit._serve.mqtt.history import History
from lcmkit._serve.served import ServedDisplay, as_png
from lcmkit_transports.runtime import off_loop

if TYPE_CHECKING:
    from lcmkit._display.glass import Glass

REPORT_TOPICS = ("status", "text", "backlight", "glass", "key", "error", "order")
_STATE_SECONDS = 0.1
_PICTURE_SECONDS = 1.0
_DRAWING_SHARE = 0.1
"""Of the time, at most, goes to drawing pictures of the glass. All displays take turns at it."""
_SMALLEST_PICTURE = 32
_LONGEST_STATE = 255  # of a text in Home Assistant


class Reports:
    def __init__(
        self, served: ServedDisplay, base: str, client: BrokerClient, drawing: anyio.Lock
    ) -> None:
        self.served, self.base, self.history = served, base, History()
        self._client, self._drawing = client, drawing
        self._published: dict[str, str] = {}
        self._pictured: Glass | None = None
        self._changed = anyio.Event()
        served.watchers.append(self.announce)

    def publish_again(self) -> None:
        """The broker may have lost all that it held."""
        self._published, self._pictured = {}, None
        self.announce()

    def leave(self) -> None:
        self._client.publish(f"{self.base}/status", "offline")

    def refuse(self, problem: str) -> None:
        self.served.warn(problem)
        self._client.publish(f"{self.base}/error", one_line(problem), retain=False)

    async def run(self) -> None:
        async with anyio.create_task_group() as tasks:
            tasks.start_soon(self._report_keys)
            tasks.start_soon(self._watch_the_glass)
            tasks.start_soon(self._report, self._publish_states, _STATE_SECONDS)
            tasks.start_soon(self._report, self._publish_picture, _PICTURE_SECONDS)

    async def _report_keys(self) -> None:
        async with self.served.display.keys() as keys:
            async for key in keys:
                self._client.publish(f"{self.base}/key", json.dumps(key._asdict()), retain=False)

    async def _watch_the_glass(self) -> None:
        glass = None
        while True:
            glass = await self.served.wait_for_change(glass)
            self.announce()
            await anyio.sleep(_STATE_SECONDS)

    async def _report(self, publish: Callable[[], Awaitable[None]], rest: float) -> None:
        while True:
            changed = self._changed
            if self._client.is_ready:
                await publish()
                await anyio.sleep(rest)
            await changed.wait()

    async def _publish_states(self) -> None:
        served, glass = self.served, self.served.display.glass
        states = {
            "status": "online" if glass.state is LinkState.UP else "offline",
            "text": json.dumps([row[:_LONGEST_STATE] for row in served.rows]),
            "backlight": served.traits.light.switch and json.dumps(self._light_state(glass)),
            "order": self.history.dump(),
        }
        for topic, state in states.items():
            if state and state != self._published.get(topic):
                self._published[topic] = state
                self._client.publish(f"{self.base}/{topic}", state)

    async def _publish_picture(self) -> None:
        if self.served.display.glass == self._pictured:
            return
        async with self._drawing:
            glass = self._pictured = self.served.display.glass
            began = anyio.current_time()
            with suppress(MemoryError):  # the next change brings another
                self._client.publish(f"{self.base}/glass", await off_loop(lambda: self._png(glass)))
            await anyio.sleep(min((anyio.current_time() - began) / _DRAWING_SHARE, 2))

    def _png(self, glass: "Glass") -> bytes:
        """As large as usual, or else as large as the broker takes."""
        image = glass.image()
        while not self._client.fits(f"{self.base}/glass", png := as_png(image)):
            if min(image.size) < _SMALLEST_PICTURE:
                break
            image = image.reduce(2)
        return png

    def _light_state(self, glass: "Glass") -> dict[str, object]:
        """In Home Assistant's form."""
        mode = color_mode(self.served.traits.light)
        state: dict[str, object] = {"state": "ON" if glass.backlight else "OFF", "color_mode": mode}
        if mode != "onoff":
            state["brightness"] = max(round(255 * self.served.lit_level), 1)
        if mode == "rgb":
            state["color"] = dict(zip("rgb", glass.backlight_color or (255,) * 3, strict=True))
        return state

    def announce(self) -> None:
        self._changed.set()
        self._changed = anyio.Event()
