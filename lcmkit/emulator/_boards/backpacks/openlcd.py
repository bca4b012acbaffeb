"""SparkFun's OpenLCD 1.2, after its firmware and the LiquidCrystalFast library under it."""

from lcmkit.emulator._boards.backpacks.backpack import EmulatedBackpack, Reading, take
from lcmkit.emulator._boards.backpacks.lcd import BLINK, CLEAR, DISPLAY, UNDERLINE

_HUNDREDS_OF_BAUD = (24, 48, 96, 144, 192, 384, 576, 1152, 2304, 4608, 9216, 10_000, 12)
_SIZES = (("columns", 20), ("columns", 16), ("rows", 4), ("rows", 2), ("rows", 1))
_ROWS = {0: 0, 64: 1, 20: 2, 84: 3}  # the first of the 20 positions of each row


class EmulatedOpenLcd(EmulatedBackpack):
    # After a reset by DTR its bootloader blinks for 0.38 s and listens for 1.02 s. Then the
    # firmware takes 1.02 s. Power-on skips the bootloader, but is emulated as the slower case.
    boot_seconds = 2.42
    splash = b"SparkFun OpenLCD"
    nibble_seconds = 40e-6  # about six calls of digitalWrite

    def _setup(self) -> None:
        self._x = self._y = self._half = 0
        self._wrapped = False
        self._frame = bytearray(b" " * 80)  # follows the characters, but not the cursor
        self._count = 0
        self._apply()
        for slot in range(8):
            rows = bytes(self.eeprom.get(f"glyph {slot}.{index}", 0xFF) for index in range(8))
            self._lcd.define(slot, rows)
        self._lcd.seek(0)

    def _handle(self, byte: int) -> Reading[None]:
        if byte == 0x7C:
            yield from self._setting((yield))
        elif byte == 0xFE:
            yield from self._instruction((yield))
        elif byte == 0x08:
            self._count = (self._count - 1) % self._cells
            self._frame[self._count] = 0x20
            self._redraw()
        else:
            self._print(byte)

    def _setting(self, code: int) -> Reading[None]:
        if 3 <= code <= 7:
            self._update(*_SIZES[code - 3])
            self._begin()
            self._message()
        elif code == 8:
            self._boot()
        elif 11 <= code <= 23:
            self._update("baud", 100 * _HUNDREDS_OF_BAUD[code - 11])
        elif code in (24, 25):
            self._update("contrast" if code == 24 else "address", (yield))
            self._message()
        elif 27 <= code <= 34:
            yield from self._record(code - 27)
        elif 35 <= code <= 42:
            self._write(code - 35)
        elif code == 43:
            self._update_color((yield from take(3)))
        elif code == 45:
            self._clear()
            self._frame[:], self._count = b" " * 80, 0
        elif code in (46, 47):
            self._update("messages", code == 46)
        elif code in (9, 10, 26, 48, 49):  # the splash, and the emergency reset
            self._store("start-up", code)
        elif code == 124:
            self._print(code)
        elif 128 <= code < 218:
            channel, level = divmod(code - 128, 30)
            self._update(("red", "green", "blue")[channel], level * 255 // 29)
            self._message()
        self._apply()

    def _instruction(self, code: int) -> Reading[None]:
        if code >= 0x80:
            rows = ((code - 0x80 - first, row) for first, row in _ROWS.items())
            self._go(*next(((x, y) for x, y in rows if 0 <= x < 20), (0, 0)))
        elif code >= 0x40:
            yield from self._record((code - 0x40 - 27) % 256)
        elif code >> 3 == 1:
            for flag in BLINK, UNDERLINE, DISPLAY:
                self._lcd.switch(flag, bool(code & flag))
        elif code >> 4 != 3:
            self._lcd.instruction(code)

    def _record(self, slot: int) -> Reading[None]:
        rows = yield from take(8)
        self._lcd.define(slot, rows)
        for index, row in enumerate(rows):
            self._update(f"glyph {slot}.{index}", row)
        self._begin()

    @property
    def _cells(self) -> int:
        return min(80, self.eeprom["columns"] * self.eeprom["rows"])

    def _print(self, code: int) -> None:
        self._write(code)
        self._frame[self._count] = code
        self._count = (self._count + 1) % self._cells

    def _write(self, code: int) -> None:
        if self._wrapped:
            self._go(self._x, self._y)
        if code not in b"\r\n":
            self._lcd.write([code])
        self._x += 1
        if code == 0x0D or self._x >= self.eeprom["columns"]:
            self._x, self._y, self._wrapped = 0, (self._y + 1) % self.eeprom["rows"], True

    def _go(self, x: int, y: int) -> None:
        self._x, self._y, self._wrapped = x, y, False
        if y // 2 != self._half:  # meant for the two chips of a 40x4, but done on any glass
            self._lcd.switch(UNDERLINE, False)
        self._half = y // 2
        self._lcd.seek(y % 2 * 0x40 + (self._half * self.eeprom["columns"] + x) % 40)

    def _begin(self) -> None:
        self._clock.advance(0.085)  # with the wait in `begin`, the library's 135 ms
        self._lcd.begin(two_lines=self.eeprom["rows"] > 1)

    def _clear(self) -> None:
        self._lcd.instruction(CLEAR)
        self._go(0, 0)

    def _message(self) -> None:
        if self.eeprom.get("messages", True):
            self._clock.advance(0.5)
            self._redraw()

    def _redraw(self) -> None:
        self._clear()
        for code in self._frame[: self._cells]:
            self._write(code)

    def _apply(self) -> None:
        self.circuit.backlight = max(color := self._stored_color()) / 255
        red, green, blue = (round(part * 255 / max(1, *color)) for part in color)
        self.circuit.backlight_color = red, green, blue
        self.circuit.contrast = 1 - self.eeprom.get("contrast", 5) / 255
