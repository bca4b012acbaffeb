"""From bursts to levels in time. Within a burst, times are the least that the link allows."""

import math
import os
from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from typing import Any

from vcd.writer import VCDWriter

from lcmkit._errors import UnsupportedError
from lcmkit._links import ParsedLink
from lcmkit._links.expander_boards import EXPANDERS
from lcmkit._links.framebuffer import FramebufferLink
from lcmkit._links.i2c import ControlByteLink, ExpanderLink, I2cBackpackLink
from lcmkit._links.pinout import Pinout
from lcmkit._links.spi import SpiLink
from lcmkit._links.streams import StreamLink
from lcmkit._modules import Module
from lcmkit._version import __version__
from lcmkit_protocols import PinMap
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

    def __init__(self, wires: Mapping[int, str], link: ExpanderLink) -> None:
        self._byte_seconds = 9 / link.clock
        self._register = EXPANDERS[link.expander].port_register
        self._ports = EXPANDERS[link.expander].ports
        self._data_mask = sum(1 << line for line in link.pins.data)
        self._reading = link.pins.mask("rw") | link.pins.mask("rd")
        self._idle = link.pins.idle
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

    def __init__(self, wires: Mapping[int, str], link: SpiLink) -> None:
        self._half = 0.5 / link.clock
        self._rest = self._SCLK if link.mode == 3 else 0
        self._released = self._CS * link.pins.cs_active_low
        wires = {**wires, 8: "SCLK", 9: "MOSI"} | ({} if "cs" in link.pins.signals else {10: "CS"})
        super().__init__(wires, link.pins.packed().idle | self._rest | self._released, self._half)

    def draw(self, burst: Sequence[tuple[int, bytes]], received: int | None) -> None:
        """Nothing is received, so `received` is the clock of a burst that had a slower one."""
        half, keep = 0.5 / received if received else self._half, self._keep
        for levels, data in burst:
            keep(levels | self._rest | self._released, half)
            if not data:
                continue
            levels |= self._released ^ self._CS
            keep(levels | self._rest, half)
            for byte in data:
                for bit in range(7, -1, -1):
                    state = levels | self._MOSI * (byte >> bit & 1)
                    keep(state, half)
                    keep(state | self._SCLK, half)
            keep(self._levels & ~self._SCLK | self._rest, half)
            keep(self._levels ^ self._CS, half)


class _I2c(Waves):
    """The two wires themselves, with every byte acknowledged."""

    _SDA, _SCL = 1, 2

    def __init__(self, link: ControlByteLink | I2cBackpackLink) -> None:
        self._address = link.address
        self._quarter = 0.25 / link.clock
        super().__init__({0: "SDA", 1: "SCL"}, self._SDA | self._SCL, self._quarter)

    def draw(self, burst: Sequence[tuple[int | None, bytes]], received: bytes) -> None:
        sda, scl = self._SDA, self._SCL
        for control, data in burst:
            states = [scl, 0]  # the start
            for byte in self._address << 1, *([] if control is None else [control]), *data:
                for bit in [*(byte >> place & 1 for place in range(7, -1, -1)), 0]:
                    states += [bit, bit | scl, bit | scl, bit]
            for state in *states, 0, scl, scl | sda:  # the stop
                self._keep(state, self._quarter)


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


def make_waves(module: Module, link: ParsedLink) -> Waves:
    if isinstance(link, FramebufferLink):
        raise UnsupportedError("A framebuffer has no lines to record. Leave the trace out.")
    if isinstance(link, StreamLink):
        return _Uart(link.baud)
    if isinstance(link, ControlByteLink | I2cBackpackLink):
        return _I2c(link)
    pinout = Pinout(module, link)
    pins = link.pins if isinstance(link, ExpanderLink) else link.pins.packed()
    names = {line: pinout.name(signal) for signal, line in pins.signals.items()}
    names |= {line: pin.name for line, pin in zip(pins.data, pinout.data, strict=True)}
    wires = {line: name.replace("/", "").replace(" ", "") for line, name in names.items()}
    if isinstance(link, ExpanderLink):
        return _Expander(wires, link)
    return _Spi(wires, link) if isinstance(link, SpiLink) else _Gpio(wires, pins)
