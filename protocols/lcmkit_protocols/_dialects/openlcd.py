"""SparkFun's OpenLCD firmware, sold as SerLCD with an AVR and an RGB backlight."""

from lcmkit_protocols._contracts.character import CharacterGlass, CharacterTraits, Cursor
from lcmkit_protocols._contracts.dialect import Light, LightTraits
from lcmkit_protocols._dialects.passthrough import Passthrough
from lcmkit_protocols._dialects.serlcd import BAUD_RESET, SETTING
from lcmkit_protocols._dialects.shop import EEPROM_BYTE, PREFIX, scale
from lcmkit_protocols._steps import Send, Step

_ROW_STARTS = (0x00, 0x40, 0x14, 0x54)  # at any width: the board works out the real address
_GLYPH = 0.2  # the board stores it, and then initialises the chip again
_MESSAGE = 0.55


class OpenLcd(Passthrough):
    """SparkFun's OpenLCD firmware."""

    name = "openlcd"
    address = 0x72
    boot = 2.7  # 2.42 s after a reset by DTR, of which a second is timed by a rough RC clock
    restarts_on_open = True
    traits = CharacterTraits(
        unsendable=frozenset({PREFIX, BAUD_RESET, *b"\b\n\r"}),
        glyphs_stored=True,
        define_clears=True,
        address_cost=2,
    )
    light_traits = LightTraits(
        switch=True,
        dim=True,
        color=True,
        switch_stored=True,
        level_stored=True,
    )
    sets_contrast = stores_contrast = True

    _overhead = 300e-6
    _longest_command = _GLYPH

    @classmethod
    def _drives(cls, glass: CharacterGlass) -> bool:
        return glass.columns in (16, 20) if glass.rows == 4 else glass.columns <= 20

    def define(self, slot: int, rows: bytes) -> list[Step]:
        return [_setting("Record Custom Character", _GLYPH, 0x1B + slot, *rows)]

    def place(self, cursor: Cursor) -> list[Step]:
        # The board drops the underline on every move between the upper and the lower two rows.
        again = self.control(True, cursor) if cursor.underline and self.glass.rows == 4 else []
        return [*super().place(cursor), *again]

    def light(self, wanted: Light, previous: Light | None) -> list[Step]:
        if previous and _mix(previous) == _mix(wanted):
            return []
        return [_setting("Set RGB", 3 * EEPROM_BYTE, 0x2B, *_mix(wanted))]

    def contrast(self, level: float) -> list[Step]:
        # 0 is darkest, and a stored FF means "never set". Firmware before 1.2 shows the message.
        return [
            _setting("Disable System Messages", EEPROM_BYTE, 0x2F),
            _setting("Set Contrast", _MESSAGE, 0x18, 254 - scale(level, 254)),
        ]

    def _filler(self) -> list[Step]:
        # A glyph takes eight arguments. After a lone 7C, FE is no setting.
        return [self.padding] * 4

    def _move(self, column: int, row: int) -> Send:
        column, row = self._unfold(column, row)
        return self._instruction(self._chip.ddram_address(_ROW_STARTS[row] + column))

    def _encode(self, code: int) -> bytes:
        return bytes([SETTING, SETTING]) if code == SETTING else super()._encode(code)

    def _clear(self) -> list[Step]:
        return [_setting("Clear", self._slow_access + self._access, 0x2D)]


def _setting(name: str, busy: float, *codes: int) -> Send:
    return Send(bytes([SETTING, *codes]), name, busy)


def _mix(light: Light) -> list[int]:
    return [scale(light.level, value) if value else 0 for value in light.color or (255, 255, 255)]
