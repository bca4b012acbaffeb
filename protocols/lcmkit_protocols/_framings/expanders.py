"""I2C port expanders: states of the lines become I2C messages.

An expander's pins change with every byte of a transaction, so the bytes' own wire time makes the
holds and pauses, and a state is repeated where the clock is too fast for that.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import ClassVar

from lcmkit_protocols._framings.parallel import Waveform
from lcmkit_protocols._pins import PinMap

I2cMessage = tuple[int | None, bytes | int]
"""A register or None, and then data to write or a count to read."""

# The MCP23008's registers. With BANK=0, the MCP23017 has a pair at twice each address.
_IODIR, _IPOL, _GPINTEN, _DEFVAL, _INTCON, _IOCON, _GPPU, _GPIO, _OLAT = *range(7), 0x09, 0x0A
_EXTRAS = (_GPPU, _DEFVAL, _INTCON, _GPINTEN)
_SURVEYED = (_IODIR, _IPOL, _IOCON, _OLAT, *_EXTRAS)
_BANK, _SEQOP = 0x80, 0x20


class Expander(ABC):
    """Turns waveforms into I2C messages, for a bus that runs at up to `clock` hertz.

    It remembers the lines' directions, so every message that it makes must be sent.
    """

    ports: ClassVar[int] = 1
    port_register: ClassVar[int | None] = None

    def __init__(self, pins: PinMap, clock: int) -> None:
        self.pins = pins
        self._unused = (1 << 8 * self.ports) - 1 - sum(1 << line for line in pins.lines)
        self._state_seconds = 9 * self.ports / clock
        self._inputs = 0

    def survey(self) -> list[I2cMessage]:
        """Messages that read how the unused pins are set up. Empty once that is known."""
        return []

    def learn(self, data: bytes) -> None:  # noqa: B027
        """Take what the messages of `survey` read."""

    def setup(self, rest: Waveform) -> list[I2cMessage]:
        """Messages that bring the lines to `rest`, from power-on or from any other state."""
        return self.encode([rest])

    def pull_up(self, pins: int) -> list[I2cMessage]:
        """Make the unused pins in this mask inputs for buttons. `setup` then keeps them so."""
        return []

    def read_pull_ups(self) -> list[I2cMessage]:
        """Messages that read the mask of pull-ups, on a chip that can forget them."""
        return []

    def encode(self, waveforms: Sequence[Waveform]) -> list[I2cMessage]:
        """Turn waveforms into messages: a register or None, then data or a count to read."""
        messages: list[I2cMessage] = []
        pending: list[int] = []

        def flush_and_add(more: list[I2cMessage]) -> None:
            if pending:
                messages.append((self.port_register, self._pack(pending)))
                pending.clear()
            messages.extend(more)

        for states, _, pause, inputs, sample in waveforms:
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
        """The levels that were sampled, from the bytes that those messages read."""
        starts = range(0, len(data), self.ports)
        return [int.from_bytes(data[start : start + self.ports], "little") for start in starts]

    @abstractmethod
    def _pack(self, states: Sequence[int]) -> bytes: ...

    @abstractmethod
    def _turn_round(self, inputs: int) -> list[I2cMessage]: ...


class Pcf8574(Expander):
    """The PCF8574 expander. It has no registers, and a line is an input while written high."""

    def _pack(self, states: Sequence[int]) -> bytes:
        released = self._unused | self._inputs
        high = int.from_bytes(bytes([released]) * len(states))
        return (int.from_bytes(bytes(states)) | high).to_bytes(len(states))

    def _turn_round(self, inputs: int) -> list[I2cMessage]:
        return []


class Mcp23008(Expander):
    """The MCP23008, an I2C expander with 8 lines.

    With auto-increment off, every byte of a transaction goes to the same register.

    A write sets a whole port, so the unused pins are read once and then written as they were.
    """

    port_register: ClassVar[int] = _GPIO

    def __init__(self, pins: PinMap, clock: int) -> None:
        super().__init__(pins, clock)
        self._surveyed = False
        self._found = dict.fromkeys(_SURVEYED, 0) | {_IODIR: self._unused}  # as after power-on

    def survey(self) -> list[I2cMessage]:
        if self._surveyed:
            return []
        return [(register * self.ports, self.ports) for register in _SURVEYED]

    def learn(self, data: bytes) -> None:
        # A transport that only writes returns nothing, and the power-on values stand.
        self._found.update(zip(_SURVEYED, self.decode(data), strict=False))
        self._surveyed = True

    def setup(self, rest: Waveform) -> list[I2cMessage]:
        self._inputs = 0
        found = self._found
        return [
            (_IOCON * self.ports, bytes([found[_IOCON] & ~_BANK & 0xFF | _SEQOP])),
            self._write(_IPOL, found[_IPOL] & self._unused),
            # A display needs none of these. A loss of power clears them, so put back any in use.
            *(self._write(register, found[register]) for register in _EXTRAS if found[register]),
            *self.encode([rest]),  # before the lines become outputs, so that none glitches
            *self._turn_round(0),
        ]

    def pull_up(self, pins: int) -> list[I2cMessage]:
        found = self._found
        found[_GPPU] |= pins
        found[_IODIR] |= pins
        found[_IPOL] &= ~pins
        return [
            self._write(_GPPU, found[_GPPU]),
            self._write(_IPOL, found[_IPOL] & self._unused),
            *self._turn_round(self._inputs),
        ]

    def read_pull_ups(self) -> list[I2cMessage]:
        return [(_GPPU * self.ports, self.ports)]

    def _pack(self, states: Sequence[int]) -> bytes:
        latched = self._found[_OLAT] & self._unused
        return b"".join([(state | latched).to_bytes(self.ports, "little") for state in states])

    def _turn_round(self, inputs: int) -> list[I2cMessage]:
        return [self._write(_IODIR, inputs | self._found[_IODIR] & self._unused)]

    def _write(self, register: int, value: int) -> I2cMessage:
        return register * self.ports, value.to_bytes(self.ports, "little")


class Mcp23017(Mcp23008):
    """The MCP23017, an I2C expander with 16 lines.

    With BANK=0 and auto-increment off, the bytes go to ports A and B in turn.

    Address 05 is IOCON if the chip was left with BANK=1, and port B's interrupt mask if not.
    Clearing its top bit gives BANK=0 either way. In the mask that is pin 15, which is no input.
    """

    ports = 2
    port_register = 2 * _GPIO

    def __init__(self, pins: PinMap, clock: int) -> None:
        super().__init__(pins, clock)
        self._at_05: int | None = None

    def survey(self) -> list[I2cMessage]:
        if self._at_05 is None:
            return [(0x05, 1)]
        reads = super().survey()
        return [self._leave_bank_1(self._at_05), *reads] if reads else []

    def learn(self, data: bytes) -> None:
        if self._at_05 is None:
            self._at_05 = int.from_bytes(data)
        else:
            super().learn(data)

    def setup(self, rest: Waveform) -> list[I2cMessage]:
        return [self._leave_bank_1(self._found[_GPINTEN] >> 8), *super().setup(rest)]

    def _leave_bank_1(self, other_bits: int) -> I2cMessage:
        return 0x05, bytes([other_bits & ~_BANK])
