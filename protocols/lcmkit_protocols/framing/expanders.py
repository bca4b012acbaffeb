"""I2C port expanders: states of the lines become I2C messages.

An expander's pins change with every byte of a transaction, so the bytes' own wire time makes the
holds and pauses, and a state is repeated where the clock is too fast for that.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import ClassVar

from lcmkit_protocols.framing.parallel import Stroke
from lcmkit_protocols.framing.pins import PinMap

Message = tuple[int | None, bytes | int]
"""A register or None, and then data to write or a count to read."""


class Expander(ABC):
    """Remembers the lines' directions, so every message that it makes must be sent."""

    ports: ClassVar[int] = 1
    port_register: ClassVar[int | None] = None

    def __init__(self, pins: PinMap, clock: int) -> None:
        self.pins = pins
        self._unused = (1 << 8 * self.ports) - 1 - sum(1 << line for line in pins.lines)
        self._state_seconds = 9 * self.ports / clock
        self._inputs = 0

    def setup(self, rest: Stroke) -> list[Message]:
        """From power-on, or from whatever another program left, to the state `rest`."""
        return self.encode([rest])

    def encode(self, strokes: Sequence[Stroke]) -> list[Message]:
        messages: list[Message] = []
        pending: list[int] = []

        def flush_and_add(more: list[Message]) -> None:
            if pending:
                messages.append((self.port_register, self._pack(pending)))
                pending.clear()
            messages.extend(more)

        for states, _, pause, inputs, sample in strokes:
            if inputs != self._inputs:
                flush_and_add(self._turn_round(inputs))
                self._inputs = inputs
            pending += states
            if pause > self._state_seconds:
                pending += [states[-1]] * (math.ceil(pause / self._state_seconds) - 1)
            if sample:
                flush_and_add([(self.port_register, self.ports)])
        flush_and_add([])
        return messages

    def decode(self, data: bytes) -> list[int]:
        """The levels that were sampled."""
        starts = range(0, len(data), self.ports)
        return [int.from_bytes(data[start : start + self.ports], "little") for start in starts]

    @abstractmethod
    def _pack(self, states: Sequence[int]) -> bytes: ...

    @abstractmethod
    def _turn_round(self, inputs: int) -> list[Message]: ...


class Pcf8574(Expander):
    """It has no registers. A line is an input while it is written high."""

    def _pack(self, states: Sequence[int]) -> bytes:
        released = self._unused | self._inputs
        return bytes([state | released for state in states])

    def _turn_round(self, inputs: int) -> list[Message]:
        return []


class Mcp23008(Expander):
    """With auto-increment off, every byte of a transaction goes to the same register."""

    port_register: ClassVar[int] = 0x09
    _IODIR, _IPOL, _IOCON = 0x00, 0x01, 0x05
    _SEQOP = b"\x20"

    def setup(self, rest: Stroke) -> list[Message]:
        self._inputs = 0
        return [
            (self._IOCON, self._SEQOP),
            (self._IPOL, bytes(self.ports)),
            *self.encode([rest]),  # before the lines become outputs, so that none glitches
            *self._turn_round(0),
        ]

    def _pack(self, states: Sequence[int]) -> bytes:
        return b"".join([state.to_bytes(self.ports, "little") for state in states])

    def _turn_round(self, inputs: int) -> list[Message]:
        return [(self._IODIR, self._pack([inputs | self._unused]))]


class Mcp23017(Mcp23008):
    """With BANK=0 and auto-increment off, the bytes go to ports A and B in turn."""

    ports = 2
    port_register = 0x12
    _IPOL, _IOCON = 0x02, 0x0A

    def setup(self, rest: Stroke) -> list[Message]:
        # 05 is IOCON if another program left BANK=1, and a harmless interrupt mask if not.
        return [(0x05, b"\x00"), *super().setup(rest)]


EXPANDERS: dict[str, type[Expander]] = {
    "pcf8574": Pcf8574,
    "mcp23008": Mcp23008,
    "mcp23017": Mcp23017,
}
