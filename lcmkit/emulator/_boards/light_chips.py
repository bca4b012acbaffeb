"""The driver chips of RGB backlights. A message is a register's number, and then its value."""

from abc import abstractmethod

from lcmkit.emulator._devices.circuit import Circuit
from lcmkit.emulator._devices.i2c import I2cTarget


class EmulatedLightChip(I2cTarget):
    def __init__(self, circuit: Circuit, hertz: int) -> None:
        super().__init__(circuit, hertz)
        self.power_on()

    def power_on(self) -> None:
        self._registers: dict[int, int] = {}
        self._pointer = 0
        self._shine()

    @abstractmethod
    def _levels(self) -> list[int]:
        """Red, green and blue, from 0 to 255."""

    def _take(self, byte: int, *, first: bool) -> None:
        if first:
            self._pointer = byte
        else:
            self._registers[self._pointer] = byte
            self._shine()

    def _give(self) -> int:
        return self._registers.get(self._pointer, 0)

    def _shine(self) -> None:
        levels = self._levels()
        self.circuit.backlight = max(levels) / 255
        red, green, blue = (round(level * 255 / max(1, *levels)) for level in levels)
        self.circuit.backlight_color = red, green, blue


class _Pca9633(EmulatedLightChip):
    """It starts asleep, with its outputs off. Blue is on output 0, and red on output 2."""

    def _levels(self) -> list[int]:
        asleep = self._registers.get(0, 0x10) & 0x10
        modes = self._registers.get(8, 0)
        dimmed = [0 if asleep else self._registers.get(2 + output, 0) for output in range(3)]
        return [(0, 255, dimmed[n], dimmed[n])[modes >> 2 * n & 3] for n in (2, 1, 0)]


class _GroveV5(EmulatedLightChip):
    def _levels(self) -> list[int]:
        enabled = self._registers.get(4, 0)
        return [self._registers.get(6 + n, 0) * bool(enabled >> 2 * n & 3) for n in range(3)]


class _DfrobotV2(EmulatedLightChip):
    def _levels(self) -> list[int]:
        return [self._registers.get(1 + n, 0) for n in range(3)]


LIGHT_CHIPS: dict[str, type[EmulatedLightChip]] = {
    "PCA9633": _Pca9633,
    "Grove v5": _GroveV5,
    "DFRobot v2": _DfrobotV2,
}
