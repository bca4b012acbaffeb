"""A module wired straight to the host: on GPIO lines, or on SPI with side lines."""

from collections.abc import Sequence
from functools import partial

from lcmkit.emulator._devices.circuit import Circuit
from lcmkit.emulator._devices.hardware import EmulatedTransport, Hardware
from lcmkit.emulator._faults import Cable
from lcmkit_transports import GpioLines, SpiDevice, Stroke

_OPEN_SECONDS = 10e-6


class _Header(Hardware):
    def __init__(self, circuit: Circuit) -> None:
        super().__init__(circuit, circuit.clock)

    def _claim_lines(self) -> None:
        """The lights stay as they are, since an emulated transport is told no first levels."""
        pins = self.circuit.pins
        lights = sum(map(pins.mask, pins.LIGHTS))
        self.circuit.play([pins.idle & ~lights | self.circuit.bus.levels & lights], _OPEN_SECONDS)


class GpioHeader(_Header):
    _free_at = 0.0

    def open(self, cable: Cable) -> GpioLines:
        self._claim_lines()
        return _GpioLines(self, cable)

    def play(self, strokes: Sequence[Stroke]) -> list[int]:
        circuit, clock = self.circuit, self.clock
        samples = []
        for states, hold, pause, inputs, sample in strokes:
            clock.advance_to(self._free_at)
            if len(states):
                circuit.play(states, hold, inputs)
                self._free_at = clock.now - hold + pause
            else:
                circuit.drive(circuit.bus.levels, inputs)
                self._free_at = clock.now + pause
            if sample:
                samples.append(circuit.sample())
        return samples


class SpiHeader(_Header):
    def __init__(self, circuit: Circuit, hertz: int) -> None:
        super().__init__(circuit)
        self.hertz = hertz

    def open(self, cable: Cable) -> SpiDevice:
        self._claim_lines()
        return _SpiDevice(self, cable)

    def transfer(self, parts: Sequence[tuple[int, bytes]], hertz: int | None = None) -> None:
        for levels, data in parts:
            self.circuit.drive(levels)
            self.clock_out(data, hertz)

    def clock_out(self, data: bytes, hertz: int | None = None) -> None:
        """Send bytes in one pulse of the bus's own select, with the side lines as they are."""
        circuit, byte_seconds = self.circuit, 8 / (hertz or self.hertz)
        [chip], dc = circuit.chips, circuit.pins.mask("rs")
        is_data = circuit.bus.levels & dc == dc
        if not (data and circuit.is_selected):
            self.clock.advance(len(data) * byte_seconds)
        elif is_data and chip._takes_runs:
            chip._write_data(bytes(data))
            self.clock.advance(len(data) * byte_seconds)
        else:
            for byte in data:
                self.clock.now += byte_seconds
                chip.write(is_data, byte)
        if data and "cs" not in circuit.pins.signals:
            chip.deselect()


class _GpioLines(EmulatedTransport):
    def __init__(self, header: GpioHeader, cable: Cable) -> None:
        super().__init__(cable, header.clock)
        self._header = header

    async def play(self, strokes: Sequence[Stroke]) -> list[int]:
        return await self._burst(self._header.play, strokes, self._shorten)

    def _shorten(self, stroke: Stroke) -> Stroke:
        states, hold, _, inputs, _ = stroke
        return states[: self._cable.cut(len(states))], hold, 0.0, inputs, False


class _SpiDevice(EmulatedTransport):
    def __init__(self, header: SpiHeader, cable: Cable) -> None:
        super().__init__(cable, header.clock)
        self._header = header

    async def transfer(self, parts: Sequence[tuple[int, bytes]]) -> None:
        await self._burst(self._header.transfer, parts, self._shorten)

    async def transfer_at(self, clock: int, parts: Sequence[tuple[int, bytes]]) -> None:
        await self._burst(partial(self._header.transfer, hertz=clock), parts, self._shorten)

    def _shorten(self, part: tuple[int, bytes]) -> tuple[int, bytes]:
        levels, data = part
        return levels, data[: self._cable.cut(len(data))]
