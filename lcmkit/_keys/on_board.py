"""Keys on the pins of a MicroPython board, whose agent reports each edge with its age."""

from collections import deque

import anyio

from lcmkit._keys.hub import Hub
from lcmkit._keys.lines import LineDecoder
from lcmkit._keys.links import KeyLink
from lcmkit._micropython.board import Board
from lcmkit_protocols import _micropython as wire
from lcmkit_transports.inputs import Change, Report


async def read_board(hub: Hub, link: KeyLink, board: Board) -> None:
    pins, reports = link.lines, deque[tuple[wire.Edges, float]](maxlen=1000)

    def low_pins(edges: wire.Edges) -> frozenset[int]:
        return frozenset(pin for bit, pin in enumerate(pins) if edges.low >> bit & 1)

    with hub.unready():
        board.on_edges = lambda edges: reports.append((edges, anyio.current_time()))
        what = f"one of the pins {', '.join(map(str, pins))} for keys"
        active = low_pins(wire.Edges.decode(await board.run([wire.watch(pins)], what)))
    emit, decoder, last = hub.emitter(), LineDecoder(link, active), anyio.current_time()
    try:
        while True:
            with anyio.CancelScope(deadline=decoder.due):
                await board.until(lambda: bool(reports))
            changes = []
            while reports:
                edges, arrived = reports.popleft()
                for index, is_low, age in edges.changes:
                    last = max(last, arrived - age)  # reports are delayed by different times
                    changes.append(Change(pins[index], is_low, last))
                    active = active | {pins[index]} if is_low else active - {pins[index]}
                if not edges.is_full:
                    active = low_pins(edges)
            emit(decoder.feed(Report(changes, active, anyio.current_time())))
    finally:
        emit(decoder.abandon())
