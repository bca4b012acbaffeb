"""Matrix Orbital's LCD and LK displays, and the boards that copy their commands."""

from lcmkit_protocols._contracts.character import CharacterGlass, CharacterTraits, Cursor
from lcmkit_protocols._contracts.dialect import Light, LightTraits
from lcmkit_protocols._dialects.shop import PREFIX, ShopDialect, scale
from lcmkit_protocols._steps import Send, Step


class MatrixOrbital(ShopDialect):
    """Matrix Orbital's LCD and LK displays."""

    name = "matrix-orbital"
    baud = 19_200
    boot = 0.5
    traits = CharacterTraits(
        unsendable=frozenset({PREFIX, *b"\b\n\f\r"}), can_switch_off=False, address_cost=4
    )
    light_traits = LightTraits(
        switch=True,
        dim=True,
    )
    sets_contrast = True

    _overhead = 150e-6

    @classmethod
    def _drives(cls, glass: CharacterGlass) -> bool:
        return True

    @property
    def padding(self) -> Send:
        return self._command("Auto Line Wrap On", 0x43)

    def start(self) -> list[Step]:
        # A board without Remember prints the 00, so it comes here, before a Clear, and only here.
        forget = self._command("Remember Off", 0x93, 0)
        return [*self._filler(), forget, self._scroll_off(), self._clear()]

    def resync(self) -> list[Step]:
        return [*self._filler(), self._scroll_off()]

    def define(self, slot: int, rows: bytes) -> list[Step]:
        return [self._command("Define Character", 0x4E, slot, *rows, busy=11 * self._access)]

    def control(self, on: bool, cursor: Cursor | None) -> list[Step]:
        looks = [
            (cursor and cursor.underline, "Underline Cursor", 0x4A, 0x4B),
            (cursor and cursor.blink, "Block Cursor", 0x53, 0x54),
        ]
        # Off comes first, because on some boards either Off ends both looks.
        return [
            *(self._command(f"{name} Off", off) for wanted, name, _, off in looks if not wanted),
            *(self._command(f"{name} On", code) for wanted, name, code, _ in looks if wanted),
        ]

    def light(self, wanted: Light, previous: Light | None) -> list[Step]:
        if not wanted.level:
            return [self._command("Backlight Off", 0x46)]
        return [*self._shade(wanted, previous), self._command("Backlight On", 0x42, 0)]

    def contrast(self, level: float) -> list[Step]:
        return [self._command("Set Contrast", 0x50, scale(level, 255))]

    def _shade(self, wanted: Light, previous: Light | None) -> list[Step]:
        return [self._command("Set Brightness", 0x99, scale(wanted.level, 255))]

    def _filler(self) -> list[Step]:
        # Ten bytes: a glyph takes nine arguments.
        return [self._home()] * 5

    def _home(self) -> Send:
        return self._command("Go Home", 0x48, busy=self._slow_access)

    def _move(self, column: int, row: int) -> Send:
        column, row = self._unfold(column, row)
        return self._command("Set Cursor Position", 0x47, column + 1, row + 1)

    def _scroll_off(self) -> Send:
        return self._command("Auto Scroll Off", 0x52)

    def _clear(self) -> Send:
        return self._command("Clear Screen", 0x58, busy=self._slow_access)
