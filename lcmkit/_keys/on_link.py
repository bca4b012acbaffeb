"""Keys that come over the display's own link. Each reader lasts as long as one port."""

from collections.abc import Callable, Iterator
from contextlib import AsyncExitStack
from functools import partial

import anyio

from lcmkit._keys.hub import Hub
from lcmkit._keys.lines import LineDecoder
from lcmkit._keys.links import KeyLink
from lcmkit._keys.wiring import KeypadKeys
from lcmkit._ports.backpack import BackpackPort
from lcmkit._ports.base import BasePort
from lcmkit._ports.i2c import ExpanderPort
from lcmkit_protocols.keys import Key
from lcmkit_transports.inputs import Report

_POLL_SECONDS = 0.01


def readers(hub: Hub) -> Iterator[Callable[[BasePort], None]]:
    """Each starts reading on a port that has come up."""
    if hub.wiring.expander:
        yield partial(_poll_expander, hub, hub.wiring.expander)
    if hub.wiring.keypad:
        yield partial(_read_keypad, hub, hub.wiring.keypad)
    if hub.wiring.on_board:
        from lcmkit._keys.on_board import read_board

        keys = hub.wiring.on_board
        yield lambda port: port.start_soon(partial(read_board, hub, keys, port.board))


def _read_keypad(hub: Hub, link: KeypadKeys, port: BasePort) -> None:
    assert isinstance(port, BackpackPort)
    decoder, emit = link.decoder(), hub.emitter()

    def take(data: bytes) -> None:
        for code in decoder.feed(data):
            if code in link.buttons:
                emit(Key.tap(link.buttons[code]))

    port.on_receive = take


def _poll_expander(hub: Hub, link: KeyLink, port: BasePort) -> None:
    assert isinstance(port, ExpanderPort)
    port.start_soon(partial(_poll, hub, link, port))


async def _poll(hub: Hub, link: KeyLink, port: ExpanderPort) -> None:
    while True:
        async with AsyncExitStack() as stack:
            with hub.unready():
                await hub.until(lambda: hub.listeners)
                read = await stack.enter_async_context(port.reading_buttons(link.lines))
                emit, decoder = hub.emitter(), LineDecoder(link, await read())
            try:
                polled_at = anyio.current_time()
                while hub.listeners:
                    hub.next_readings[decoder] = due = min(polled_at + _POLL_SECONDS, decoder.due)
                    await anyio.sleep_until(due)
                    polled_at = anyio.current_time()
                    emit(decoder.feed(Report([], await read(), anyio.current_time())))
            finally:
                hub.next_readings.pop(decoder, None)
                emit(decoder.abandon())
