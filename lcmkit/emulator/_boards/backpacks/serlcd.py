"""SparkFun's PIC SerLCD, after the source of firmware 2.7."""

from lcmkit.emulator._boards.backpacks.backpack import EmulatedBackpack, Reading
from lcmkit.emulator._boards.backpacks.lcd import CLEAR

_BAUD_RATES = (2400, 4800, 9600, 14_400, 19_200, 38_400)
_SETTINGS = {
    1: ("brightness", 30),
    2: ("brightness", 0),
    3: ("columns", 20),
    4: ("columns", 16),
    5: ("rows", 4),
    6: ("rows", 2),
    7: ("rows", 1),
    9: ("splash shown", 0),
    10: ("splash", 0),
    **{code: ("baud", baud) for code, baud in enumerate(_BAUD_RATES, 11)},
    **{code: ("brightness", code % 32) for code in range(128, 256)},
}


class EmulatedSerLcd(EmulatedBackpack):
    buffer_size = 79
    boot_seconds = 1.0
    splash = b"SparkFun.com"
    nibble_seconds = 10e-6

    def _setup(self) -> None:
        self._position = 0
        self._apply()

    def _handle(self, byte: int) -> Reading[None]:
        if byte == 254:
            self._instruction((yield))
        elif byte == 124:
            self._setting((yield))
        elif byte == 8:
            self._position = max(0, self._position - 1)
            self._lcd.seek(self._position)
            self._lcd.write(b" ")
            self._lcd.seek(self._position)
        else:
            self._print(byte)

    def _instruction(self, code: int) -> None:
        if code >> 4 != 3:
            self._lcd.instruction(code)
        if code == CLEAR or code >= 0x80:
            self._position = 0 if code == CLEAR else code - 0x80

    def _setting(self, code: int) -> None:
        if code == 8:
            self._boot()
        elif code in _SETTINGS:
            self._store(*_SETTINGS[code])
            self._apply()

    def _print(self, code: int) -> None:
        """Glyph rows come this way too, and count as characters."""
        self._lcd.write([code])
        self._position = (self._position + 1) % 256
        width, lines = 16 if self.eeprom["columns"] <= 16 else 20, self.eeprom["rows"]
        next_row = {
            width: 0 if lines == 1 else 64,
            64 + width: 0 if lines == 2 else width,
            2 * width: 64 + width,
            64 + 2 * width: 0,
        }
        if self._position in next_row:
            self._position = next_row[self._position]
            self._lcd.seek(self._position)

    def _apply(self) -> None:
        self.circuit.backlight = min(1, self.eeprom.get("brightness", 30) / 29)
