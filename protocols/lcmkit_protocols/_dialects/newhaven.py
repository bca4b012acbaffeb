"""Newhaven's serial displays (NHD-...K3Z and D3Z), on their RS-232 input."""

from lcmkit_protocols._contracts.character import CharacterGlass, CharacterTraits, Cursor
from lcmkit_protocols._contracts.dialect import Light, LightTraits
from lcmkit_protocols._dialects.shop import ShopDialect, scale
from lcmkit_protocols._steps import Send, Step

_TEXT = {*range(8), *range(0x20, 0x80), *range(0xA0, 0xFE)}
_STORE = 0.01  # the manual does not say that settings go to the PIC's EEPROM, so assume it


class Newhaven(ShopDialect):
    """Newhaven's serial displays."""

    name = "newhaven"
    boot = 0.5
    traits = CharacterTraits(unsendable=frozenset(range(256)) - _TEXT, address_cost=3)
    light_traits = LightTraits(
        switch=True,
        dim=True,
        switch_stored=True,
        level_stored=True,
    )
    sets_contrast = stores_contrast = True

    _overhead = 100e-6
    _longest_command = _STORE

    @classmethod
    def _drives(cls, glass: CharacterGlass) -> bool:
        columns, rows, linear, *_ = glass
        return columns == 20 if rows == 4 else columns <= 20 and not linear

    @property
    def padding(self) -> Send:
        return self._command("Move Cursor Left and Right", 0x49, 0xFE, 0x4A)

    def start(self) -> list[Step]:
        return [*self._filler(), self._command("Clear Screen", 0x51, busy=self._slow_access)]

    def resync(self) -> list[Step]:
        return self._filler()

    def define(self, slot: int, rows: bytes) -> list[Step]:
        return [self._command("Load Custom Character", 0x54, slot, *rows, busy=10 * self._access)]

    def control(self, on: bool, cursor: Cursor | None) -> list[Step]:
        underline, blink = (cursor.underline, cursor.blink) if cursor else (False, False)
        return [
            self._command("Underline Cursor", 0x47 if underline else 0x48, busy=self._slow_access),
            self._command("Blinking Cursor", 0x4B if blink else 0x4C),
            self._command("Display On/Off", 0x41 if on else 0x42),
        ]

    def light(self, wanted: Light, previous: Light | None) -> list[Step]:
        level = scale(wanted.level, 7)
        if previous and scale(previous.level, 7) == level:
            return []
        return [self._command("Set Backlight Brightness", 0x53, 1 + level, busy=_STORE)]

    def contrast(self, level: float) -> list[Step]:
        return [self._command("Set Contrast", 0x52, 1 + scale(level, 49), busy=_STORE)]

    def _filler(self) -> list[Step]:
        # Ten bytes: a glyph takes nine arguments.
        return [self._command("Cursor Home", 0x46, busy=self._slow_access)] * 5

    def _move(self, column: int, row: int) -> Send:
        return self._command("Set Cursor", 0x45, self._address(column, row))
