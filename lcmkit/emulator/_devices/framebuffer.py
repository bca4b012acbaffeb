"""A kernel driver that has a panel, and offers its framebuffer."""

from collections.abc import Sequence

from lcmkit.emulator._chips.fbdev import EmulatedFbdev
from lcmkit.emulator._devices.circuit import Circuit
from lcmkit.emulator._devices.hardware import EmulatedTransport, Hardware
from lcmkit.emulator._faults import Cable
from lcmkit_transports import Framebuffer, PixelFormat


class KernelDriver(Hardware):
    def __init__(self, circuit: Circuit) -> None:
        super().__init__(circuit, circuit.clock)

    def open(self, cable: Cable) -> Framebuffer:
        [chip] = self.circuit.chips
        assert isinstance(chip, EmulatedFbdev)
        return _Framebuffer(chip, cable, self)


class _Framebuffer(EmulatedTransport):
    def __init__(self, chip: EmulatedFbdev, cable: Cable, driver: KernelDriver) -> None:
        super().__init__(cable, driver.clock)
        self._chip = chip

    async def read_format(self) -> PixelFormat:
        self._check()
        channels = (16, 8), (8, 8), (0, 8), (0, 0)
        return PixelFormat(self._chip.module.size, 32, self._chip.stride, channels=channels)

    async def write(self, parts: Sequence[tuple[int, bytes]]) -> None:
        await self._burst(self._store, parts, lambda part: (part[0], b""))

    async def blank(self, off: bool) -> bool:
        self._check()
        self._chip.blanked = off
        return True

    def _store(self, parts: Sequence[tuple[int, bytes]]) -> None:
        for offset, data in parts:
            self._chip.memory[offset : offset + len(data)] = data
