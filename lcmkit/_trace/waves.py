"""From bursts to levels in time. Within a burst, times are the least that the link allows."""

import math
import os
from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from typing import Any

from vcd.writer import VCDWriter

from lcmkit._links import Wiring
from lcmkit._links.connector import Connector
from lcmkit._links.i2c import I2cWiring
from lcmkit._links.spi import SpiWiring
from lcmkit._links.streams import StreamWiring
from lcmkit._modules import Module
from lcmkit._version import __version__
from lcmkit_protocols.framing.expanders import EXPANDERS
from lcmkit_protocols.framing.pins import PinMap
from lcmkit_transports import Message, Stroke

# PulseView makes a sample of every tick, so a link gets the longest tick that resolves it.
_TICKS = {"10 us": 1e-5, "1 us": 1e-6, "100 ns": 1e-7, "10 ns": 1e-8, "1 ns": 1e-9}


class Waves(ABC):
    """`wires` names the bits of a word of levels."""

    def __init__(self, wires: Mapping[int, str], levels: int, resolution: float) -> None:
        self._wires = wires
        self._levels = levels
        self._timescale = next(name for name, tick in _TICKS.items() if tick <= resolution)
        self._tick = _TICKS[self._timescale]
        self._now = 1.0  # in ticks

    def open(self, path: str | os.PathLike[str]) -> None:
        self._file = open(path, "w", encoding="ascii", errors="replace")  # noqa: SIM115
        self._writer = VCDWriter(self._file, self._timescale, version=f"lcmkit {__version__}")
        self._variables = [
            (1 << bit, self._writer.register_var("lcd", name, "wire", 1, self._levels >> bit & 1))
            for bit, name in self._wires.items()
        ]

    def flush(self) -> None:
        self._writer.flush()

    def close(self) -> None:
        with self._file:
            self._writer.close(math.ceil(self._now) + 1)

    def skip(self, elapsed: float, idle: float) -> None:
        """Go to a burst that began `elapsed` into the trace, and `idle` after the last returned."""
        self._now = math.ceil(max(self._now + idle / self._tick, elapsed / self._tick))

    @abstractmethod
    def draw(self, burst: Any, received: Any) -> None: ...

    def _keep(self, levels: int, seconds: float) -> None:
        if changed := levels ^ self._levels:
            now = round(self._now)
            for mask, variable in self._variables:
                if changed & mask:
                    self._writer.change(variable, now, levels & mask != 0)
            self._levels = levels
        self._now += seconds / self._tick


class _Gpio(Waves):
    def __init__(self, wires: Mapping[int, str], pins: PinMap) -> None:
        super().__init__(wires, pins.idle, 1e-7)

    def draw(self, burst: Sequence[Stroke], received: list[int]) -> None:
        samples = iter(received)
        for states, hold, pause, inputs, sample in burst:
            hold = self._whole_ticks(hold)
            heard = (next(samples) if sample else self._levels) & inputs
            for state in states:
                self._keep(state & ~inputs | heard, hold)
            self._keep(self._levels, self._whole_ticks(pause - hold) if pause > hold else 0)

    def _whole_ticks(self, seconds: float) -> float:
        return max(1, math.ceil(round(seconds / self._tick, 6))) * self._tick


class _Expander(Waves):
    """The lines behind it change, and are read, once a byte."""

    def __init__(self, wires: Mapping[int, str], wiring: I2cWiring) -> None:
        self._byte_seconds = 9 / wiring.clock
        self._register = EXPANDERS[wiring.expander].port_register
        self._ports = EXPANDERS[wiring.expander].ports
        self._data_mask = sum(1 << line for line in wiring.pins.data)
        self._reading = wiring.pins.mask("rw") | wiring.pins.mask("rd")
        self._idle = wiring.pins.idle
        super().__init__(wires, self._idle, self._byte_seconds / 9)

    def draw(self, burst: Sequence[Message], received: bytes) -> None:
        for register, body in burst:
            self._keep(self._levels, self._byte_seconds * (1 if register is None else 2))
            data = received[:body] if isinstance(body, int) else body
            if isinstance(body, int):
                received = received[body:]
            if register != self._register:
                self._keep(self._levels, self._byte_seconds * len(data))
                continue
            for index, byte in enumerate(data):
                shift = 8 * (index % self._ports)
                lines = self._lines(read=isinstance(body, int)) & 0xFF << shift
                self._keep(self._levels & ~lines | byte << shift & lines, self._byte_seconds)

    def _lines(self, *, read: bool) -> int:
        """Those that a byte tells of. In a read cycle the data lines are the module's."""
        if read:
            return self._data_mask
        return ~self._data_mask if (self._levels ^ self._idle) & self._reading else ~0


class _Spi(Waves):
    _SCLK, _MOSI, _CS = 1 << 8, 1 << 9, 1 << 10  # above any side line

    def __init__(self, wires: Mapping[int, str], wiring: SpiWiring) -> None:
        self._half = 0.5 / wiring.clock
        self._rest = self._SCLK if wiring.mode == 3 else 0
        wires = {**wires, 8: "SCLK", 9: "MOSI", 10: "CS"}
        super().__init__(wires, wiring.pins.packed().idle | self._rest | self._CS, self._half)

    def draw(self, burst: Sequence[tuple[int, bytes]], received: None) -> None:
        half, keep = self._half, self._keep
        for levels, data in burst:
            keep(levels | self._rest | self._CS, half)
            if not data:
                continue
            keep(levels | self._rest, half)
            for byte in data:
                for bit in range(7, -1, -1):
                    state = levels | self._MOSI * (byte >> bit & 1)
                    keep(state, half)
                    keep(state | self._SCLK, half)
            keep(self._levels & ~self._SCLK | self._rest, half)
            keep(self._levels | self._CS, half)


class _Uart(Waves):
    def __init__(self, baud: int) -> None:
        self._bit_seconds = 1 / baud
        super().__init__({0: "TX"}, 1, self._bit_seconds / 8)

    def skip(self, elapsed: float, idle: float) -> None:
        super().skip(elapsed, 0)  # a send returns before its bytes are on the wire

    def draw(self, burst: bytes, received: None) -> None:
        for byte in burst:
            frame = 1 << 9 | byte << 1
            for bit in range(10):
                self._keep(frame >> bit & 1, self._bit_seconds)


def make_waves(module: Module, wiring: Wiring) -> Waves:
    if isinstance(wiring, StreamWiring):
        return _Uart(wiring.baud)
    connector = Connector(module, wiring)
    pins = wiring.pins if isinstance(wiring, I2cWiring) else wiring.pins.packed()
    names = {line: connector.name(signal) for signal, line in pins.signals.items()}
    names |= {line: pin.name for line, pin in zip(pins.data, connector.data, strict=True)}
    wires = {line: name.replace("/", "") for line, name in names.items()}
    if isinstance(wiring, I2cWiring):
        return _Expander(wires, wiring)
    return _Spi(wires, wiring) if isinstance(wiring, SpiWiring) else _Gpio(wires, pins)
