"""Keys that come over the display's own link. Each reader lasts as long as one port."""

from contextlib import AsyncExitStack
from functools import partial

import anyio

from lcmkit._keys.hub import Hub
from lcmkit._keys.lines import LineDecoder
from lcmkit._links.display_keys import KeypadKeys
from lcmkit._links.keys import KeyLink
from lcmkit._ports.backpack import BackpackPort
from lcmkit._ports.base import BasePort
from lcmkit._ports.i2c import ExpanderPort
from lcmkit_protocols.keys import Key
from lcmkit_transports.inputs import Report

_POLL_SECONDS = 0.01


def read_keypad(hub: Hub, link: KeypadKeys, port: BasePort) -> None:
    assert isinstance(port, BackpackPort)
    decoder, emit = link.decoder(), hub.emitter()

    def take(data: bytes) -> None:
        for code in decoder.feed(data):
            if code in link.buttons:
                emit(Key.tap(link.buttons[code]))

    port.on_receive = take


def poll_expander(hub: Hub, link: KeyLink, port: BasePort) -> None:
    assert isinstance(port, ExpanderPort)
    port.start_soon(partial(_poll, hub, link, port))


async def _poll(hub: Hub, link: KeyLink, port: ExpanderPort) -> None:
    while True:
        async with AsyncExitStack() as stack:
            with hub.unready():
                await hub.until(lambda: bool(hub.listeners))
                read = await stack.enter_async_context(port.reading_buttons(link.lines))
                emit, decoder = hub.emitter(), LineDecoder(link, await read())
            try:
                polled_at = anyio.current_time()
                while hub.listeners:
                    await anyio.sleep_until(min(polled_at + _POLL_SECONDS, decoder.due))
                    polled_at = anyio.current_time()
                    emit(decoder.feed(Report([], await read(), anyio.current_time())))
            finally:
                emit(decoder.abandon())
