"""RGB backlights with a driver chip of their own, on the module's I2C bus."""

from functools import partial
from typing import NamedTuple

from lcmkit._ports.base import Dimmer
from lcmkit_protocols import PinMap
from lcmkit_transports import I2cDevice


class LightChip(NamedTuple):
    chip: str
    address: int
    registers: tuple[int, int, int]
    """Those that hold the levels of red, green and blue."""
    start: tuple[tuple[int, bytes], ...] = ()
    """Sent with every level, since the chip may have lost its power unseen."""

    def dimmers(self, device: I2cDevice) -> dict[str, Dimmer]:
        """One for each colour, and one for all three."""

        async def dim(registers: tuple[int, ...], level: float) -> None:
            value = bytes([round(255 * level)])
            await device.transfer([*self.start, *((register, value) for register in registers)])

        groups = [self.registers, *((register,) for register in self.registers)]
        return {
            line: partial(dim, group) for line, group in zip(PinMap.LIGHTS, groups, strict=True)
        }


# The values are those of Seeed's and DFRobot's drivers.
_PCA9633 = LightChip("PCA9633", 0x60, (4, 3, 2), ((0x00, b"\x00"), (0x08, b"\xff")))

LIGHT_CHIPS = {
    "grove": _PCA9633._replace(address=0x62),
    "grove-v5": LightChip("Grove v5", 0x30, (6, 7, 8), ((0x04, b"\x15"),)),
    "waveshare": _PCA9633,
    "dfrobot": _PCA9633,
    "dfrobot-v2": LightChip("DFRobot v2", 0x2D, (1, 2, 3)),
}
