"""GPIO inputs through gpiod's edge events."""

import os
from collections.abc import Iterator, Sequence
from typing import Literal

from lcmkit_transports._errors import needs_extra
from lcmkit_transports._gpio import find_pi_header, request_lines
from lcmkit_transports.inputs._reader import Change, InputDevice, InputReader

_KERNEL_QUEUE = 1024  # the most that it allows. By default it keeps 16 edges a line.


class _EdgeRequest:
    """All lines are in one request, which keeps their edges in order.

    The kernel's debounce stays off, because it would erase a knob's pulses.
    """

    def __init__(self, path: str, offsets: Sequence[int], pull: str, active_low: bool) -> None:
        with needs_extra("gpio"):
            from gpiod import LineSettings
            from gpiod.line import Bias, Direction, Edge

        bias = {"up": Bias.PULL_UP, "down": Bias.PULL_DOWN, "none": Bias.DISABLED}[pull]
        settings = LineSettings(Direction.INPUT, Edge.BOTH, bias, active_low=active_low)
        self.path = path or find_pi_header()
        self._offsets = offsets
        self._request = request_lines(self.path, dict.fromkeys(offsets, settings), _KERNEL_QUEUE)
        self.fd = self._request.fd
        os.set_blocking(self.fd, False)

    def read(self) -> Iterator[Change]:
        while events := self._request.read_edge_events():
            for event in events:
                rising = event.event_type is event.Type.RISING_EDGE
                yield Change(event.line_offset, int(rising), event.timestamp_ns / 1e9)

    def active(self) -> frozenset[int]:
        values = zip(self._offsets, self._request.get_values(), strict=True)
        return frozenset(offset for offset, value in values if value.value)

    def close(self) -> None:
        self._request.release()


async def open_edges(
    path: str,
    offsets: Sequence[int],
    *,
    pull: Literal["up", "down", "none"] = "up",
    active_low: bool = True,
) -> InputDevice:
    """Claim lines as inputs. An empty path means the Raspberry Pi's header."""
    return await InputReader.open(lambda: _EdgeRequest(path, offsets, pull, active_low))
