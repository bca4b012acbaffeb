"""A Newhaven serial display, from its manual. The buffer and what is stored are guesses."""

from lcmkit.emulator._boards.backpacks.backpack import EmulatedBackpack, Reading, take
from lcmkit.emulator._boards.backpacks.lcd import BLINK, CLEAR, DISPLAY, HOME, UNDERLINE

_INSTRUCTIONS = {0x46: HOME, 0x49: 0x10, 0x4A: 0x14, 0x51: CLEAR, 0x55: 0x18, 0x56: 0x1C}
_SWITCHES = {
    0x41: (DISPLAY, True),
    0x42: (DISPLAY, False),
    0x47: (UNDERLINE, True),
    0x48: (UNDERLINE, False),
    0x4B: (BLINK, True),
    0x4C: (BLINK, False),
}
_BAUD_RATES = dict(enumerate((300, 1200, 2400, 9600, 14_400, 19_200, 57_600, 115_200), 1))


class EmulatedNewhaven(EmulatedBackpack):
    boot_seconds = 0.1
    nibble_seconds = 15e-6

    def _setup(self) -> None:
        self._apply()

    def _handle(self, byte: int) -> Reading[None]:
        if byte == 0xFE:
            yield from self._command((yield))
        elif byte < 0x08 or 0x20 <= byte < 0x80 or 0xA0 <= byte < 0xFE:
            self._lcd.write([byte])
        else:
            self.circuit.violate(f"The manual gives the byte {byte:02X} no meaning.")

    def _command(self, code: int) -> Reading[None]:
        if code in _INSTRUCTIONS:
            self._lcd.instruction(_INSTRUCTIONS[code])
        elif code in _SWITCHES:
            self._lcd.switch(*_SWITCHES[code])
            self._clock.advance(1.4e-3 if code in (0x47, 0x48) else 0)
        elif code == 0x45:
            self._lcd.seek((yield) & 0x7F)
        elif code == 0x4E:
            self._lcd.instruction(_INSTRUCTIONS[0x49])
            self._lcd.write(b" ")
            self._lcd.instruction(_INSTRUCTIONS[0x49])
        elif code == 0x54:
            self._lcd.define((yield), (yield from take(8)))
        elif code in (0x52, 0x53):
            name, top = ("contrast", 50) if code == 0x52 else ("brightness", 8)
            if 1 <= (value := (yield)) <= top:
                self._store(name, value)
                self._apply()
        elif code == 0x61:
            self._store("baud", _BAUD_RATES.get((yield), self.eeprom["baud"]))
        elif code == 0x62:
            self._store("address", (yield))

    def _apply(self) -> None:
        self.circuit.backlight = (self.eeprom.get("brightness", 8) - 1) / 7
        self.circuit.contrast = (self.eeprom.get("contrast", 40) - 1) / 49
