"""Adafruit's USB + serial backpack, after its published firmware and Arduino's LiquidCrystal."""

from lcmkit.emulator._boards.backpacks.backpack import Reading, take
from lcmkit.emulator._boards.backpacks.lcd import BLINK, UNDERLINE
from lcmkit.emulator._boards.backpacks.terminal import Terminal

_ROW_OFFSETS = (0x00, 0x40, 0x14, 0x54)


class EmulatedAdafruit(Terminal):
    boot_seconds = 1.4
    splash = b"USB/Serial LCD"
    buffers_while_booting = True
    nibble_seconds = 110e-6

    def _setup(self) -> None:
        super()._setup()
        self._columns, self._rows = min(self._columns, 20), min(self._rows, 4)
        self._rows_at_boot = self._rows  # the library hears of a new size only after a restart
        self.circuit.contrast = self.eeprom.get("contrast", 200) / 255
        self._light_up()
        self._output += f"{self.eeprom['baud']} baud {self._columns}x{self._rows}".encode()

    @property
    def _scrolls(self) -> bool:
        return bool(self.eeprom.get("scroll", 0xFF))

    def _handle(self, byte: int) -> Reading[None]:
        match byte:
            case 0xFE:
                yield from self._command((yield))
            case 0x08:
                self._backspace()
            case 0x0A:
                pass
            case 0x0D:
                for _ in range(self._x, self._columns):
                    self._print(0x20)
            case _:
                self._print(byte)

    def _command(self, code: int) -> Reading[None]:
        match code:
            case 0x51 | 0x52:
                self._store("scroll", code == 0x51)
            case 0x4B | 0x54:
                self._lcd.switch(UNDERLINE, False)
                self._lcd.switch(BLINK, False)
            case 0x42:
                self._light_up()
                yield  # minutes
            case 0x46:
                self.circuit.backlight = 0.0
            case 0x98 | 0x99:
                self._update("brightness", (yield))
                self._light_up()
            case 0xD0:
                self._update_color((yield from take(3)))
                self._light_up()
            case 0x50 | 0x91:
                self._store("contrast", (yield))  # its test for a change does not work
                self.circuit.contrast = self.eeprom["contrast"] / 255
            case 0xD1:
                columns, rows = yield from take(2)
                self._update("columns", columns)
                self._update("rows", rows)
                self._columns, self._rows = max(columns, 1), max(rows, 1)
            case _:
                yield from super()._command(code)

    def _clear(self) -> None:
        if self._columns > 20 or self._rows > 4:
            self.circuit.violate("A Clear at a size over 20x4 overran the board's memory.")
        super()._clear()

    def _light_up(self) -> None:
        self.circuit.backlight = self.eeprom.get("brightness", 0xFF) / 255
        self.circuit.backlight_color = self._stored_color()

    def _seek(self, x: int, y: int) -> None:
        self._lcd.seek((_ROW_OFFSETS[min(y, self._rows_at_boot - 1)] + x) & 0x7F)
