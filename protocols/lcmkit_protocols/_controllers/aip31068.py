"""Character chips that are on I2C themselves. They are never read, which can hang the bus.

No datasheet was at hand. The values are those of Seeed's, luma's and arduino_ST7032's drivers.
"""

from lcmkit_protocols._buses import I2cBus
from lcmkit_protocols._contracts.character import CharacterGlass
from lcmkit_protocols._contracts.controller import check_range
from lcmkit_protocols._controllers.st7066u import St7066u
from lcmkit_protocols._steps import Step, Wait

_FOLLOWER_SETTLES = 0.2
_NEEDS_NO_BOOSTER = 4.5  # volts


class Aip31068(St7066u):
    """Wuxi I-CORE AiP31068: an HD44780 behind a control byte."""

    name = "AiP31068"
    buses = (I2cBus(0x3E),)

    @classmethod
    def check(cls, glass: CharacterGlass) -> None:
        super().check(glass)
        if cls.chips(glass) > 1:
            raise ValueError("this chip drives 80 cells at most. Check the size.")


class St7032(Aip31068):
    """Sitronix ST7032, which shows nothing until it has started the supply for its glass."""

    name = "ST7032"
    sets_contrast = True
    usual_contrast: float = 32 / 63

    @classmethod
    def check(cls, glass: CharacterGlass) -> None:
        super().check(glass)
        check_range("rows", glass.rows, 1, 2)

    def start(self) -> list[Step]:
        supply = [*self.contrast(self.usual_contrast), *self._drive()]
        return [*super().start(), *supply, Wait(_FOLLOWER_SETTLES)]

    def resync(self) -> list[Step]:
        return [*super().resync(), *self._drive()]

    def contrast(self, level: float) -> list[Step]:
        high, low = divmod(round(level * 63), 16)
        booster = self.glass.supply < _NEEDS_NO_BOOSTER
        return self._extended({"Contrast": 0x70 | low, "Power": 0x50 | booster << 2 | high})

    def _drive(self) -> list[Step]:
        return self._extended({"Bias and Clock": 0x14, "Follower": 0x6C})

    def _extended(self, codes: dict[str, int]) -> list[Step]:
        """The second instruction table takes the codes of glyph addresses, so leave it again."""
        [chip] = self._chips
        plain = chip.function_set(eight_bit=True, two_lines=not self.glass.linear)
        codes = {"Second Instruction Table": plain.payload[0] | 1, **codes}
        return [*(chip.command(code, name) for name, code in codes.items()), plain]
