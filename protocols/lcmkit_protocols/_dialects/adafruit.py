"""Adafruit's USB + serial RGB backpack.

It scrolls after the last cell of the size that it has stored. The command that stops this writes
EEPROM every time, while the size is written only when it changes. So the board is always given
its largest size, 20x4. That makes it a window on all of the chip's RAM, in which only a 20x4
glass reaches the last cell.
"""

from lcmkit_protocols._contracts.character import CharacterGlass
from lcmkit_protocols._contracts.dialect import Light, LightTraits
from lcmkit_protocols._dialects.matrix_orbital import MatrixOrbital
from lcmkit_protocols._dialects.shop import EEPROM_BYTE, PREFIX, scale
from lcmkit_protocols._steps import Step

_COLUMNS = 20


class Adafruit(MatrixOrbital):
    """Adafruit's USB + serial RGB backpack."""

    name = "adafruit"
    baud = 9600
    boot = 1.6
    traits = MatrixOrbital.traits._replace(unsendable=frozenset({PREFIX, *b"\b\n\r"}))
    light_traits = LightTraits(
        switch=True,
        dim=True,
        color=True,
        level_stored=True,
    )
    stores_contrast = True

    _overhead = 300e-6
    _longest_command = 3 * EEPROM_BYTE

    @classmethod
    def _drives(cls, glass: CharacterGlass) -> bool:
        return glass.columns <= _COLUMNS

    def start(self) -> list[Step]:
        columns, rows, linear, *_ = self.glass
        lines = 1 if linear else 4
        size = self._command("Set Size", 0xD1, _COLUMNS, lines, busy=2 * EEPROM_BYTE)
        steps = [*self.resync(), size, self._clear()]
        if (columns, rows) == (_COLUMNS, lines):
            steps.append(self._scroll_off()._replace(busy=EEPROM_BYTE))
        return steps

    def resync(self) -> list[Step]:
        # A chip that is one nibble out takes the 3 of this address as "8-bit" and the 2 of Return
        # Home as "4-bit", and is back in step.
        address = self._command("Set Cursor Position", 0x47, 4, 1)
        return [*self._filler(), address, self._home(), self._home()]

    def contrast(self, level: float) -> list[Step]:
        return [self._command("Set Contrast", 0x50, scale(level, 255), busy=EEPROM_BYTE)]

    def _shade(self, wanted: Light, previous: Light | None) -> list[Step]:
        # Nothing is sent while the light is off, so what the board holds then is not known.
        held = previous if previous and previous.level else None
        steps: list[Step] = []
        if wanted.color and not (held and held.color == wanted.color):
            steps.append(self._command("Set Colour", 0xD0, *wanted.color, busy=3 * EEPROM_BYTE))
        if not (held and held.level == wanted.level):
            level = scale(wanted.level, 255)
            steps.append(self._command("Set Brightness", 0x99, level, busy=EEPROM_BYTE))
        return steps

    def _follows(self, column: int, row: int) -> bool:
        return super()._follows(column, row) and self._unfold(column, row)[0] > 0

    def _unfold(self, column: int, row: int) -> tuple[int, int]:
        line, offset = divmod(self._address(column, row), 0x40)
        return offset % _COLUMNS, line + 2 * (offset // _COLUMNS)
