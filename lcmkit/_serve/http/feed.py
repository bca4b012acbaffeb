"""The glass of every display, as server-sent events.

Each picture is encoded once for all viewers, and only while there are any. A viewer is sent the
newest of each, so a slow one skips frames and builds no queue.
"""

import json
import math
from base64 import b64encode
from collections.abc import Mapping
from contextlib import aclosing, suppress
from typing import TYPE_CHECKING, Any

import anyio
from starlette.exceptions import HTTPException
from starlette.types import Receive, Scope, Send

from lcmkit._runtime.tasks import background_tasks
from lcmkit._serve.served import ServedDisplay, as_png
from lcmkit_transports.runtime import Worker

if TYPE_CHECKING:
    from lcmkit._display.glass import Glass

MAX_VIEWERS = 64
_FRAME_SECONDS = 1 / 25
_SLOWEST_SEND = 60
_HEARTBEAT_SECONDS = 5
"""The page takes a longer silence for a lost connection."""


def describe_display(served: ServedDisplay, glass: "Glass") -> dict[str, Any]:
    display, light = served.display, served.traits.light
    backlight = {
        "level": glass.backlight,
        "color": glass.backlight_color,
        "can_dim": light.dim,
        "can_color": light.color,
    }
    return {
        "name": served.name,
        "module": display.module.name,
        "kind": served.traits.kind,
        "size": display.size,
        "rows": served.traits.rows,
        "state": glass.state.value,
        "fault": display.fault and str(display.fault),
        "emulated": display.emulated,
        "backlight": backlight if light.switch else None,
        "keys": served.key_names,
    }


class Feed:
    """The ASGI app of `/events`."""

    def __init__(self, displays: Mapping[str, ServedDisplay]) -> None:
        self._displays = displays
        self._events: dict[str, bytes] = {}
        self._viewers = 0
        self._news = anyio.Event()
        self._joined = anyio.Event()

    async def run(self) -> None:
        async with aclosing(Worker("page")) as thread, anyio.create_task_group() as tasks:
            for served in self._displays.values():
                tasks.start_soon(self._follow, served, thread)

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if self._viewers >= MAX_VIEWERS:
            raise HTTPException(503, f"There are {MAX_VIEWERS} viewers already. Try again later.")
        self._viewers += 1
        self._joined.set()
        try:
            headers = [(b"content-type", b"text/event-stream"), (b"x-accel-buffering", b"no")]
            await send({"type": "http.response.start", "status": 200, "headers": headers})
            async with background_tasks() as tasks:
                tasks.start_soon(self._send_events, send, tasks.cancel_scope)
                while (await receive())["type"] != "http.disconnect":
                    pass
        finally:
            self._viewers -= 1
            if not self._viewers:
                self._joined = anyio.Event()

    async def _send_events(self, send: Send, viewing: anyio.CancelScope) -> None:
        body = f"event: displays\ndata: {json.dumps([*self._displays])}\n\n".encode()
        sent: dict[str, bytes] = {}
        while True:
            news = self._news
            body += b"".join(new for name, new in self._events.items() if new is not sent.get(name))
            sent = dict(self._events)
            viewing.deadline = anyio.current_time() + _SLOWEST_SEND
            await send({"type": "http.response.body", "body": body or b":\n\n", "more_body": True})
            viewing.deadline = math.inf
            body = b""
            await anyio.sleep(_FRAME_SECONDS)
            with anyio.move_on_after(_HEARTBEAT_SECONDS):
                await news.wait()

    async def _follow(self, served: ServedDisplay, thread: Worker) -> None:
        glass = None
        while True:
            glass = await served.wait_for_change(glass)
            if not self._viewers:
                self._events.pop(served.name, None)
                await self._joined.wait()
                glass = served.display.glass
            due = anyio.current_time() + _FRAME_SECONDS
            facts = describe_display(served, glass)
            with suppress(MemoryError):  # viewers miss a frame
                self._events[served.name] = await thread.run(_event, facts, glass, served)
            self._news.set()
            self._news = anyio.Event()
            await anyio.sleep_until(due)


def _event(facts: dict[str, Any], glass: "Glass", served: ServedDisplay) -> bytes:
    """One pixel a dot, which the page enlarges to suit its own screen."""
    module: Any = served.display.module
    look = {
        "dots": b64encode(as_png(glass.pixels())).decode(),
        "colors": glass.colors,
        "lit_dots": facts["kind"] == "mono" and module.controller.lit_dots,
        "round": facts["kind"] == "color" and module.round,
        "text": glass.rows if facts["kind"] == "character" else None,
    }
    return f"event: glass\ndata: {json.dumps(facts | look)}\n\n".encode()
