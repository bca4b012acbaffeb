"""A module wired straight to the host: on GPIO lines, or on SPI with side lines."""

from collections.abc import Sequence

from lcmkit.emulator._faults import Cable
from lcmkit.emulator._hardware import Connection, Hardware
from lcmkit.emulator._panel import Panel
from lcmkit_transports import GpioLines, SpiDevice, Stroke

_OPEN_SECONDS = 10e-6


class _Header(Hardware):
    def __init__(self, panel: Panel) -> None:
        super().__init__(panel, panel.clock)

    def _claim_lines(self) -> None:
        self.panel.play([self.panel.pins.idle], _OPEN_SECONDS)


class GpioHeader(_Header):
    _free_at = 0.0

    def open(self, cable: Cable) -> GpioLines:
        self._claim_lines()
        return _GpioLines(self, cable)

    def play(self, strokes: Sequence[Stroke]) -> list[int]:
        panel, clock = self.panel, self.clock
        samples = []
        for states, hold, pause, inputs, sample in strokes:
            clock.advance_to(self._free_at)
            if len(states):
                panel.play(states, hold, inputs)
                self._free_at = clock.now - hold + pause
            else:
                panel.drive(panel.bus.levels, inputs)
                self._free_at = clock.now + pause
            if sample:
                samples.append(panel.sample())
        return samples


class SpiHeader(_Header):
    def __init__(self, panel: Panel, hertz: int) -> None:
        super().__init__(panel)
        self._byte_seconds = 8 / hertz

    def open(self, cable: Cable) -> SpiDevice:
        self._claim_lines()
        return _SpiDevice(self, cable)

    def transfer(self, parts: Sequence[tuple[int, bytes]]) -> None:
        for levels, data in parts:
            self.panel.drive(levels)
            self.clock_out(data)

    def clock_out(self, data: bytes) -> None:
        """Send bytes, with the side lines as they are."""
        [chip] = self.panel.chips
        if data and self.panel.bus.levels & self.panel.pins.mask("rs"):
            chip.write_data(bytes(data))
            self.clock.advance(len(data) * self._byte_seconds)
            return
        for command in data:
            self.clock.advance(self._byte_seconds)
            chip.write(False, command)


class _GpioLines(Connection):
    def __init__(self, header: GpioHeader, cable: Cable) -> None:
        super().__init__(cable, header.clock)
        self._header = header

    async def play(self, strokes: Sequence[Stroke]) -> list[int]:
        return await self._burst(self._header.play, strokes, self._shorten)

    def _shorten(self, stroke: Stroke) -> Stroke:
        states, hold, _, inputs, _ = stroke
        return states[: self._cable.cut(len(states))], hold, 0.0, inputs, False


class _SpiDevice(Connection):
    def __init__(self, header: SpiHeader, cable: Cable) -> None:
        super().__init__(cable, header.clock)
        self._header = header

    async def transfer(self, parts: Sequence[tuple[int, bytes]]) -> None:
        await self._burst(self._header.transfer, parts, self._shorten)

    def _shorten(self, part: tuple[int, bytes]) -> tuple[int, bytes]:
        levels, data = part
        return levels, data[: self._cable.cut(len(data))]
