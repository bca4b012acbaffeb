"""SparkFun's first SerLCD, with a PIC (firmware 2.5 to 2.7)."""

from lcmkit_protocols._contracts.character import CharacterTraits
from lcmkit_protocols._contracts.dialect import Light, LightTraits
from lcmkit_protocols._dialects.passthrough import Passthrough
from lcmkit_protocols._dialects.shop import PREFIX, scale
from lcmkit_protocols._steps import Send, Step, Wait

SETTING = 0x7C
BAUD_RESET = 0x12
"""A command only during the splash, but a board can restart at any time."""

# The board jumps at these addresses if its stored width is 16 or 20. Addressing them afresh works
# with either width, and setting the width would write EEPROM.
_ROW_ENDS = frozenset(line + end for line in (0x00, 0x40) for end in (16, 20, 32))
_AFTER_SETTING = 0.5


class SerLcd(Passthrough):
    """SparkFun's first SerLCD."""

    name = "serlcd"
    boot = 1.3
    traits = CharacterTraits(
        unsendable=frozenset({PREFIX, SETTING, BAUD_RESET, *b"\b"}), address_cost=2
    )
    light_traits = LightTraits(switch=True, dim=True, switch_stored=True, level_stored=True)

    _overhead = 100e-6

    def define(self, slot: int, rows: bytes) -> list[Step]:
        # The board counts glyph rows as characters, and must not reach the end of a row.
        return [self._move(0, 0), *super().define(slot, rows)]

    def light(self, wanted: Light, previous: Light | None) -> list[Step]:
        level = scale(wanted.level, 29)
        if previous and scale(previous.level, 29) == level:
            return []
        return [Send(bytes([SETTING, 0x80 + level]), "Backlight"), Wait(_AFTER_SETTING)]

    def _filler(self) -> list[Step]:
        # After a lone 7C, FE would be stored as a brightness. Neither 7C nor 73 is a setting.
        return [Send(bytes([SETTING, 0x73]), "No Setting", self._access)]

    def _follows(self, column: int, row: int) -> bool:
        return super()._follows(column, row) and self._address(column, row) not in _ROW_ENDS
